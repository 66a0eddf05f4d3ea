import { didYouMean, type Task, type TaskContext } from '@modbuild/contract'
import { referToTexture } from '@modbuild/games'
import data from '../../../schemas/nwn2-gui.json' with { type: 'json' }
import { callbacksIn, isReference, type ScriptCall, scriptCallOf } from './callback.ts'
import { type Findings, placeOf, type Screen, type Token } from './screen.ts'

/** As the task `nwscript/parameters` gives it. */
interface Parameter {
  readonly type: string
  readonly name: string
  readonly isOptional: boolean
}

const NUMBER = /^([+-]?(\d+(\.\d*)?|\.\d+)f?|0x[\da-f]+|true|false|)$/i

/** A name that no script can have has had its own message. */
export function scriptCallsIn(screen: Screen): ScriptCall[] {
  return callbacksIn(screen)
    .flatMap(scriptCallOf)
    .filter(({ script }) => /^[\w-]{1,32}$/.test(script.text))
}

/** States the scripts, textures and sounds that a screen names, each at its first use. */
export function referToResources(context: TaskContext, screen: Screen, calls: readonly ScriptCall[]): void {
  const named = new Set<string>()
  const refer = (token: Token, extension: string): void => {
    const stem = token.text.toLowerCase().replace(/\.(tga|dds|wav)$/, '')
    const name = `${stem}.${extension}`
    if (stem === '' || named.has(name)) return
    named.add(name)
    if (extension === 'tga') referToTexture(context, stem, placeOf(screen.source, token))
    else context.refer({ kind: 'resource', name, ...placeOf(screen.source, token) })
  }
  for (const { script } of calls) refer(script, 'ncs')
  for (const { key, value } of screen.elements.flatMap(({ attributes }) => attributes)) {
    if (data.sounds.includes(key)) refer(value, 'wav')
    else if (data.textures.includes(key) && /\.(tga|dds)$/i.test(value.text)) refer(value, 'tga')
  }
}

/** Holds each call against the `main` of its script, where that script's source is at hand. */
export async function checkArguments(
  context: TaskContext,
  calls: readonly ScriptCall[],
  findings: Findings,
): Promise<void> {
  for (const { script, args, isComplete } of calls) {
    const path = isComplete ? context.find(`${script.text}.nss`) : undefined
    const parameters = path && (await context.get<Parameter[] | null>('nwscript/parameters', path))
    if (!parameters) continue
    const hint = `It is declared as main(${parameters.map(({ type, name }) => `${type} ${name}`).join(', ')}).`
    const needed = parameters.filter(({ isOptional }) => !isOptional).length
    if (args.length < needed || args.length > parameters.length) {
      const range = needed === parameters.length ? `${needed}` : `${needed} to ${parameters.length}`
      const message = `${script.text} takes ${range} ${range === '1' ? 'argument' : 'arguments'}, and is given ${args.length}.`
      findings.add('warning', 'script-arguments', script, message, hint)
      continue
    }
    for (const [index, argument] of args.entries()) {
      const { type, name } = parameters[index]
      if ((type !== 'int' && type !== 'float') || isReference(argument) || NUMBER.test(argument.text)) continue
      const message = `${name} of ${script.text} is a number, and is given "${argument.text}".`
      findings.add('warning', 'script-arguments', argument, message, hint)
    }
  }
}

/** Styles and fonts, where the file that defines them is at hand. `names` gives what such a file defines. */
export async function checkDefinitions(
  context: TaskContext,
  { elements }: Screen,
  names: Task<string[]>,
  findings: Findings,
): Promise<void> {
  for (const { attribute, file, notOn } of data.definitions) {
    const values = elements
      .filter(({ key }) => !(notOn as string[]).includes(key))
      .flatMap(({ attributes }) => attributes.filter(({ key, value }) => key === attribute && value.text !== ''))
    const path = values.length > 0 ? context.find(file) : undefined
    const list = path && (await context.get(names, path))
    if (!list) continue
    const known = new Set(list)
    for (const { value } of values.filter(({ value }) => !known.has(value.text.toLowerCase()))) {
      const hint = (): string | undefined => didYouMean(value.text, known)
      findings.add('warning', 'unknown-style', value, `${file} has nothing named "${value.text}".`, hint)
    }
  }
}
