import { type Setup, VERSION } from '@modbuild/workspace'
import {
  createConnection,
  DiagnosticTag,
  type InitializeParams,
  type InitializeResult,
  TextDocumentSyncKind,
  TextDocuments,
} from 'vscode-languageserver'
import { createProtocolConnection } from 'vscode-languageserver/node'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { Checks } from './checks.ts'
import { provideCompletion } from './features/completion.ts'
import { provideEncodings } from './features/encodings.ts'
import { provideFixes } from './features/fixes.ts'
import { provideFormatting } from './features/formatting.ts'
import { provideHover } from './features/hover.ts'
import { provideUses } from './features/names.ts'
import { provideNavigation } from './features/navigation.ts'
import { provideReferences } from './features/references.ts'
import { provideRename } from './features/rename.ts'
import { provideStructure } from './features/structure.ts'
import type { OpenFile } from './open-file.ts'
import type { Server } from './requests.ts'
import { Session } from './session.ts'

const FEATURES = [
  provideHover,
  provideCompletion,
  provideNavigation,
  provideStructure,
  provideUses,
  provideReferences,
  provideRename,
  provideFixes,
  provideFormatting,
  provideEncodings,
]

/** Speaks the Language Server Protocol until the editor says to exit, or goes. It gives the protocol's exit code. */
export async function serveLanguage(
  setup: Setup,
  input: NodeJS.ReadableStream,
  output: NodeJS.WritableStream,
): Promise<0 | 1> {
  const session = new Session(setup)
  let exit = (): void => {}
  const exited = new Promise<void>((resolve) => {
    exit = resolve
  })
  const watchDog = { shutdownReceived: false, initialize: (): void => {}, exit }
  const connection = createConnection((logger) => createProtocolConnection(input, output, logger), watchDog)
  const checks = new Checks(session, connection)
  input.on('end', exit).on('close', exit)

  connection.onInitialize((params: InitializeParams): InitializeResult => {
    const server: Server = { connection, session, checks, client: params.capabilities }
    const tags = params.capabilities.textDocument?.publishDiagnostics?.tagSupport?.valueSet
    checks.findings.fadesUnused = !!tags?.includes(DiagnosticTag.Unnecessary)
    connection.onInitialized((): void => {
      for (const folder of foldersOf(params, setup, session)) checks.follow(folder)
    })
    const textDocumentSync = { openClose: true, change: TextDocumentSyncKind.Incremental, save: true }
    return {
      serverInfo: { name: 'modbuild', version: VERSION },
      capabilities: Object.assign({ textDocumentSync }, ...FEATURES.map((provide) => provide(server))),
    }
  })
  followDocuments({ connection, session, checks })
  connection.onRequest('modbuild/checked', (): Promise<null> => checks.settle().then(() => null))
  connection.onShutdown((): Promise<void> => checks.stop())
  connection.listen()

  await exited
  await checks.stop()
  connection.dispose()
  return watchDog.shutdownReceived ? 0 : 1
}

/** The editor's folders, or else the one that the server was started in. */
function foldersOf({ workspaceFolders, rootUri }: InitializeParams, { root }: Setup, session: Session): string[] {
  const uris = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])
  const folders = uris.filter((uri) => uri.startsWith('file:')).map((uri) => session.pathOf(uri))
  return folders.length > 0 ? folders : [root]
}

function followDocuments({ connection, session, checks }: Omit<Server, 'client'>): void {
  const documents = new TextDocuments(TextDocument)
  const files = new WeakMap<TextDocument, OpenFile | undefined>()
  const after =
    (note: (file: OpenFile) => void) =>
    ({ document }: { document: TextDocument }): void => {
      const file = files.get(document)
      if (!file) return
      note(file)
      checks.noteEdit(file)
    }
  documents.onDidOpen(({ document }): void => void files.set(document, session.open(document)))
  documents.onDidChangeContent(after((file) => file.noteEdit()))
  documents.onDidSave(after((file) => file.noteSave()))
  documents.onDidClose(after((file) => session.close(file)))
  documents.listen(connection)
}
