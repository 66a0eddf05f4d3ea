import { selectTargets } from '@modbuild/config'
import { hasErrors, usageError } from '@modbuild/contract'
import { findInstall, installInfo, kindOf, profileOf } from '@modbuild/games'
import {
  inputPath,
  type OpenProject,
  type Report,
  type Setup,
  type Workspace,
  withWorkspace,
} from '@modbuild/workspace'
import { GameFolders } from './game-folders.ts'
import { type Installation, type InstallFlags, installTargets, undoInstall } from './installer.ts'

export type InstallReport = Partial<Report> & Installation

/** Builds the targets, and copies their outputs into the game's folders. */
export function install(
  setup: Setup,
  words: readonly string[],
  flags: InstallFlags & { undo?: boolean },
): Promise<InstallReport> {
  return withWorkspace(setup, async (workspace): Promise<InstallReport> => {
    const { opened } = workspace
    const game = GameFolders.of(setup, opened)
    if (!flags.undo) return buildAndInstall(workspace, game, words, flags)
    const targets = words.length > 0 ? selectTargets(opened.config, words).targets : undefined
    return { undone: [], ...(await undoInstall(opened.project.root, game, targets, flags.force)) }
  })
}

async function buildAndInstall(
  workspace: Workspace,
  game: GameFolders,
  words: readonly string[],
  flags: InstallFlags,
): Promise<InstallReport> {
  const built = await workspace.build({ targets: words })
  if (!built.ok) return built
  const installation = await installTargets(workspace.opened, game, workspace.targetsOf(words), flags)
  return { ...built, ...installation, diagnostics: [...built.diagnostics, ...installation.diagnostics] }
}

export interface LaunchOptions extends InstallFlags {
  readonly kind: 'client' | 'server'
  readonly bin?: string
  /** Skip the choice of a character. */
  readonly test?: boolean
}

/** Installs a module. Unless that fails, it gives the program that loads the module, and then its arguments. */
export function prepareLaunch(
  setup: Setup,
  words: readonly string[],
  options: LaunchOptions,
): Promise<InstallReport & { command?: string[] }> {
  return withWorkspace(setup, async (workspace) => {
    const { opened } = workspace
    const game = GameFolders.of(setup, opened)
    const program = findProgram(setup, opened, options)
    const report = await buildAndInstall(workspace, game, words, options)
    if (hasErrors(report.diagnostics)) return report
    const { modules = [] } = report
    if (modules.length !== 1) {
      const message =
        modules.length === 0 ? 'None of the targets is a module.' : `There are several modules: ${modules.join(', ')}.`
      throw usageError('which-module', message, 'Name the target of the one module to start.')
    }
    const load = options.kind === 'server' ? '-module' : options.test ? '+TestNewModule' : '+LoadNewModule'
    const takesFolder = game.isChosen && profileOf(opened.project.settings).features.findsInstall
    return { ...report, command: [program, ...(takesFolder ? ['-userdirectory', game.root] : []), load, modules[0]] }
  })
}

function findProgram(setup: Setup, { config, project }: OpenProject, { kind, bin }: LaunchOptions): string {
  const chosen = bin ?? (kind === 'client' ? config.preferences.gameBin : config.preferences.serverBin)
  if (chosen !== undefined) return inputPath(setup, chosen)
  const { findsInstall } = profileOf(project.settings).features
  const inFolder = (root: string | undefined): string | undefined =>
    root !== undefined && kindOf(root) === 'folder' ? installInfo(root)[kind] : undefined
  const found =
    (project.settings.gameData as string[]).map(inFolder).find(Boolean) ??
    (findsInstall ? inFolder(findInstall()?.path) : undefined)
  if (found !== undefined) return found
  const message = `The ${kind === 'client' ? 'game' : 'server'}'s program was not found.`
  const orInstall = findsInstall ? ', or name its install with --game-data or NWN_ROOT' : ''
  throw usageError('no-program', message, `Name it with --bin${orInstall}.`)
}
