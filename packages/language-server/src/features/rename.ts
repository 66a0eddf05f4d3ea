import { basename } from 'node:path'
import { pathToFileURL } from 'node:url'
import { count, firstFew, groupBy, isLibraryFile, type NameSlot } from '@modbuild/contract'
import { INCLUDE, type NameDeclaration, whyNoSymbol } from '@modbuild/nwscript/editor'
import type { RenameKind, RenameRequest } from '@modbuild/workflows/rename'
import {
  type FileRename,
  type Location,
  LSPErrorCodes,
  MessageType,
  type Range,
  type RenameFile,
  type RenameParams,
  ResponseError,
  type ServerCapabilities,
  ShowMessageNotification,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver'
import type { Mod } from '../mod.ts'
import { aboutFile, type ScriptSubject, type Server, type Subject } from '../requests.ts'
import { refusal } from '../threads/channel.ts'
import type { SymbolSearch } from '../threads/symbol-search.ts'
import { entryAt, namedAt } from './names.ts'
import { isLocal, keyOf, locationOf } from './references.ts'

/** What a rename changes. The edits are in the files as they are before any of them moves. */
interface Changes {
  readonly edits: readonly (Location & TextEdit)[]
  readonly moves: readonly RenameFile[]
}

/** What the position of a request would rename. */
type Renamed = { readonly range: Range; readonly placeholder: string } & (
  | { readonly request: Omit<RenameRequest, 'to'> }
  | { readonly symbol: NameDeclaration }
)

/** These are the kinds of slot, and the types of file, that `modbuild rename` can change. */
const KINDS: readonly (readonly [RegExp, RenameKind])[] = [
  [new RegExp(`^(script|conditional|${INCLUDE}|nss)$`), 'script'],
  [/^ut[cdeimpstw]$/, 'blueprint'],
  [/^dlg$/, 'conversation'],
  [/^(are|git|gic)$/, 'area'],
  [/(^| )tag$/, 'tag'],
  [/^quest$/, 'quest'],
]
const MOST_DOUBTS = 5

export function provideRename(server: Server): ServerCapabilities {
  const { connection } = server
  connection.onPrepareRename(
    aboutFile(server, async (subject: Subject) => {
      const renamed = await renamedAt(server, subject)
      return renamed && { range: renamed.range, placeholder: renamed.placeholder }
    }),
  )
  connection.onRenameRequest(
    aboutFile(server, (subject, params: RenameParams) => rename(server, subject, params.newName)),
  )
  connection.workspace.onWillRenameFiles(({ files }) => followMoves(server, files))
  const filters = [{ scheme: 'file', pattern: { glob: '**/*.*', matches: 'file' as const } }]
  return {
    renameProvider: server.client.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    workspace: { fileOperations: { willRename: { filters } } },
  }
}

function refused(message: string): ResponseError {
  return new ResponseError(LSPErrorCodes.RequestFailed, message)
}

function requestFor({ kind: type, name }: Pick<NameSlot, 'kind' | 'name'>): Omit<RenameRequest, 'to'> | undefined {
  const kind = KINDS.find(([pattern]) => pattern.test(type))?.[1]
  return kind && { kind, from: kind === 'blueprint' ? `${name}.${type}` : name }
}

/** It gives nothing for what cannot have another name, such as the functions of the game. */
async function renamedAt(server: Server, subject: Subject): Promise<Renamed | undefined> {
  const { script, offset, lines, file } = subject
  const name = script?.occurrenceAt(offset)
  if (name) {
    const symbol = name.declaration
    if (!symbol || symbol.unit === script?.api || isLibraryFile(symbol.unit.path) || entryAt(subject)) return undefined
    const { kind } = symbol
    const common = { range: lines.rangeOf(name), placeholder: name.name }
    return kind === 'function' || kind === 'constant'
      ? { ...common, request: { kind, from: name.name, file } }
      : { ...common, symbol }
  }
  const named = await namedAt(server, subject)
  const request = named?.slot.name && !named.slot.prefix && !named.slot.suffix ? requestFor(named.slot) : undefined
  return named && request && { range: named.range, placeholder: named.slot.name, request }
}

async function rename(server: Server, subject: Subject, to: string): Promise<WorkspaceEdit> {
  const renamed = await renamedAt(server, subject)
  if (!renamed)
    throw refused('Nothing here can be renamed. The project must define it, and it must not be an entry point.')
  if ('request' in renamed) return editOf(server, await planned(server, subject.mod, { ...renamed.request, to }))
  const locations = await placesOf(server, subject as ScriptSubject, renamed.symbol, to)
  return editOf(server, { edits: locations.map((location) => ({ ...location, newText: to })), moves: [] })
}

/** Variables, structs and fields are named only in scripts, so their references are all that changes. */
async function placesOf(
  server: Server,
  subject: ScriptSubject,
  symbol: NameDeclaration,
  to: string,
): Promise<Location[]> {
  const { script, mod } = subject
  const cause = whyNoSymbol(script, to)
  if (cause !== undefined) throw refused(`It cannot be called "${to}". ${cause}`)
  if (isLocal(symbol)) {
    const inFunction = script.occurrences().filter(({ within }) => within === symbol.owner)
    if (inFunction.some(({ name, role }) => name === to && role !== 'field'))
      throw refused(`This function already uses the name "${to}".`)
    const own = inFunction.filter(({ declaration }) => declaration === symbol)
    return own.map((one) => server.session.locationOf(mod, script.unit, one))
  }
  const search = async (name: string): Promise<SymbolSearch> =>
    (await server.checks.askWholeMod(mod, 'search', { ...keyOf(script, symbol), name }, to)) ?? { references: [] }
  const { references, clash } = await search(symbol.name)
  if (clash) throw refused(`${clash.file} already has a ${clash.kind} called "${to}".`)
  if (symbol.kind === 'field' && (await search(to)).references.length > 0)
    throw refused(`The struct already has a field called "${to}".`)
  const foreign = references.find(({ file }) => isLibraryFile(file))
  if (foreign) throw refused(`It is also named in ${foreign.file}, which is not a part of the project.`)
  return references.map((one) => locationOf(server, subject, one.file, one))
}

/** Gives what `modbuild rename` would change, and tells the user of the places that it leaves. */
async function planned({ session, checks, connection }: Server, mod: Mod, request: RenameRequest): Promise<Changes> {
  const { files, unsure, diagnostics } = await checks.askWholeMod(mod, 'planRename', request)
  const at = ({ file, line }: { file?: string; line?: number }): string => (line ? `${file}:${line}` : (file ?? ''))
  const told = diagnostics.map((one) => ({
    ...one,
    text: [at(one) && `${at(one)}:`, one.message, one.hint].filter(Boolean).join(' '),
  }))
  const error = told.find(({ severity }) => severity === 'error')
  if (error) throw refused(error.text)
  const binary = files.find(({ edits }) => !edits)
  if (binary) throw refused(`An editor cannot change the binary file ${binary.file}. Use "modbuild rename".`)
  const notes = told.map(({ text }) => text)
  if (unsure.length > 0)
    notes.push(
      `The old name stays in ${count(unsure.length, 'place')} where it may mean something else: ${firstFew(unsure.map(at), MOST_DOUBTS)}.`,
    )
  for (const doubt of unsure) connection.console.warn(`${at(doubt)}: ${doubt.reason}`)
  if (notes.length > 0) warn({ connection }, notes.join(' '))
  const uriOf = (file: string): string => session.uriOf({ mod, file })
  return {
    edits: files.flatMap(({ file, edits = [] }) =>
      edits.map((edit) => ({ ...session.locationOfPlace(mod, { ...edit, file }), newText: edit.text })),
    ),
    moves: files.flatMap(({ file, movedTo }): RenameFile | [] =>
      movedTo ? { kind: 'rename', oldUri: uriOf(file), newUri: pathToFileURL(mod.pathOf(movedTo) as string).href } : [],
    ),
  }
}

function warn({ connection }: Pick<Server, 'connection'>, message: string): void {
  void connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message })
}

