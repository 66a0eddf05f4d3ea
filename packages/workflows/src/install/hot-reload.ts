import { CAMPAIGN_FILE, plainDisk } from '@modbuild/archives'
import { type Diagnostic, isInputError, toDiagnostic } from '@modbuild/contract'
import type { Products } from '@modbuild/workspace'
import { type GameFolders, within } from './game-folders.ts'
import { backupDiagnostics, conflictDiagnostics } from './installer.ts'
import { Ledger, withGameFolder } from './ledger.ts'
import { isInstaller } from './payloads.ts'
import { type Content, changesFile, isConflict, planStep, type Step, takeSteps, tidyFolders } from './placement.ts'

export interface Reloads {
  readonly diagnostics: readonly Diagnostic[]
  /** The paths are absolute. */
  readonly reloaded: readonly string[]
}

/** Maps a resource to the hash of what the game has, and the target that it gets it from. */
type InGame = Map<string, { readonly hash: string; readonly target: string }>

/** Keeps the game's folder of loose files holding each resource that has changed since the first build. */
export class HotReloader {
  readonly #game: GameFolders
  readonly #project: string
  readonly #force: boolean
  #known: InGame | undefined
  #folder = ''
  /** The files in the folder whose names have capitals. */
  #spellings = new Map<string, string>()
  #reloaded = new Set<string>()
  #notices: Diagnostic[] = []
  #problems: Diagnostic[] = []

  constructor(game: GameFolders, project: string, force: boolean) {
    this.#game = game
    this.#project = project
    this.#force = force
  }

  readonly onProducts = async (products: Products): Promise<void> => {
    try {
      await withGameFolder(this.#game.root, (): void => this.#place(products))
    } catch (error) {
      if (!isInputError(error)) throw error
      this.#problems = [toDiagnostic(error)]
    }
  }

  /** What has happened since this was last asked. */
  takeNews(): Reloads {
    const news = { diagnostics: [...this.#notices, ...this.#problems], reloaded: [...this.#reloaded] }
    this.#reloaded = new Set()
    this.#notices = []
    return news
  }

  #place({ extent, targets }: Products): void {
    const game = this.#game
    const isWhole = extent !== 'some'
    if (isWhole) {
      this.#folder = game.hot
      this.#spellings = new Map(plainDisk.list(game.pathOf(this.#folder)).map((name) => [name.toLowerCase(), name]))
    }
    const ledger = new Ledger(game, this.#project, 'hot')
    const isFirst = this.#known === undefined
    const known: InGame = this.#known ?? new Map()
    this.#known = known
    const held = new Map(
      [...ledger.entries].map(([place, entry]) => [
        place.slice(place.lastIndexOf('/') + 1).toLowerCase(),
        { place, entry },
      ]),
    )
    const borrowed = game.isHotLoose ? new Ledger(game, this.#project, 'installed').entries : undefined
    const steps = new Map<string, Step>()
    const met = new Set<string>()
    // In the game a hak outranks a campaign, and both outrank a module.
    const rank = ({ target, resources }: Products['targets'][number]): number =>
      /\.hak$/i.test(target.out ?? '') ? 0 : resources.some(({ name }) => name === CAMPAIGN_FILE) ? 1 : 2
    for (const { target, resources, stream } of targets.toSorted((a, b) => rank(a) - rank(b))) {
      if (isInstaller(target)) continue
      for (const resource of resources) {
        const { name, hash } = resource
        // The game reads a talk table only from its own folder, when a module loads.
        if (met.has(name) || name.endsWith('.tlk') || (!isWhole && known.get(name)?.target !== target.name)) continue
        met.add(name)
        const ours = held.get(name)
        // What an earlier watch left is looked at once, whatever the ledger says of it.
        if (isFirst ? !ours : known.get(name)?.hash === hash) {
          if (known.get(name)?.target !== target.name) known.set(name, { hash, target: target.name })
          continue
        }
        const content: Content = { target: target.name, hash, stream: (take) => stream(resource, take) }
        const place = ours?.place ?? within(this.#folder, this.#spellings.get(name) ?? name)
        // Where a game has one folder for both, the file may have come from `install`.
        const installed = ours ? undefined : borrowed?.get(place)
        if (installed) ledger.entries.set(place, installed)
        steps.set(name, planStep(ledger, place, content))
      }
    }
    // After an error, what is missing may only have failed, and the game is better off with its last good version.
    for (const [name, { place, entry }] of extent === 'all' ? held : []) {
      if (!met.has(name) && targets.some(({ target }) => target.name === entry.target))
        steps.set(name, planStep(ledger, place))
    }

    if (isFirst) tidyFolders(game, [this.#folder])
    this.#take(ledger, steps, known)
  }

  #take(ledger: Ledger, steps: ReadonlyMap<string, Step>, known: InGame): void {
    const { game } = ledger
    const refused = this.#force ? [] : [...steps.values()].filter(isConflict)
    const allowed = new Map([...steps].filter(([, step]) => this.#force || !isConflict(step)))
    this.#notices.push(...backupDiagnostics(takeSteps(game, [{ ledger, steps: [...allowed.values()] }])))
    for (const [name, step] of allowed) {
      if (step.content) known.set(name, { hash: step.content.hash, target: step.content.target })
      else known.delete(name)
      if (step.content && changesFile(step)) this.#reloaded.add(game.pathOf(step.place))
    }
    this.#problems = conflictDiagnostics(game, refused).map((problem) => ({ ...problem, severity: 'warning' }))
  }
}
