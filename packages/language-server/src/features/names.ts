// A name of the mod is a resource, a tag, a row or the like. Only the thread that checks the whole mod knows those.
import { count, firstFew, groupBy, type NameChoice, type NameSlot, stemOf } from '@modbuild/contract'
import { INCLUDE, slotInScript } from '@modbuild/nwscript/editor'
import {
  type CodeLens,
  type CompletionItem,
  CompletionItemKind,
  type Location,
  type Range,
  type ServerCapabilities,
} from 'vscode-languageserver'
import { bestMatches } from '../matching.ts'
import { nameOf } from '../mod.ts'
import { aboutScript, type ScriptSubject, type Server, type Subject } from '../requests.ts'
import type { FilePlace } from '../threads/mod-names.ts'

/** The name at the position of a request. */
export interface Named {
  readonly slot: NameSlot
  readonly range: Range
  /** The slot has this text before the position. */
  readonly typed: string
}

const MOST_INCLUDES = 300
const MOST_USERS = 12

/** What an author calls the files that can name a script. */
const USERS: readonly (readonly [ending: RegExp, noun: string])[] = [
  [/\.(ut[a-z]|bic)\b/i, 'blueprint'],
  [/\.(are|git)\b/i, 'area'],
  [/\.dlg\b/i, 'conversation'],
  [/\.ifo\b/i, 'module'],
  [/\.2da\b/i, 'table'],
  [/\.nss$/i, 'script'],
  [/^/, 'other file'],
]

export function provideUses(server: Server): ServerCapabilities {
  server.connection.onCodeLens(aboutScript(server, (subject: ScriptSubject) => lenses(server, subject)))
  if (server.client.workspace?.codeLens?.refreshSupport)
    server.checks.onChecked = (): void =>
      void server.connection.sendRequest('workspace/codeLens/refresh').catch((): void => {})
  return { codeLensProvider: {} }
}

export async function namedAt(server: Server, subject: Subject, isTyping = false): Promise<Named | undefined> {
  const { script, lines, offset } = subject
  if (script) {
    const slot = slotInScript(script, offset)
    return slot && { slot, range: lines.rangeOf(slot), typed: lines.textOf({ start: slot.start, end: offset }) }
  }
  const document = server.session.documentOf(subject.path, lines)
  const [text, at] = [document.getText(), document.offsetAt(lines.positionOf(offset))]
  const slot = await server.checks.askNames(subject, 'slotAt', text, at, isTyping)
  if (!slot) return undefined
  const range = { start: document.positionAt(slot.start), end: document.positionAt(slot.end) }
  return { slot, range, typed: text.slice(slot.start, at) }
}

/** The script itself, as other files name it. There is none unless the position is on its entry point. */
export function entryAt({ script, offset, file }: Subject): NameSlot | undefined {
  const name = script?.occurrenceAt(offset)
  const isEntry = name?.isDeclaration && script?.isEntryPoint(name)
  return isEntry ? { kind: 'script', name: stemOf(nameOf(file)), start: name.start, end: name.end } : undefined
}

export async function nameCompletions(server: Server, subject: Subject, named: Named): Promise<CompletionItem[]> {
  const { slot, range, typed } = named
  const choices =
    slot.kind === INCLUDE
      ? await includes(server, subject, typed)
      : await server.checks.askNames(subject, 'choices', slot, typed)
  const before = subject.lines.bytes[subject.lines.offsetOf(range.start) - 1]
  const isBare = before !== 34
  return (choices ?? []).flatMap(({ name, label, detail }: NameChoice): CompletionItem | [] => {
    const isNumber = /^\d+$/.test(name) && /\.(2da|gda|fac)$|^(strref|quest entry)$/.test(slot.kind)
    // A script has a constant for a named row or string, and cannot write it as a source does.
    if (subject.script && /^(tlk|[\w-]+\.(2da|gda)):/.test(name)) return []
    const needsQuotes = isBare && !isNumber && (!!subject.script || /\.json$/i.test(subject.file))
    const text = /\.(xml|xtbl)$/i.test(subject.file) ? name.replaceAll('&', '&amp;').replaceAll('<', '&lt;') : name
    return {
      label: label ? `${name} ${label}` : name,
      kind: isNumber ? CompletionItemKind.EnumMember : CompletionItemKind.Reference,
      detail,
      filterText: label && !name.toLowerCase().includes(typed.toLowerCase()) ? label : name,
      textEdit: { range, newText: needsQuotes ? `"${text}"` : text },
    }
  })
}

async function includes({ checks }: Server, { mod, file }: Subject, typed: string): Promise<NameChoice[]> {
  if (!mod.isIndexed) await checks.askWholeMod(mod, 'indexed')
  const others = mod.outsiders(file).filter(({ name }) => `${name}.nss` !== nameOf(file))
  return bestMatches(others, typed, ({ name }) => [name], MOST_INCLUDES).map(({ name }) => ({ name }))
}

export function locationsOf({ session }: Server, { mod }: Subject, places: readonly FilePlace[] = []): Location[] {
  return places.map((place) => session.locationOfPlace(mod, place))
}

/** Sorts the files that name a script by what they are. An area has two files. */
function usersByNoun(places: readonly FilePlace[]): [noun: string, names: string[]][] {
  const byNoun = groupBy(places, ({ file }) => USERS.find(([ending]) => ending.test(nameOf(file)))?.[1])
  return USERS.flatMap(([, noun]): [string, string[]][] => {
    const parts = noun === 'blueprint' ? 2 : 1
    const names = new Set(byNoun.get(noun)?.map(({ file }) => nameOf(file).split('.', parts).join('.')))
    return names.size > 0 ? [[noun, [...names]]] : []
  })
}

export function usersText(places: readonly FilePlace[]): string {
  const lines = usersByNoun(places).map(([noun, names]) =>
    noun === 'module' ? 'Used by the module.' : `Used by ${count(names.length, noun)}: ${firstFew(names, MOST_USERS)}.`,
  )
  return lines.join('\n') || 'No file of the mod names this script.'
}

async function lenses(server: Server, subject: ScriptSubject): Promise<CodeLens[]> {
  const { script, lines, uri, mod } = subject
  const body = script.lookUp('function', 'main') ?? script.lookUp('function', 'StartingConditional')
  const slot = body?.unit === script.unit ? entryAt({ ...subject, offset: body.start }) : undefined
  const places = slot && mod.key.folder === undefined && (await server.checks.askNames(subject, 'uses', slot))
  if (!places) return []
  const parts = usersByNoun(places).map(([noun, { length }]) =>
    noun === 'module' ? 'the module' : count(length, noun),
  )
  const range = lines.rangeOf(slot)
  const title = parts.length > 0 ? `Used by ${parts.join(', ')}` : 'Not named by any file'
  const args = [uri, range.start, locationsOf(server, subject, places)]
  return [{ range, command: { title, command: 'editor.action.showReferences', arguments: args } }]
}
