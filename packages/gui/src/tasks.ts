import {
  type Diagnostic,
  DiagnosticList,
  type Facts,
  fileNameOf,
  InputError,
  NameIndex,
  suggesting,
  type Task,
  type TaskContext,
} from '@modbuild/contract'
import { referToTexture } from '@modbuild/games'
import data from '../../../schemas/nwn2-gui.json' with { type: 'json' }
import { isReference, scriptCallsIn } from './callback.ts'
import { checkScreen } from './check.ts'
import { readScreen } from './reader.ts'
import { isScreen, namesIn, placeOf, type Screen, type Token } from './screen.ts'

export async function runScreen(context: TaskContext, path: string, names: Task<string[]>): Promise<void> {
  const screen = readScreen(context.read(path).bytes)
  if (!isScreen(screen)) return
  for (const diagnostic of checkScreen(screen, fileNameOf(path))) context.report(diagnostic)
  referToResources(context, screen)
  const findings = new DiagnosticList((diagnostic) => context.report(diagnostic))
  await checkArguments(context, screen, findings)
  await checkStyles(context, screen, names, findings)
}

export function runNames(context: TaskContext, path: string): string[] {
  return [...namesIn(readScreen(context.read(path).bytes))].sort()
}

/** The task `nwscript/parameters` gives a list of these. */
interface Parameter {
  readonly type: string
  readonly name: string
  readonly isOptional: boolean
}

const NUMBER = /^([+-]?(\d+(\.\d*)?|\.\d+)f?|0x[\da-f]+|true|false|)$/i

/** States the scripts, textures and sounds that a screen names, each at its first use. */
function referToResources(context: TaskContext, screen: Screen): void {
  const named = new Set<string>()
  const refer = (token: Token, extension: string): void => {
    const stem = token.text.toLowerCase().replace(/\.(tga|dds|wav)$/, '')
    const name = `${stem}.${extension}`
    if (stem === '' || named.has(name)) return
    named.add(name)
    if (extension === 'tga') referToTexture(context, stem, placeOf(screen, token))
    else context.refer({ kind: 'resource', name, ...placeOf(screen, token) })
  }
  for (const { script } of scriptCallsIn(screen)) refer(script, 'ncs')
  for (const { key, value } of screen.elements.flatMap(({ attributes }) => attributes)) {
    if (data.sounds.includes(key)) refer(value, 'wav')
    else if (data.textures.includes(key) && /\.(tga|dds)$/i.test(value.text)) refer(value, 'tga')
  }
}

/** Holds each call against the `main` of its script, where that script's source is at hand. */
async function checkArguments(context: TaskContext, screen: Screen, findings: DiagnosticList): Promise<void> {
  for (const { script, args, isComplete } of scriptCallsIn(screen)) {
    const path = isComplete ? context.find(`${script.text}.nss`) : undefined
    const parameters = path && (await context.get<Parameter[] | null>('nwscript/parameters', path))
    if (!parameters) continue
    const hint = `It is declared as main(${parameters.map(({ type, name }) => `${type} ${name}`).join(', ')}).`
    const needed = parameters.filter(({ isOptional }) => !isOptional).length
    if (args.length < needed || args.length > parameters.length) {
      const range = needed === parameters.length ? `${needed}` : `${needed} to ${parameters.length}`
      const message = `${script.text} takes ${range} ${range === '1' ? 'argument' : 'arguments'}, and is given ${args.length}.`
      // Published screens often leave out the arguments that the script does not read for that call.
      const severity = args.length < needed ? 'info' : 'warning'
      findings.add({ severity, code: 'gui/script-arguments', message, ...placeOf(screen, script), hint })
      continue
    }
    for (const [index, argument] of args.entries()) {
      const { type, name } = parameters[index]
      if ((type !== 'int' && type !== 'float') || isReference(argument) || NUMBER.test(argument.text)) continue
      const message = `${name} of ${script.text} is a number, and is given "${argument.text}".`
      findings.warn('gui/script-arguments', message, placeOf(screen, argument), hint)
    }
  }
}

/** Checks styles and fonts, where the file that defines them is at hand. `names` gives what such a file defines. */
async function checkStyles(
  context: TaskContext,
  screen: Screen,
  names: Task<string[]>,
  findings: DiagnosticList,
): Promise<void> {
  for (const { attribute, file, notOn } of data.definitions) {
    const values = screen.elements
      .filter(({ key }) => !(notOn as string[]).includes(key))
      .flatMap(({ attributes }) => attributes.filter(({ key, value }) => key === attribute && value.text !== ''))
    const path = values.length > 0 ? context.find(file) : undefined
    const list = path && (await context.get(names, path))
    if (!list) continue
    const [known, index] = [new Set(list), new NameIndex(list)]
    for (const { value } of values.filter(({ value }) => !known.has(value.text.toLowerCase()))) {
      const details = { ...placeOf(screen, value), ...suggesting(value.text, index.nearest(value.text.toLowerCase())) }
      findings.warn('gui/unknown-style', `${file} has nothing named "${value.text}".`, details)
    }
  }
}

export function inspectScreen(bytes: Buffer, warn: (diagnostic: Diagnostic) => void): Facts {
  const screen = readScreen(bytes)
  if (!isScreen(screen)) {
    const hint = 'The XML form of a resource is named for it, as in goblin.utc.xml.'
    throw new InputError('inspect/unknown-format', 'This XML is not a screen of Neverwinter Nights 2.', { hint })
  }
  for (const problem of screen.problems) warn({ ...problem, severity: 'warning' })
  const { elements } = screen
  const scene = elements.find(({ key }) => key === 'uiscene')
  return {
    format: 'gui',
    scene: scene?.attributes.find(({ key }) => key === 'name')?.value.text,
    elements: elements.length,
    attributes: elements.reduce((sum, { attributes }) => sum + attributes.length, 0),
    scripts: [...new Set(scriptCallsIn(screen).map(({ script }) => script.text.toLowerCase()))].sort(),
  }
}
