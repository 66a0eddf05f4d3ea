import { basename } from 'node:path'
import { type Container, erfContainer, folderContainer, plainDisk, vppContainer } from '@modbuild/archives'
import { compareText, isInputError, type Location } from '@modbuild/contract'
import type { GameProfile } from '@modbuild/games'

/** The keys are lower-case names. */
export type Resources = ReadonlyMap<string, Location>

export const ARCHIVE_NAME = /\.(mod|nwm|hak|erf|rim|vpp_pc)$/i

/** What a folder or an archive holds, sorted. Any other file, such as a talk table, is its own one resource. */
export function openOutput(path: string, profile: GameProfile): Resources {
  if (plainDisk.stat(path)?.isFolder) return listed(folderContainer(path, plainDisk))
  if (/\.vpp_pc$/i.test(path)) return listed(vppContainer(path, plainDisk))
  try {
    return listed(erfContainer(path, plainDisk, profile))
  } catch (error) {
    // An output of any name may be an ERF, or be in the format of a plugin.
    if (ARCHIVE_NAME.test(path) || !isInputError(error) || !error.code.startsWith('archive/')) throw error
    return new Map([[basename(path).toLowerCase(), { path }]])
  }
}

function listed(container: Container): Resources {
  const names = [...container.names()].sort(compareText)
  return new Map(
    names.flatMap((name: string): [string, Location][] => {
      const location = container.locate(name)
      return location ? [[name, location]] : []
    }),
  )
}
