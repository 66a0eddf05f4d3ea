import { isUtf8 } from 'node:buffer'
import { relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Diagnostic } from '@modbuild/contract'
import { type Encoding, getEncoding } from '@modbuild/io'
import type { CallHierarchyItem, CompletionList, Position } from 'vscode-languageserver'
import { seeded } from '../seeded.ts'
import type { LanguageClient } from './client.ts'

// biome-ignore format: a table
const KEYS: readonly string[] = [
  ...'abcdeinost_GO019 ..,;;""(){}[]/*=+-<>:#\\\t', 'é', '\n', '\r\n', '<cÿ€ þ>', '#include "', 'int n = ', 'struct ', '//', '/*',
  'ExecuteScript("', 'Get2DAString("', 'GetWaypointByTag("', 'return;', 'void f(', 'OBJECT_TYPE_',
]

const AT_A_POSITION: readonly string[] = [
  ...['hover', 'hover', 'completion', 'completion', 'signatureHelp', 'definition', 'declaration', 'documentHighlight'],
  ...['references', 'prepareRename', 'prepareCallHierarchy'],
]
const ON_A_RANGE: readonly string[] = ['inlayHint', 'codeAction']
const ON_A_FILE: readonly string[] = ['documentSymbol', 'foldingRange', 'semanticTokens/full', 'formatting', 'codeLens']
const REQUESTS: readonly string[] = [...AT_A_POSITION, ...ON_A_RANGE, ...ON_A_FILE]

/** An editor keeps a script in the game's code page, and any other source in UTF-8. */
export function encodingOf(file: string): Encoding {
  return getEncoding(/\.nss$/i.test(file) ? 'windows-1252' : 'utf-8')
}

/** Types at random into open files, and asks the server random questions. The same seed does the same. */
export class Typist {
  readonly #client: LanguageClient
  /** The text that each file had at first. */
  readonly #texts: ReadonlyMap<string, string>
  readonly #below: (limit: number) => number
  #file = ''
  #caret = 0

  constructor(client: LanguageClient, texts: ReadonlyMap<string, string>, seed: number) {
    this.#client = client
    this.#texts = texts
    this.#below = seeded(seed)
    for (const [file, text] of texts) client.set(file, text)
  }

  /** Presses a key, and asks one question. It rejects if the server answers with an error. */
  async step(): Promise<void> {
    this.#press()
    await this.#ask()
  }

  /** What saving each file would give now. */
  saved(): Map<string, Buffer> {
    const bytesOf = (file: string): Buffer => encodingOf(file).encode(this.#client.document(file).getText())
    return new Map(Array.from(this.#texts.keys(), (file) => [file, bytesOf(file)]))
  }

  #pick<Each>(choices: readonly Each[]): Each {
    return choices[this.#below(choices.length)]
  }

  #press(): void {
    const [client, below] = [this.#client, this.#below]
    if (this.#file === '' || below(6) === 0) {
      this.#file = this.#pick([...this.#texts.keys()])
      // Undoing it all now and then keeps most of the text sound, as it is under real hands.
      if (below(3) === 0) client.set(this.#file, this.#texts.get(this.#file) as string)
      this.#caret = below(client.document(this.#file).getText().length + 1)
    }
    const text = client.document(this.#file).getText()
    // No editor puts its caret inside a CRLF.
    const whole = (offset: number): number => (text.startsWith('\r\n', offset - 1) && offset > 0 ? offset - 1 : offset)
    const end = whole(Math.min(this.#caret, text.length))
    const key = below(4) === 0 ? '' : this.#pick(KEYS)
    const start = key === '' ? whole(Math.max(0, end - this.#pick([1, 1, 1, 12]))) : end
    client.replace(this.#file, start, end, key)
    this.#caret = start + key.length
  }

  async #ask(): Promise<void> {
    const [client, below, file] = [this.#client, this.#below, this.#file]
    const document = client.document(file)
    const anywhere = (): Position =>
      below(20) === 0
        ? { line: below(document.lineCount + 5), character: below(300) }
        : document.positionAt(below(document.getText().length + 1))
    const position = below(2) === 0 ? document.positionAt(this.#caret) : anywhere()
    const method = this.#pick(REQUESTS)
    const range = { start: position, end: { line: position.line + below(40), character: 0 } }
    const context = { diagnostics: [], includeDeclaration: true, triggerKind: 1 }
    const params = { position, range, context, options: { tabSize: 4, insertSpaces: true } }
    const answer = await client.ask<unknown>(method, file, params).catch((error: Error): never => {
      throw new Error(`${method} at ${file}:${position.line + 1}:${position.character + 1}: ${error.message}`)
    })
    const [item] = method === 'completion' ? ((answer as CompletionList | null)?.items ?? []) : []
    if (item) await client.connection.sendRequest('completionItem/resolve', item)
    const [caller] = method === 'prepareCallHierarchy' ? ((answer as CallHierarchyItem[] | null) ?? []) : []
    if (caller)
      await client.connection.sendRequest(`callHierarchy/${this.#pick(['incoming', 'outgoing'])}Calls`, {
        item: caller,
      })
  }
}

const SEVERITIES: readonly string[] = ['', 'error', 'warning', 'info']

/** What the editor shows, as sorted lines that can be compared with {@link reportedFindings}. Faded code is no finding. */
export function shownFindings({ diagnostics, root }: LanguageClient): string[] {
  const lines = [...diagnostics].flatMap(([uri, all]) => {
    const file = relative(root, fileURLToPath(uri)).replaceAll('\\', '/')
    return (file.startsWith('..') ? [] : all).flatMap(({ severity = 0, range: { start }, code, message }) =>
      code ? `${file}:${start.line + 1}:${start.character + 1} ${SEVERITIES[severity]} ${code} ${message}` : [],
    )
  })
  return lines.sort()
}

/** `check` counts columns in UTF-8 if a file is valid as that, even where the editor has read it in a code page. */
function columnInEditor(file: string, bytes: Buffer | undefined, line: number, column: number): number {
  if (!bytes || !isUtf8(bytes)) return column
  const before = (bytes.toString().split(/\r\n?|\n/)[line - 1] ?? '').slice(0, column - 1)
  return column + encodingOf(file).decode(Buffer.from(before)).length - before.length
}

/** The findings of `check` in the mod's own files. `saved` has the bytes of those that are open. */
export function reportedFindings(diagnostics: readonly Diagnostic[], saved: ReadonlyMap<string, Buffer>): string[] {
  const lines = diagnostics.flatMap(({ file, line, column, severity, code, message, hint }) =>
    !file || file.includes(':')
      ? []
      : `${file}:${line ?? 1}:${columnInEditor(file, saved.get(file), line ?? 1, column ?? 1)} ${severity} ${code} ${message}${hint ? `\n${hint}` : ''}`,
  )
  return lines.sort()
}
