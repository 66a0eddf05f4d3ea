import { type Completion, completionsAt, describe, includeInsertion, slotInScript } from '@modbuild/nwscript/editor'
import {
  type CompletionItem,
  CompletionItemKind,
  type CompletionList,
  type CompletionParams,
  type ServerCapabilities,
  type TextEdit,
} from 'vscode-languageserver'
import { markup } from '../markup.ts'
import { within } from '../patience.ts'
import { aboutFile, aboutScript, type ScriptSubject, type Server, type Subject } from '../requests.ts'
import { nameCompletions, namedAt } from './names.ts'
import { type TypedWord, typedWord } from './typed-word.ts'

const KINDS: Readonly<Record<Completion['kind'], CompletionItemKind>> = {
  function: CompletionItemKind.Function,
  constant: CompletionItemKind.Constant,
  global: CompletionItemKind.Variable,
  local: CompletionItemKind.Variable,
  parameter: CompletionItemKind.Variable,
  struct: CompletionItemKind.Struct,
  field: CompletionItemKind.Field,
  keyword: CompletionItemKind.Keyword,
}

/** Just after the start, a word that nothing at hand matches waits this long for the mod's other includes. */
const INDEX_PATIENCE_MS = 3000

export function provideCompletion(server: Server): ServerCapabilities {
  const { connection } = server
  /** An editor asks for the details of an item right after the list, so the items need not say where they are from. */
  let lastUri = ''
  const complete = async (subject: Subject): Promise<CompletionList | undefined> => {
    const symbols = await completeSymbol(server, subject as ScriptSubject)
    const named = await namedAt(server, subject, true)
    // Outside quotes, a script has a variable or a constant more often than not. Only a quest's entries are few enough.
    if (!named || (symbols && named.slot.kind !== 'quest entry')) return symbols
    const items = [...(await nameCompletions(server, subject, named)), ...(symbols?.items ?? [])]
    return { isIncomplete: true, items: items.map((item, index) => ({ ...item, sortText: sortText(index) })) }
  }
  const completeAnew = aboutFile(server, complete)
  connection.onCompletion((params: CompletionParams) => {
    lastUri = params.textDocument.uri
    return completeTyped(typedWord(server, params)) ?? completeAnew(params)
  })
  connection.onCompletionResolve(async (item: CompletionItem): Promise<CompletionItem> => {
    const resolve = aboutScript(server, (subject: ScriptSubject) => withComment(server, subject, item))
    return (lastUri && (await resolve({ textDocument: { uri: lastUri } }))) || item
  })
  return { completionProvider: { triggerCharacters: ['.', '"', '(', ':', '>'], resolveProvider: true } }
}

export function includeEdit({ script, lines }: ScriptSubject, name: string): TextEdit {
  const { offset, text } = includeInsertion(script, name)
  return { range: lines.rangeOf({ start: offset, end: offset }), newText: text }
}

async function completeSymbol({ checks }: Server, subject: ScriptSubject): Promise<CompletionList | undefined> {
  const { mod, file, script, offset } = subject
  if (!script) return undefined
  let found = completionsAt(script, offset, mod.outsiders(file))
  const typed = found && script.unit.bytes.toString('latin1', found.word.start, offset).toLowerCase()
  if (typed && !mod.isIndexed && !found?.items.some(({ name }) => name.toLowerCase().startsWith(typed))) {
    checks.hurry(mod)
    await within(INDEX_PATIENCE_MS, mod.indexed)
    found = completionsAt(script, offset, mod.outsiders(file))
  }
  return found && listOf(subject, found.items)
}

function completeTyped(word: TypedWord | undefined): CompletionList | undefined {
  if (!word) return undefined
  const { mod, file, script, offset } = word.subject
  const found = completionsAt(script, offset, mod.outsiders(file), word.letters)
  return found && slotInScript(script, offset)?.kind !== 'quest entry' ? listOf(word.subject, found.items) : undefined
}

function listOf(subject: ScriptSubject, found: readonly Completion[]): CompletionList {
  const edits = new Map<string, TextEdit[]>()
  const items = found.map(({ name, kind, signature, include }: Completion, index: number): CompletionItem => {
    const item = { label: name, kind: KINDS[kind], detail: signature, sortText: sortText(index) }
    if (include === undefined) return item
    if (!edits.has(include)) edits.set(include, [includeEdit(subject, include)])
    return { ...item, labelDetails: { description: include }, additionalTextEdits: edits.get(include), data: include }
  })
  if (found[0]?.isExpected) items[0].preselect = true
  return { isIncomplete: true, items }
}

function sortText(index: number): string {
  return String(index).padStart(4, '0')
}

function withComment({ client }: Server, { mod, file, script }: ScriptSubject, item: CompletionItem): CompletionItem {
  const include = typeof item.data === 'string' ? mod.scopeOf(file)?.find(`${item.data}.nss`, '') : undefined
  const home = include === undefined ? script : mod.script(include)
  const space = item.kind === KINDS.function ? 'function' : item.kind === KINDS.constant ? 'value' : undefined
  const declaration = space && home?.lookUp(space, item.label)
  if (!home || !declaration) return item
  const { code, comment } = describe(home, declaration)
  const formats = client.textDocument?.completion?.completionItem?.documentationFormat
  const note = include && `This adds #include "${item.data}".`
  return { ...item, detail: code, documentation: markup(formats, undefined, comment, note) }
}
