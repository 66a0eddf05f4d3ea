import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process'
import { once } from 'node:events'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Diagnostic, InitializeResult, Position, PublishDiagnosticsParams, Range } from 'vscode-languageserver'
import { createMessageConnection, type MessageConnection } from 'vscode-languageserver/node'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { MODBUILD } from '../root.ts'

const CAPABILITIES = {
  workspace: { workspaceFolders: true, workspaceEdit: { documentChanges: true, resourceOperations: ['rename'] } },
  textDocument: {
    rename: { prepareSupport: true },
    publishDiagnostics: { tagSupport: { valueSet: [1] } },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
  },
}

/** Talks to the built language server as an editor does. Files are given by their paths from its folder. */
export class LanguageClient {
  readonly root: string
  readonly process: ChildProcessWithoutNullStreams
  readonly connection: MessageConnection
  /** The keys are URIs. */
  readonly diagnostics: Map<string, Diagnostic[]> = new Map()
  /** All that the server has logged as an error, or printed to standard error. */
  readonly errors: string[] = []
  readonly ready: Promise<InitializeResult>
  readonly #documents = new Map<string, TextDocument>()
  readonly #listeners = new Set<(published: PublishDiagnosticsParams) => void>()

  /** `program` is what Node is to run. Another server than ours may be given there. */
  constructor(
    root: string,
    args: readonly string[] = [],
    env: NodeJS.ProcessEnv = process.env,
    program: readonly string[] = [MODBUILD, 'lsp'],
  ) {
    this.root = root
    this.process = spawn(process.execPath, [...program, '--stdio', ...args], { cwd: root, env })
    this.process.stderr.on('data', (text: Buffer): void => void this.errors.push(text.toString()))
    const connection = createMessageConnection(this.process.stdout, this.process.stdin)
    this.connection = connection
    this.process.on('exit', (): void => connection.dispose())
    connection.onNotification('textDocument/publishDiagnostics', (published: PublishDiagnosticsParams): void => {
      this.diagnostics.set(published.uri, published.diagnostics)
      for (const listener of this.#listeners) listener(published)
    })
    connection.onNotification('window/logMessage', ({ type, message }: { type: number; message: string }): void => {
      if (type === 1) this.errors.push(message)
    })
    connection.listen()
    const params = { processId: null, rootPath: root, rootUri: this.uri('.'), capabilities: CAPABILITIES }
    this.ready = connection.sendRequest<InitializeResult>('initialize', params).then(async (result) => {
      await connection.sendNotification('initialized', {})
      return result
    })
  }

  uri(file: string): string {
    return pathToFileURL(resolve(this.root, file)).href
  }

  document(file: string): TextDocument {
    return this.#documents.get(file) as TextDocument
  }

  /** Opens a file with this text, or gives an open one this text. */
  set(file: string, text: string): void {
    if (this.#documents.has(file)) {
      this.replace(file, 0, this.document(file).getText().length, text)
      return
    }
    const textDocument = { uri: this.uri(file), languageId: '', version: 1, text }
    this.#documents.set(file, TextDocument.create(textDocument.uri, '', 1, text))
    void this.connection.sendNotification('textDocument/didOpen', { textDocument })
  }

  replace(file: string, start: number, end: number, text: string): void {
    const document = this.document(file)
    const range: Range = { start: document.positionAt(start), end: document.positionAt(end) }
    const [version, contentChanges] = [document.version + 1, [{ range, text }]]
    TextDocument.update(document, contentChanges, version)
    const textDocument = { uri: document.uri, version }
    void this.connection.sendNotification('textDocument/didChange', { textDocument, contentChanges })
  }

  close(file: string): void {
    this.#documents.delete(file)
    void this.connection.sendNotification('textDocument/didClose', { textDocument: { uri: this.uri(file) } })
  }

  /** Asks `textDocument/METHOD`. */
  ask<Answer>(method: string, file: string, params: { position?: Position } & object = {}): Promise<Answer> {
    return this.connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: this.uri(file) }, ...params })
  }

  /** Gives the first diagnostics that are published for the present version of an open file. */
  published(file: string): Promise<Diagnostic[]> {
    const { uri, version } = this.document(file)
    return new Promise((resolve): void => {
      const listener = (published: PublishDiagnosticsParams): void => {
        if (published.uri !== uri || published.version !== version) return
        this.#listeners.delete(listener)
        resolve(published.diagnostics)
      }
      this.#listeners.add(listener)
    })
  }

  /** Ends when the diagnostics are those of the buffers and the disk as they are now. */
  async checked(): Promise<void> {
    await this.connection.sendRequest('modbuild/checked')
  }

  /** Gives the exit code. */
  async stop(): Promise<number | null> {
    if (this.process.exitCode !== null) return this.process.exitCode
    const exit = once(this.process, 'exit')
    await this.connection.sendRequest('shutdown')
    await this.connection.sendNotification('exit')
    return (await exit)[0]
  }
}
