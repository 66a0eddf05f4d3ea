import {
  type ExtensionContext,
  type LogOutputChannel,
  type TextDocument,
  type Uri,
  type WorkspaceEdit,
  window,
  workspace,
} from 'vscode'
import {
  DidSaveTextDocumentNotification,
  DocumentFormattingRequest,
  type DocumentSelector,
  LanguageClient,
  type Location,
  type Middleware,
  type ServerCapabilities,
  TransportKind,
} from 'vscode-languageclient/node'
import { type EncodingSource, Encodings } from './encodings.ts'
import { programFor, sharedFlags } from './projects.ts'

const SCRIPTS: DocumentSelector = [
  { language: 'nwscript', scheme: 'file' },
  { language: 'nwscript', scheme: 'untitled' },
]
/** Other extensions may give these files a language of their own, so they are also known by their endings. */
const SOURCES: DocumentSelector = [
  ...SCRIPTS,
  ...['talk', '2da', 'json', 'xml', 'yaml', 'lua', 'ini'].map((language) => ({ language, scheme: 'file' })),
  { pattern: '**/*.{2da,csv,tsv,nwnt,po,xtbl}', scheme: 'file' },
]

/** Only scripts can be formatted. If the server offered that for JSON too, VS Code would ask which formatter to use. */
function formatOnlyScripts(client: LanguageClient): void {
  const formatting = client.getFeature(DocumentFormattingRequest.method)
  client.registerFeature({
    fillClientCapabilities: (): void => {},
    preInitialize(capabilities: ServerCapabilities): void {
      capabilities.documentFormattingProvider = false
    },
    initialize: (): void => formatting.register({ id: 'scripts', registerOptions: { documentSelector: SCRIPTS } }),
    getState: () => ({ kind: 'static' }),
    clear: (): void => {},
  })
}

/** One language server serves all folders of a window. */
export class Server implements EncodingSource {
  readonly encodings: Encodings = new Encodings(this)
  readonly #context: ExtensionContext
  #log: LogOutputChannel | undefined
  #running: Promise<LanguageClient | undefined> | undefined

  constructor(context: ExtensionContext) {
    this.#context = context
  }

  /** It does nothing if the server has been started, or if the folder is not trusted. */
  start(): void {
    if (workspace.isTrusted) this.#running ??= this.#launch()
  }

  async stop(): Promise<void> {
    const running = this.#running
    this.#running = undefined
    // A server that has ended by itself cannot be stopped.
    await (await running)?.dispose().catch((): void => {})
  }

  async encodingsOf(uri: Uri): Promise<readonly string[] | undefined> {
    const client = await this.#running
    if (!client?.isRunning()) return undefined
    // The other side of a comparison with git has the path of the file.
    const file = uri.with({ scheme: 'file', query: '' }).toString()
    return (await client.sendRequest<string[] | null>('modbuild/encodings', { uri: file })) ?? undefined
  }

  /** After a save, the server looks anew at how the text comes from the file. */
  async noteReread(document: TextDocument): Promise<void> {
    const client = await this.#running
    const textDocument = { uri: document.uri.toString() }
    if (client?.isRunning()) await client.sendNotification(DidSaveTextDocumentNotification.type, { textDocument })
  }

  async #launch(): Promise<LanguageClient | undefined> {
    this.#log ??= window.createOutputChannel('modbuild', { log: true })
    const cwd = workspace.workspaceFolders?.find(({ uri }) => uri.scheme === 'file')?.uri.fsPath
    const client = new LanguageClient(
      'modbuild',
      {
        module: programFor(this.#context, cwd),
        args: ['lsp', ...sharedFlags()],
        transport: TransportKind.stdio,
        options: { cwd },
      },
      { documentSelector: SOURCES, outputChannel: this.#log, middleware: this.#middleware() },
    )
    formatOnlyScripts(client)
    // The client itself tells the user why it could not start.
    return client.start().then(
      () => client,
      () => undefined,
    )
  }

  /** The places of an edit are right only in a file that is read with its real encoding. */
  #middleware(): Middleware {
    const settled = async (
      coming: WorkspaceEdit | PromiseLike<WorkspaceEdit | null | undefined> | null | undefined,
    ) => {
      const edit = await coming
      for (const [uri] of edit?.entries() ?? []) {
        const document = /\.(nss|2da)$/i.test(uri.path) && (await workspace.openTextDocument(uri))
        if (document && /[^\0-\x7f]/.test(document.getText())) await this.encodings.settle(document)
      }
      return edit
    }
    return {
      // The command of a lens takes objects of VS Code, and the protocol has only plain data.
      provideCodeLenses: async (document, token, next) => {
        const lenses = await next(document, token)
        const convert = (await this.#running)?.protocol2CodeConverter
        for (const { command, range } of lenses ?? []) {
          const places: Location[] = command?.arguments?.[2] ?? []
          if (command) command.arguments = [document.uri, range.start, places.map((one) => convert?.asLocation(one))]
        }
        return lenses
      },
      provideRenameEdits: (document, position, name, token, next) => settled(next(document, position, name, token)),
      workspace: { willRenameFiles: (event, next) => settled(next(event)) },
    }
  }
}
