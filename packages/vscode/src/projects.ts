import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { type ExtensionContext, type Uri, workspace } from 'vscode'

/** The build of the extension fills this in, so that it need not carry the loader of configs. */
declare const CONFIG_GLOB: string

const MAX_PROJECTS = 20
const COMMAND = 'bin/modbuild.cjs'
/** These releases have no language server. */
const TOO_OLD = /^0\.[01]\./

/** The folders of the open workspace that have a config. The list is kept, since VS Code waits only briefly for tasks. */
export function followProjects(context: ExtensionContext, onChange: () => void): () => Promise<Uri[]> {
  let found = findProjects()
  const lookAgain = (): void => {
    found = findProjects()
    onChange()
  }
  const watcher = workspace.createFileSystemWatcher(CONFIG_GLOB)
  const events = [watcher.onDidCreate, watcher.onDidDelete, workspace.onDidChangeWorkspaceFolders]
  context.subscriptions.push(watcher, ...events.map((event) => event(lookAgain)))
  return (): Promise<Uri[]> => found
}

async function findProjects(): Promise<Uri[]> {
  const configs = await workspace.findFiles(CONFIG_GLOB, '**/{node_modules,.modbuild}/**', MAX_PROJECTS)
  const folders = new Map(
    configs.map((config) => [dirname(config.fsPath), config.with({ path: dirname(config.path) })]),
  )
  return [...folders.keys()].sort().map((path) => folders.get(path) as Uri)
}

function isUsable(install: string): boolean {
  try {
    const { version } = JSON.parse(readFileSync(join(install, 'package.json'), 'utf8'))
    return !TOO_OLD.test(version) && existsSync(join(install, COMMAND))
  } catch {
    return false
  }
}

/** A folder that has installed modbuild gets that copy, so that the editor agrees with its builds and its plugins. */
export function programFor(context: ExtensionContext, folder: string | undefined): string {
  const own = folder && join(folder, 'node_modules', 'modbuild')
  return join(own && isUsable(own) ? own : context.asAbsolutePath('modbuild'), COMMAND)
}

export function sharedFlags(): string[] {
  return workspace.getConfiguration('modbuild').get<string[]>('flags', [])
}
