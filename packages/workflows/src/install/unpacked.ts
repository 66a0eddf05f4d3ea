import { basename, dirname, join } from 'node:path'
import { hashFile } from '@modbuild/files'
import { kindOf, profileOf } from '@modbuild/games'
import { GameFolders, within } from './game-folders.ts'
import { Ledger, OWN_FOLDER, withGameFolder } from './ledger.ts'
import { filesIn } from './payloads.ts'

/** An archive or folder in the game, as `unpack` needs to know it. */
export interface InstalledCopy {
  /** Maps each resource to its hash as it was installed. Builds since then have not reached this copy. */
  readonly resources: ReadonlyMap<string, string> | undefined
  /** Whether it has been unpacked since it was installed. */
  readonly wasUnpacked: boolean
  /** Lets the next install replace it, for as long as it stays as it is now. */
  noteUnpacked(): Promise<void>
}

/** Gives nothing unless `path` lies in a game's folder, such as `userDir`. All paths are absolute. */
export function installedCopy(
  root: string,
  path: string,
  gameId?: string,
  userDir?: string,
): InstalledCopy | undefined {
  const game = [gameAbove(path), userDir]
    .flatMap((folder) => (folder && hasLedgers(folder) ? new GameFolders(folder, profileOf({ game: gameId })) : []))
    .find((each) => each.placeAt(path) !== undefined)
  const place = game?.placeAt(path)
  if (!game || place === undefined) return undefined
  const isFolder = kindOf(path) === 'folder'
  const entries = [...new Ledger(game, root, 'installed').entries].filter(
    ([file]) => (isFolder ? dirname(file) : file) === place,
  )
  const resources = new Map(
    entries.flatMap(([file, { hashes, members = [] }]) =>
      isFolder ? hashes.slice(0, 1).map((hash) => [basename(file).toLowerCase(), hash] as const) : members,
    ),
  )
  return {
    resources: resources.size > 0 ? resources : undefined,
    wasUnpacked: entries.some(([, { unpacked }]) => unpacked !== undefined),
    noteUnpacked: (): Promise<void> =>
      withGameFolder(game.root, (): void => {
        const ledger = new Ledger(game, root, 'installed')
        for (const file of isFolder ? filesIn(path, gameId).map((name) => within(place, name)) : [place]) {
          const entry = ledger.entries.get(file) ?? { target: '', hashes: [] }
          ledger.entries.set(file, { ...entry, unpacked: hashFile(game.pathOf(file)) })
        }
        ledger.save()
      }),
  }
}

/** Even an install that was refused leaves its folder in the game, so `unpack` needs no --user-dir. */
function gameAbove(path: string): string | undefined {
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    if (hasLedgers(folder)) return folder
    if (dirname(folder) === folder) return undefined
  }
}

function hasLedgers(folder: string): boolean {
  return kindOf(join(folder, OWN_FOLDER)) === 'folder'
}
