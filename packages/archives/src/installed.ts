import { basename, dirname, join, resolve } from 'node:path'
import { type Disk, unlessFaulty } from '@modbuild/contract'
import { type GameProfile, gameProfile } from '@modbuild/games'
import { erfContainer, type LayeredLibrary, layeredLibrary } from './containers.ts'
import { findPath, findPathIn } from './find-path.ts'
import { findUserFolder } from './user-folders.ts'

const SHIPPED_HAKS = 'data/hk'

export interface HakPlaces {
  readonly userDir?: string
  /** These folders may be installs. One that is not does no harm. */
  readonly installs?: readonly string[]
  /** A hak that is given as a path is relative to this folder. Without it, every hak is taken as a name. */
  readonly root?: string
  readonly profile?: GameProfile
}

/**
 * Opens the haks that are there, strongest first. Each is a name as in `Mod_HakList`, or else a path with a `/` in it.
 */
export function openHaks(names: readonly string[], places: HakPlaces, disk: Disk): LayeredLibrary[] {
  const found = findHaks(names, places, disk).flatMap((path) => (path === undefined ? [] : { path }))
  const paths = new Set(inLoadOrder(found, places, disk).map(({ path }) => path))
  const taken = new Set<string>()
  return [...paths].map((path) => {
    const stem = hakId(path)
    let id = stem
    for (let number = 2; taken.has(id); number++) id = `${stem}~${number}`
    taken.add(id)
    return layeredLibrary('hak', id, [erfContainer(path, disk, places.profile ?? gameProfile())])
  })
}

/** The id of the library of a hak, which is given by its name or its path. */
export function hakId(hak: string): string {
  const name = basename(hak).toLowerCase()
  return `hak/${name.replace(/\.hak$/, '').replaceAll(':', '_')}`
}

/** In the game the first hak of the list wins, but those that come with NWN:EE lose to all of the user's. */
export function inLoadOrder<Hak extends { readonly path: string }>(
  haks: readonly Hak[],
  { installs = [] }: HakPlaces,
  disk: Disk,
): Hak[] {
  const shipped = haks.length > 1 ? installs.map((install) => findPath(install, SHIPPED_HAKS, disk)) : []
  const rank = ({ path }: Hak): number => Number(shipped.includes(dirname(path)))
  return haks.toSorted((a, b) => rank(a) - rank(b))
}

export function findHaks(names: readonly string[], places: HakPlaces, disk: Disk): (string | undefined)[] {
  if (names.length === 0) return []
  const { userDir, installs = [], root } = places
  const folders = [
    findUserFolder(userDir, 'hak', disk),
    ...installs.flatMap((install) => [findPath(install, SHIPPED_HAKS, disk), findPath(install, 'hak', disk)]),
  ].filter((folder) => folder !== undefined)

  return names.map((name) => {
    const isPath = root !== undefined && name.includes('/')
    const path = isPath ? resolve(root, name) : findPathIn(folders, `${name.replace(/\.hak$/i, '')}.hak`, disk)
    return path !== undefined && disk.stat(path)?.isFolder === false ? path : undefined
  })
}

export const CAMPAIGN_FILE = 'campaign.cam'

export function campaignParents(roots: readonly string[], disk: Disk): string[] {
  return roots.flatMap((root) => findPath(root, 'campaigns', disk) ?? [])
}

/** Gives the folder of the campaign with this id, in the first of `parents` that has it. */
export function findCampaign(
  id: string,
  parents: readonly string[],
  disk: Disk,
  idOf: (bytes: Buffer, fileName: string) => string | undefined,
): string | undefined {
  const hasId = (folder: string): boolean => {
    const path = findPath(folder, CAMPAIGN_FILE, disk)
    // Another author's damaged campaign is no fault of this mod.
    return path !== undefined && unlessFaulty(() => idOf(disk.read({ path }), CAMPAIGN_FILE)) === id
  }
  return parents.flatMap((parent) => disk.list(parent).map((name) => join(parent, name))).find(hasId)
}
