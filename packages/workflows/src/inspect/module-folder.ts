import { basename, join } from 'node:path'
import {
  CAMPAIGN_FILE,
  type Container,
  filesBelow,
  folderContainer,
  plainDisk,
  treeContainer,
} from '@modbuild/archives'
import type { Diagnostic } from '@modbuild/contract'
import { DEFAULT_GAME, GAME_IDS, type GameId, type GameProfile, gameProfile } from '@modbuild/games'

export const MODULE_INFO = 'module.ifo'

/** A folder of resources, as the game reads it. */
export function looseResources(path: string, profile: GameProfile): Container {
  return profile.features.nestedFolders ? treeContainer(path, plainDisk, profile) : folderContainer(path, plainDisk)
}

/** Only NWN2 has campaigns and terrain, and each of its modules has the label that ties it to a campaign. */
export function gameOfFolder(path: string): GameId {
  const folder = folderContainer(path, plainDisk)
  const info = folder.locate(MODULE_INFO)
  const hasCampaigns =
    [...folder.names()].some((name) => name === CAMPAIGN_FILE || /\.tr[nx]$/.test(name)) ||
    (info !== undefined && plainDisk.read(info).includes('Campaign_ID\0'))
  return (hasCampaigns && GAME_IDS.find((id) => gameProfile(id).features.campaigns)) || DEFAULT_GAME
}

/** A warning for each file of an NWN2 folder that differs from the one which the game loads under its name. */
export function hiddenCopies(folder: Container): Diagnostic[] {
  return filesBelow(folder.path, plainDisk).flatMap((file): Diagnostic[] => {
    const [path, winner] = [join(folder.path, file), folder.locate(basename(file).toLowerCase())]
    if (!winner || winner.path === path || plainDisk.read(winner).equals(plainDisk.read({ path }))) return []
    const message = `This is not unpacked: the game loads ${winner.path} in its place.`
    return [{ severity: 'warning', code: 'unpack/duplicate', message, file: path }]
  })
}
