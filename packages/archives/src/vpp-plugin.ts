import { basename } from 'node:path'
import {
  type Disk,
  type Facts,
  type Format,
  InputError,
  type LibraryHost,
  type OpenedArchive,
  type Packager,
  type PackJob,
  type Plugin,
  type Settings,
} from '@modbuild/contract'
import { GAME_IDS, gameProfile, type SaintsRowTraits } from '@modbuild/games'
import { findPath } from './find-path.ts'
import { type GameData, gameDataOf, openGameData } from './game-data.ts'
import { diskSource, plainDisk, safeFileName } from './source.ts'
import { readVpp } from './vpp-reader.ts'

const PATCH = 'patch.vpp_pc'

function findOriginalPatch(settings: Settings, disk: Disk): string {
  for (const path of gameDataOf(settings)) {
    // A copy that was put aside keeps the start of its name: `patch.vpp_pc.orig`, `patch_original.vpp_pc`.
    const file = /^patch/i.test(basename(path)) ? path : undefined
    const found = disk.stat(path)?.isFolder ? findPath(path, PATCH, disk) : file
    if (found !== undefined) return found
  }
  throw new InputError('archive/no-original', `The game data has no ${PATCH} whose files this one could carry along`, {
    hint: 'The game does not start without them. Give the install or a copy of its patch.vpp_pc with --game-data.',
  })
}

const vppFormat: Format = {
  hasSignature: (head: string): boolean => head.startsWith('\xce\x0a\x89\x51'),
  hasName: (name: string): boolean => /\.(vpp|str2)_pc$/.test(name),
  describe({ path }: { path: string }): Facts {
    const { version, compressed, condensed, members, read } = readVpp(diskSource(path, plainDisk))
    // Every member is inflated once, so that a damaged archive shows here and not first in a build.
    if (compressed) members.forEach(read)
    const resources = members.map(({ name, size }) => ({ name, size }))
    return { format: 'vpp_pc', version, compressed, condensed, resources }
  },
  openArchive(path: string): OpenedArchive {
    const { version, compressed, members, read } = readVpp(diskSource(path, plainDisk))
    return {
      members: members.map((member) => ({
        name: safeFileName(member.name),
        location: { path, offset: member.offset, size: member.size, read: compressed ? () => read(member) : undefined },
      })),
      game: GAME_IDS.find((id) => gameProfile(id).saintsRow?.vppVersion === version),
      isResource: /\.str2_pc$/i.test(path),
    }
  },
}

/** Packs vpp_pc archives, and looks names up in the data of a Saints Row game. */
export function vppPlugin({ vppVersion }: SaintsRowTraits): Plugin {
  const inputs = (fileName: string, settings: Settings, disk: Disk): string[] =>
    vppVersion === 4 && fileName === PATCH ? [findOriginalPatch(settings, disk)] : []
  const packager: Packager = {
    name: 'vpp',
    accepts: (fileName: string): boolean => fileName.endsWith('.vpp_pc'),
    inputs,
    async pack(job: PackJob): Promise<void> {
      if (job.settings.compress) return (await import('./vpp-compression.ts')).packCompressed(job, vppVersion)
      const [original] = inputs(job.fileName, job.settings, plainDisk)
      return (await import('./vpp-writer.ts')).packVpp(job, vppVersion, original)
    },
  }
  return {
    name: 'vpp',
    version: '1',
    options: vppVersion,
    formats: [vppFormat],
    packagers: [packager],
    libraries: ({ settings, disk }: LibraryHost): GameData[] => openGameData(gameDataOf(settings), disk, settings),
  }
}
