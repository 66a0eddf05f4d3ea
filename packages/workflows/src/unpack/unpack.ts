import { hasErrors, isInputError, toDiagnostic, usageError } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { gameProfile } from '@modbuild/games'
import { getEncoding } from '@modbuild/io'
import { inputPath, type Setup } from '@modbuild/workspace'
import type { FilesReport } from '../input-file.ts'
import { GameFolders } from '../install/game-folders.ts'
import { installedCopy } from '../install/unpacked.ts'
import { type DestinationFlags, openDestination } from './destination.ts'
import { openMembers, refuseResource } from './members.ts'
import type { UnpackResult } from './report.ts'
import { runUnpack, type UnpackRequest } from './run.ts'

export type UnpackFlags = DestinationFlags & Omit<UnpackRequest, 'archive' | 'members' | 'destination'>

/** Turns an archive or a module's folder back into sources. */
export async function unpack(setup: Setup, path: string, flags: UnpackFlags): Promise<UnpackResult | FilesReport> {
  const archive = inputPath(setup, path)
  if (flags.encoding !== undefined) getEncoding(flags.encoding)
  let destination = await openDestination(setup, archive, flags)
  const { root } = destination.opened.project
  if (root === archive)
    throw usageError('same-file', 'A folder cannot be unpacked into itself.', 'Name another with --to.')
  return reportingFaults(setup, archive, async (): Promise<UnpackResult> => {
    const members = openMembers(archive, { ...setup, game: destination.game }, destination.opened.config.plugins)
    // The game data is read as that of the game which the archive has turned out to be for.
    if (!destination.game && gameProfile(members.game).saintsRow)
      destination = await openDestination({ ...setup, game: members.game }, archive, flags)
    if (destination.opened.project.configFile !== undefined) refuseResource(archive, members)
    const installed = installedCopy(root, archive, members.game, GameFolders.rootOf(setup, destination.opened))
    const result = await runUnpack(setup, { ...flags, archive, members, destination, installed })
    if (!hasErrors(result.diagnostics) && !flags.dryRun) await installed?.noteUnpacked()
    return result
  })
}

/** A damaged archive or a full disk is an error in the mod, not in the call. */
export async function reportingFaults<Result>(
  setup: Setup,
  archive: string,
  work: () => Promise<Result>,
): Promise<Result | FilesReport> {
  try {
    return await work()
  } catch (error) {
    if (!isInputError(error)) throw error
    const diagnostic = toDiagnostic(error, archive)
    return {
      diagnostics: [
        diagnostic.file === archive ? { ...diagnostic, file: projectPath(setup.root, archive) } : diagnostic,
      ],
    }
  }
}
