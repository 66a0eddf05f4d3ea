import { join } from 'node:path'
import { type Disk, isInputError } from '@modbuild/contract'
import type { GameProfile } from '@modbuild/games'
import { type Container, treeContainer, zipContainer } from './containers.ts'
import { findPath } from './find-path.ts'

export const CAMPAIGN_FILE = 'campaign.cam'

/** Strongest first. The Enhanced Edition lays its own archives over the original's. */
const DATA_FOLDERS = ['Enhanced/Data', 'Data']

/** An install, or else a folder of loose files and zips, such as an install's `Data`. */
export function openNwn2Folder(path: string, disk: Disk, profile: GameProfile): ['install' | 'folder', Container[]] {
  const zips = DATA_FOLDERS.flatMap((name) => findPath(path, name, disk) ?? []).flatMap((data) => zipsIn(data, disk))
  if (zips.length === 0) return ['folder', [treeContainer(path, disk, profile), ...zipsIn(path, disk)]]
  const override = findPath(path, 'override', disk)
  return ['install', override === undefined ? zips : [treeContainer(override, disk, profile), ...zips]]
}

/** Named like `NWN2_Models_X1_v121.zip`: a later expansion wins, and within one, a later patch. */
function zipsIn(folder: string, disk: Disk): Container[] {
  const number = (name: string, pattern: RegExp): number => Number(pattern.exec(name)?.[1] ?? 0)
  const rank = (name: string): number => number(name, /_x(\d)[._]/i) * 1e6 + number(name, /_v(\d{1,5})/i)
  return disk
    .list(folder)
    .filter((name) => /^[^.].*\.zip$/i.test(name))
    .sort((a, b) => rank(b) - rank(a))
    .map((name) => zipContainer(join(folder, name), disk))
}

/** Where campaigns are kept, in user folders and installs. */
export function campaignParents(roots: readonly string[], disk: Disk): string[] {
  return roots.flatMap((root) => findPath(root, 'campaigns', disk) ?? [])
}

/** The folder of the campaign with this id, in the first of `parents` that has it. */
export function findCampaign(
  id: string,
  parents: readonly string[],
  disk: Disk,
  idOf: (bytes: Buffer, fileName: string) => string | undefined,
): string | undefined {
  const hasId = (folder: string): boolean => {
    const path = findPath(folder, CAMPAIGN_FILE, disk)
    try {
      return path !== undefined && idOf(disk.read({ path }), CAMPAIGN_FILE) === id
    } catch (error) {
      // Another author's damaged campaign is no fault of this mod.
      if (isInputError(error)) return false
      throw error
    }
  }
  return parents.flatMap((parent) => disk.list(parent).map((name) => join(parent, name))).find(hasId)
}
