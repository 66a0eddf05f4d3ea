// VS Code calls `activate` and `deactivate`. What the extension declares is in `extension/manifest.json`.
import { commands, type ExtensionContext, tasks, window, workspace } from 'vscode'
import { followProjects } from './projects.ts'
import { Server } from './server.ts'
import { taskProvider } from './tasks.ts'

let server: Server | undefined

export async function activate(context: ExtensionContext): Promise<void> {
  const own = new Server(context)
  server = own
  const followEditors = (): void => {
    for (const { document } of window.visibleTextEditors) {
      if (['nwscript', 'talk', '2da'].includes(document.languageId)) own.start()
      void own.encodings.settle(document)
    }
  }
  // The list of tasks activates the extension in any workspace, and most have no need of the server.
  const startIfNeeded = async (): Promise<void> => {
    if ((await projects()).length > 0) own.start()
    followEditors()
  }
  const projects = followProjects(context, startIfNeeded)
  const restart = async (): Promise<void> => {
    await own.stop()
    own.start()
  }
  context.subscriptions.push(
    tasks.registerTaskProvider('modbuild', taskProvider(context, projects)),
    commands.registerCommand('modbuild.restart', restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('modbuild.flags') && restart()),
    workspace.onDidGrantWorkspaceTrust(startIfNeeded),
    // This also comes when a document is given another language.
    workspace.onDidOpenTextDocument(followEditors),
    workspace.onDidSaveTextDocument(followEditors),
    window.onDidChangeVisibleTextEditors(followEditors),
  )
  followEditors()
  await startIfNeeded()
}

export async function deactivate(): Promise<void> {
  await server?.stop()
}
