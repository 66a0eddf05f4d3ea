import { type Diagnostic, isInputError, type Target, toDiagnostic, withUsed } from '@modbuild/contract'
import type { BuildRequest, OpenProject, OwnWatchOptions, Report, Setup, WatchHooks } from '@modbuild/workspace'
import { GameFolders } from './game-folders.ts'
import { HotReloader } from './hot-reload.ts'
import { type Installation, type InstallFlags, installTargets } from './installer.ts'
import { isInstaller } from './payloads.ts'

/** What `watch --install` keeps across changes of the config. */
interface Game {
  readonly folders: GameFolders
  readonly reloader: HotReloader
  builds: number
  isInstalled: boolean
}

/** Makes a watch install once, and then put each changed resource where the running game finds it. */
export function hotReloading(setup: Setup, flags: InstallFlags): OwnWatchOptions['hooks'] {
  let kept: Game | undefined
  return (opened: OpenProject, { targets }: BuildRequest): WatchHooks => {
    const folders = GameFolders.of(setup, opened)
    if (kept?.folders.root !== folders.root || kept.folders.hot !== folders.hot) {
      const reloader = new HotReloader(folders, opened.project.root, flags.force ?? false)
      kept = { folders, reloader, builds: 0, isInstalled: false }
    }
    const game = kept
    const finish = async (report: Report): ReturnType<WatchHooks['finish']> => {
      // An installer's files are not the game's, so it is run again after each build.
      const due = withUsed(opened.project, targets).filter((target) => !game.isInstalled || isInstaller(target))
      const installation = report.ok && due.length > 0 ? await installOnce(opened, game, due, flags) : undefined
      game.builds++
      const news = game.reloader.takeNews()
      const diagnostics = [...report.diagnostics, ...(installation?.diagnostics ?? []), ...news.diagnostics]
      return { ...report, ...installation, ...news, diagnostics, hasNews: news.reloaded.length > 0 }
    }
    return { onProducts: game.reloader.onProducts, finish }
  }
}

/** After this the game has the archives open. Hot reloading works without it, so a refusal only warns. */
async function installOnce(
  opened: OpenProject,
  game: Game,
  targets: readonly Target[],
  flags: InstallFlags,
): Promise<Installation> {
  game.isInstalled = true
  const options = { ...flags, keepsHot: game.builds > 0 }
  const installation = await installTargets(opened, game.folders, targets, options).catch(
    (error: unknown): Installation => {
      if (!isInputError(error)) throw error
      return { diagnostics: [toDiagnostic(error)] }
    },
  )
  const soften = (problem: Diagnostic): Diagnostic =>
    problem.severity === 'error' ? { ...problem, severity: 'warning' } : problem
  return { ...installation, diagnostics: installation.diagnostics.map(soften) }
}
