import { type Diagnostic, hasErrors, isInputError, toDiagnostic, withUsed } from '@modbuild/contract'
import { type BuildRequest, LiveBuild } from '@modbuild/core'
import { planBuild } from '../commands/build.ts'
import { GameFolders } from '../install/game-folders.ts'
import { HotReloader } from '../install/hot-reload.ts'
import { type Installation, type InstallFlags, installTargets } from '../install/installer.ts'
import type { Invocation } from '../invocation.ts'
import type { BuildFlags, OpenProject } from '../open-project.ts'
import type { Outcome } from '../reporters/reporter.ts'

export interface WatchFlags extends BuildFlags, InstallFlags {
  readonly install?: boolean
  readonly poll?: boolean
  /** For a command that watches a project of its own making. */
  open?(invocation: Invocation): Promise<OpenProject>
}

/** What `--install` keeps across changes of the config. */
interface Game {
  readonly folders: GameFolders
  readonly reloader: HotReloader
  builds: number
  isInstalled: boolean
}

/** One version of the config, and the builds made with it. */
export class WatchedProject {
  readonly live: LiveBuild
  readonly #opened: OpenProject
  readonly #flags: WatchFlags
  readonly #request: BuildRequest
  readonly #warnings: readonly Diagnostic[]
  readonly #game: Game | undefined

  constructor(
    invocation: Invocation,
    opened: OpenProject & { options: { cacheDir: string } },
    words: readonly string[],
    flags: WatchFlags,
    earlier?: WatchedProject,
  ) {
    const { request, diagnostics } = planBuild(invocation, opened.loaded, words)
    this.#opened = opened
    this.#flags = flags
    this.#request = request
    this.#warnings = diagnostics
    if (flags.install) {
      const folders = new GameFolders(invocation, opened)
      const kept = earlier === undefined ? undefined : earlier.#game
      const reloader = new HotReloader(folders, opened.options.project.root, flags.force ?? false)
      const isSame = kept?.folders.root === folders.root && kept.folders.hot === folders.hot
      this.#game = isSame ? kept : { folders, reloader, builds: 0, isInstalled: false }
    }
    this.live = new LiveBuild(opened.options, request)
  }

  async build(changed: readonly string[]): Promise<Outcome> {
    const game = this.#game
    const report = await this.live.build(changed, this.#request.checkOnly ? undefined : game?.reloader.onProducts)
    const built = [...this.#warnings, ...report.diagnostics]
    const installation = game && !game.isInstalled && !hasErrors(built) ? await this.#install(game) : undefined
    if (game) game.builds++
    const news = game?.reloader.takeNews()
    const diagnostics = [...built, ...(installation?.diagnostics ?? []), ...(news?.diagnostics ?? [])]
    const { root } = this.#opened.options.project
    return { ...report, ...installation, ...news, diagnostics, ok: !hasErrors(diagnostics), root }
  }

  /** Once only: after that the game has the archives open. Hot reloading works without it, so a refusal only warns. */
  async #install(game: Game): Promise<Installation> {
    game.isInstalled = true
    const targets = withUsed(this.#opened.options.project, this.#request.targets)
    let installation: Installation
    try {
      installation = await installTargets(this.#opened, game.folders, targets, {
        ...this.#flags,
        keepsHot: game.builds > 0,
      })
    } catch (error) {
      if (!isInputError(error)) throw error
      installation = { diagnostics: [toDiagnostic(error)] }
    }
    const soften = (problem: Diagnostic): Diagnostic =>
      problem.severity === 'error' ? { ...problem, severity: 'warning' } : problem
    return { ...installation, diagnostics: installation.diagnostics.map(soften) }
  }
}
