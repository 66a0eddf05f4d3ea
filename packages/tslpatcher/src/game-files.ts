import { erfContainer, findPathIn, gameDataOf } from '@modbuild/archives'
import { type Library, type LibraryHost, type Location, memoize } from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import { partsOfModule } from './places.ts'

/**
 * Gives what patches start from, and `chitin.key` does not list: `dialog.tlk`, and the members of archives under names
 * such as `modules/danm13.mod/module.ifo`.
 */
export function gameFiles({ settings, disk, source }: LibraryHost): Library {
  const inGame = (place: string): string | undefined => findPathIn(gameDataOf(settings), place, disk)
  // The game's own parts come before its `.mod`, which mods have made or changed.
  const open = memoize((archive: string) => {
    const parts = partsOfModule(archive).flatMap((part) => inGame(part) ?? [])
    const paths = [source(archive) ?? [], parts, inGame(archive) ?? []].flat()
    return paths.map((path) => erfContainer(path, disk, profileOf(settings)))
  })
  const locate = (name: string): Location | undefined => {
    const [, archive, member] = /^(.+\.(?:mod|erf|rim))\/([^/]+)$/.exec(name) ?? []
    if (archive !== undefined)
      return open(archive)
        .map((container) => container.locate(member))
        .find(Boolean)
    const path = name === 'dialog.tlk' ? inGame(name) : undefined
    return path === undefined ? undefined : { path }
  }
  return { kind: 'game-files', id: 'game-files', locate, names: (): string[] => [] }
}
