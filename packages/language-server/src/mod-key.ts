import { resolve } from 'node:path'
import { isConfigError, isInputError } from '@modbuild/contract'
import { globOf } from '@modbuild/files'
import {
  findConfig,
  type Host,
  inputPath,
  mainTarget,
  type OpenProject,
  openProject,
  type ProjectView,
  projectOfTarget,
  type Setup,
  Workspace,
  withSurroundings,
} from '@modbuild/workspace'

/** The shared flags, as data that can be sent to a thread. Their paths are absolute. */
export type Flags = Pick<
  Setup,
  'game' | 'gameData' | 'codebooks' | 'userDir' | 'cacheDir' | 'cache' | 'jobs' | 'strict' | 'frozen'
>

/** Says all that a thread needs to open a mod. */
export interface ModKey {
  readonly id: number
  readonly flags: Flags
  readonly root: string
  /** The mod is made of the scripts in this folder, which no config has as sources. */
  readonly folder?: string
}

export function flagsOf(setup: Setup): Flags {
  const { root, game, gameData, codebooks, userDir, cacheDir, cache, jobs, strict, frozen } = setup
  const existing = (path: string): string => inputPath(setup, path)
  const paths = {
    gameData: gameData?.map(existing),
    codebooks: codebooks?.map(existing),
    userDir: userDir && resolve(root, userDir),
    cacheDir: cacheDir && resolve(root, cacheDir),
  }
  return { game, cache, jobs, strict, frozen, ...paths }
}

/** Each thread has a workspace of its own for a mod. All are drafts, so none stores anything or waits for a build. */
export function workspaceOf({ flags, root, folder }: ModKey, host: Host): Workspace {
  const load = folder === undefined ? undefined : (setup: Setup): Promise<OpenProject> => looseScripts(setup, folder)
  return new Workspace({ ...flags, host, root, isDraft: true }, load)
}

/** Loads the config again if it has changed, and brings a view up to date. It gives none for a mod that cannot be opened. */
export async function viewOf(workspace: Workspace, earlier: ProjectView | undefined): Promise<ProjectView | undefined> {
  return unlessBroken(async (): Promise<ProjectView> => {
    await workspace.reload()
    if (earlier?.project !== workspace.opened.project) return workspace.projectView()
    earlier.refresh(workspace.buffers)
    return earlier
  })
}

/** The check of the whole mod reports what is wrong with its config or its disk. */
export async function unlessBroken<Value>(work: () => Promise<Value>): Promise<Value | undefined> {
  try {
    return await work()
  } catch (error) {
    if (isConfigError(error) || isInputError(error)) return undefined
    throw error
  }
}

/** Loose scripts can include each other, and the scripts of a project around them. */
async function looseScripts(setup: Setup, folder: string): Promise<OpenProject> {
  const around = findConfig(setup.root) === undefined ? undefined : await unlessBroken(() => openProject(setup))
  const { settings = withSurroundings(setup), targets = [] } = around?.project ?? {}
  const main = targets.length > 0 ? mainTarget(targets) : undefined
  const target = {
    name: 'scripts',
    sources: [`${globOf(setup.root, folder)}/*.nss`],
    includeDirs: (main ? [main, ...targets] : []).flatMap(({ sources, includeDirs }) => [...sources, ...includeDirs]),
    followLinks: true,
    settings: main?.settings ?? {},
  }
  return projectOfTarget({ ...setup, cache: false }, target, settings)
}
