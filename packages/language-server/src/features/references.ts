import { groupBy, stemOf } from '@modbuild/contract'
import {
  callsFrom,
  declarationsOfSymbol,
  isEntryName,
  type NameDeclaration,
  type OpenScript,
  type Span,
} from '@modbuild/nwscript/editor'
import {
  type CallHierarchyIncomingCall,
  type CallHierarchyItem,
  type CallHierarchyOutgoingCall,
  type Location,
  type ReferenceParams,
  type ServerCapabilities,
  SymbolKind,
} from 'vscode-languageserver'
import { nameOf } from '../mod.ts'
import { aboutFile, aboutScript, type ScriptSubject, type Server, type Subject } from '../requests.ts'
import type { Reference, SymbolKey } from '../threads/symbol-search.ts'
import { entryAt, locationsOf, namedAt } from './names.ts'

/** An item of the call hierarchy carries this. The file at `uri` belongs to the mod in which it was asked for. */
interface CallData {
  readonly uri: string
  readonly key: SymbolKey
}

export function provideReferences(server: Server): ServerCapabilities {
  const { connection } = server
  const { callHierarchy } = connection.languages
  const aboutItem =
    <Call>(answer: (server: Server, subject: Subject, key: SymbolKey) => Call[] | Promise<Call[]>) =>
    async ({ item }: { item: CallHierarchyItem }): Promise<Call[] | null> => {
      const { uri, key } = (item.data ?? {}) as Partial<CallData>
      return uri && key ? aboutFile(server, (subject) => answer(server, subject, key))({ textDocument: { uri } }) : null
    }
  connection.onReferences(
    aboutFile(server, (subject, { context }: ReferenceParams) =>
      references(server, subject, context?.includeDeclaration),
    ),
  )
  callHierarchy.onPrepare(aboutScript(server, (subject: ScriptSubject) => functionAt(server, subject)))
  callHierarchy.onIncomingCalls(aboutItem(callers))
  callHierarchy.onOutgoingCalls(aboutItem(callees))
  return { referencesProvider: true, callHierarchyProvider: true }
}

export function keyOf(script: OpenScript, symbol: NameDeclaration): SymbolKey {
  const { name, kind, owner } = symbol
  return { name, kind, files: declarationsOfSymbol(script, symbol).map(({ unit }) => unit.path), owner: owner?.name }
}

export function isLocal({ kind }: NameDeclaration): boolean {
  return kind === 'local' || kind === 'parameter'
}

export function locationOf({ session }: Server, { mod }: Subject, file: string, span: Span): Location {
  return session.locationOf(mod, { path: file, bytes: mod.open(file)?.bytes ?? Buffer.alloc(0) }, span)
}

async function references(server: Server, subject: Subject, withDeclarations = false): Promise<Location[] | undefined> {
  const { checks, session } = server
  const { script, offset, mod } = subject
  const entry = entryAt(subject)
  const symbol = entry ? undefined : script?.occurrenceAt(offset)?.declaration
  if (script && symbol) {
    const isWanted = ({ isDeclaration }: Pick<Reference, 'isDeclaration'>): boolean =>
      withDeclarations || !isDeclaration
    if (isLocal(symbol)) {
      const own = script.occurrences().filter((one) => one.declaration === symbol && isWanted(one))
      return own.map((one) => session.locationOf(mod, script.unit, one))
    }
    const found = await checks.askWholeMod(mod, 'search', keyOf(script, symbol))
    return found?.references.filter(isWanted).map((one) => locationOf(server, subject, one.file, one))
  }
  const slot = entry ?? (await namedAt(server, subject))?.slot
  if (!slot) return undefined
  const exact = { ...subject, isExact: true }
  const definitions = withDeclarations && !entry ? await checks.askNames(exact, 'definitions', slot) : []
  return locationsOf(server, subject, [...(definitions ?? []), ...((await checks.askNames(exact, 'uses', slot)) ?? [])])
}

function itemOf(
  { session }: Server,
  { mod, uri }: Subject,
  script: OpenScript,
  symbol: NameDeclaration,
): CallHierarchyItem {
  const { name, unit, node } = symbol
  return {
    name,
    kind: SymbolKind.Function,
    detail: nameOf(unit.path),
    ...session.locationOf(mod, unit, node as Span),
    selectionRange: session.linesOf(mod, unit).rangeOf(symbol),
    data: { uri, key: keyOf(script, symbol) } satisfies CallData,
  }
}

function functionAt(server: Server, subject: ScriptSubject): CallHierarchyItem[] | undefined {
  const symbol = subject.script.occurrenceAt(subject.offset)?.declaration
  return symbol?.kind === 'function' ? [itemOf(server, subject, subject.script, symbol)] : undefined
}

/** A function is called by functions, and an entry point by the files that name its script. */
async function callers(server: Server, subject: Subject, key: SymbolKey): Promise<CallHierarchyIncomingCall[]> {
  const { checks } = server
  const fileItem = (file: string, { uri, range }: Location): CallHierarchyItem => ({
    name: nameOf(file),
    kind: SymbolKind.File,
    uri,
    range,
    selectionRange: range,
  })
  if (isEntryName(key.name)) {
    const slot = { kind: 'script', name: stemOf(nameOf(key.files.at(-1) ?? '')), start: 0, end: 0 }
    const places = (await checks.askNames({ ...subject, isExact: true }, 'uses', slot)) ?? []
    return Array.from(
      groupBy(places, ({ file }) => file),
      ([file, some]) => {
        const locations = locationsOf(server, subject, some)
        return { from: fileItem(file, locations[0]), fromRanges: locations.map(({ range }) => range) }
      },
    )
  }
  const found = await checks.askWholeMod(subject.mod, 'search', key)
  const calls = found?.references.filter(({ isDeclaration }) => !isDeclaration) ?? []
  return Array.from(groupBy(calls, ({ file, within }) => `${within?.name} ${file}`).values(), (some) => {
    const [{ file, within }] = some
    const at = (span: Span): Location => locationOf(server, subject, file, span)
    const fromRanges = some.map((call) => at(call).range)
    if (!within) return { from: fileItem(file, at(some[0])), fromRanges }
    const data: CallData = { uri: subject.uri, key: { name: within.name, kind: 'function', files: [file] } }
    const from = { name: within.name, kind: SymbolKind.Function, detail: nameOf(file), ...at(within.extent), data }
    return { from: { ...from, selectionRange: at(within).range }, fromRanges }
  })
}

function callees(server: Server, subject: Subject, { name, files }: SymbolKey): CallHierarchyOutgoingCall[] {
  const { mod } = subject
  return [...new Set(files)].flatMap((file) => {
    const script = mod.script(file)
    if (!script || script.unit === script.api) return []
    const lines = server.session.linesOf(mod, script.unit)
    return Array.from(callsFrom(script, name), ([callee, calls]) => ({
      to: itemOf(server, subject, script, callee),
      fromRanges: calls.map((call) => lines.rangeOf(call)),
    }))
  })
}