function editOf({ client, session }: Server, { edits, moves }: Changes): WorkspaceEdit {
  const byUri = Array.from(
    groupBy(edits, ({ uri }) => uri),
    ([uri, some]): [string, TextEdit[]] => [uri, some.map(({ range, newText }) => ({ range, newText }))],
  )
  const abilities = client.workspace?.workspaceEdit
  if (moves.length === 0 && !abilities?.documentChanges) return { changes: Object.fromEntries(byUri) }
  if (moves.length > 0 && abilities && !abilities.resourceOperations?.includes('rename'))
    throw refused('This editor cannot rename files. Use "modbuild rename".')
  session.ownMoves = new Set(moves.map(({ oldUri, newUri }) => moveKey(session, { oldUri, newUri })))
  const versionOf = (uri: string): number | null => session.files.get(session.pathOf(uri))?.document.version ?? null
  const texts = byUri.map(([uri, some]) => ({ textDocument: { uri, version: versionOf(uri) }, edits: some }))
  return { documentChanges: [...texts, ...moves] }
}

function moveKey(session: Server['session'], { oldUri, newUri }: FileRename): string {
  return `${session.pathOf(oldUri)}\0${session.pathOf(newUri)}`
}

/** The editor is about to move these files itself. Those that get another name are renamed wherever the mod has it. */
async function followMoves(server: Server, moved: readonly FileRename[]): Promise<WorkspaceEdit | null> {
  const { session } = server
  const plans = new Map<string, Changes>()
  for (const { oldUri, newUri } of moved) {
    const [[name, type = ''], [to, newType = '']] = [oldUri, newUri].map((uri) =>
      basename(session.pathOf(uri)).split('.'),
    )
    const request = requestFor({ kind: type.toLowerCase(), name })
    const isRenamed = name.toLowerCase() !== to.toLowerCase() && type.toLowerCase() === newType.toLowerCase()
    const key = JSON.stringify(request)
    // An editor also asks about the moves that a rename of ours has given it.
    if (!request || !isRenamed || plans.has(key) || session.ownMoves.delete(moveKey(session, { oldUri, newUri })))
      continue
    try {
      const home = await session.homeOf(session.pathOf(oldUri))
      if (home) plans.set(key, await planned(server, home.mod, { ...request, to }))
    } catch (error) {
      warn(server, `The uses of "${name}" were not changed. ${refusal(error).message}`)
    }
  }
  const paths = new Set(moved.map(({ oldUri }) => session.pathOf(oldUri)))
  const edits = [...plans.values()].flatMap((plan) => plan.edits)
  const moves = [...plans.values()]
    .flatMap((plan) => plan.moves)
    .filter(({ oldUri }) => !paths.has(session.pathOf(oldUri)))
  return edits.length + moves.length > 0 ? editOf(server, { edits, moves }) : null
}
