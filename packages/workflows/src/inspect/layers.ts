import { basename, dirname } from 'node:path'
import {
  type Container,
  campaignParents,
  erfContainer,
  findCampaign,
  findHaks,
  findPath,
  findUserFolder,
  inLoadOrder,
  openGameData,
  plainDisk,
} from '@modbuild/archives'
import { type Diagnostic, type Location, type Settings, unlessFaulty } from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import { campaignId } from '@modbuild/gff'
import { looseResources } from './module-folder.ts'

interface Layer {
  /** `module`, `campaign`, `override`, `game`, or a hak's file name. */
  readonly name: string
  readonly container: Container
}

export interface Needs {
  /** The names have no `.hak`. */
  readonly haks: readonly string[]
  readonly campaign: string | undefined
}

/** All that the running game would see with a module, in the game's order. What is damaged is told of and left out. */
export class Layers {
  readonly diagnostics: Diagnostic[] = []
  readonly haks: readonly { readonly name: string; readonly path: string | null }[] = []
  readonly campaign: string | undefined
  readonly #layers: readonly Layer[]

  /** A build leaves its haks and campaign beside the module, and an install leaves them beside `modules`. */
  constructor(own: Layer, needs: Needs, settings: Settings, readsOverride: boolean) {
    const profile = profileOf(settings)
    const { userDir, gameData = [] } = settings as { userDir?: string; gameData?: readonly string[] }
    const beside = dirname(own.container.path)
    const roots = [/^modules$/i.test(basename(beside)) ? dirname(beside) : [], userDir ?? [], gameData].flat()
    const installed = findHaks(needs.haks, { userDir: roots[0], installs: roots }, plainDisk)
    this.haks = needs.haks.map((name, index) => {
      return { name, path: findPath(beside, `${name}.hak`, plainDisk) ?? installed[index] ?? null }
    })
    const parents = [beside, ...campaignParents(roots, plainDisk)]
    this.campaign = needs.campaign && findCampaign(needs.campaign, parents, plainDisk, campaignId)

    const loose = (name: string, path?: string): Layer[] =>
      path ? [{ name, container: looseResources(path, profile) }] : []
    const found = this.haks.flatMap(({ name, path }) => (path ? { name, path } : []))
    const haks = inLoadOrder(found, { installs: roots }, plainDisk).map(({ name, path }) => ({
      name: `${name}.hak`,
      container: erfContainer(path, plainDisk, profile),
    }))
    const override = loose('override', readsOverride ? findUserFolder(userDir, 'override', plainDisk) : undefined)
    const game: Layer[] = []
    for (const { form, containers } of this.attempt(() => openGameData(gameData, plainDisk, settings)) ?? []) {
      for (const container of containers) {
        const isOverride = profile.features.overrideFirst && form === 'install' && container.format === 'folder'
        ;(isOverride ? override : game).push({ name: isOverride ? 'override' : 'game', container })
      }
    }
    const middle = profile.features.overrideFirst
      ? [...override, ...loose('campaign', this.campaign), own]
      : [own, ...override]
    // Asking for a name reads the tables.
    this.#layers = [...haks, ...middle, ...game].filter(({ container }) => this.attempt(() => [container.locate('')]))
  }

  /** Gives `undefined`, with a warning, if some input is at fault. */
  attempt<Result>(work: () => Result, file?: string): Result | undefined {
    return unlessFaulty(work, (fault) =>
      this.diagnostics.push({ ...fault, file: fault.file ?? file, severity: 'warning' }),
    )
  }

  /** `undefined` if no layer has the resource, or if it cannot be read. */
  read<Result>(name: string, decode: (bytes: Buffer) => Result): Result | undefined {
    for (const layer of this.#layers) {
      const file = `${layer.name}:${name}`
      const location: Location | undefined = this.attempt(() => layer.container.locate(name), file)
      if (location) return this.attempt(() => decode(plainDisk.read(location)), file)
    }
    return undefined
  }

  /** Maps each resource with this extension to the layer that gives it. */
  list(extension: string): Map<string, string> {
    const found = new Map<string, string>()
    for (const { name, container } of this.#layers.toReversed()) {
      for (const resource of this.attempt(() => [...container.names()]) ?? []) {
        if (resource.endsWith(`.${extension}`)) found.set(resource, name)
      }
    }
    return found
  }
}
