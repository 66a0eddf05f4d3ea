import { join } from 'node:path'
import { type Disk, type Location, once } from '@modbuild/contract'
import { type Container, folderContainer } from './containers.ts'
import { findPath } from './find-path.ts'
import { diskSource } from './source.ts'
import { readVpp } from './vpp-reader.ts'

/** Where the later games keep their archives. Those of Saints Row 2 lie beside the executable. */
const ARCHIVE_FOLDER = 'packfiles/pc/cache'

export function vppContainer(path: string, disk: Disk): Container {
  const archive = once(() => readVpp(diskSource(path, disk)))
  const members = once(
    () =>
      new Map(
        archive()
          .members.toReversed()
          .map((member) => [member.name.toLowerCase(), member]),
      ),
  )
  return {
    format: 'vpp',
    path,
    locate(name: string): Location | undefined {
      const member = members().get(name)
      if (!member) return undefined
      const stretch = { path, offset: member.offset, size: member.size }
      return archive().compressed ? { ...stretch, read: (): Buffer => archive().read(member) } : stretch
    },
    names: (): Iterable<string> => members().keys(),
  }
}

/**
 * An archive, a folder of loose files, or an install. In an install the patch archives beat the rest. Loose files beside
 * the archives come last, though the later games prefer them, since that is where our own earlier output is put.
 */
export function openSaintsRowData(
  path: string,
  isFolder: boolean,
  disk: Disk,
): ['archive' | 'folder' | 'install', Container[]] {
  if (!isFolder) return ['archive', [vppContainer(path, disk)]]
  const folder = findPath(path, ARCHIVE_FOLDER, disk) ?? path
  const names = disk.list(folder).filter((name) => /\.vpp_pc$/i.test(name))
  const isPatch = (name: string): boolean => /^patch/i.test(name)
  const ranked = [...names.filter(isPatch), ...names.filter((name) => !isPatch(name))]
  const archives = ranked.map((name) => vppContainer(join(folder, name), disk))
  return [archives.length > 0 ? 'install' : 'folder', [...archives, folderContainer(path, disk)]]
}
