import { isInputError, toDiagnostic, usageError } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { gameProfile } from '@modbuild/games'
import { getEncoding } from '@modbuild/io'
import { installedCopy } from '../install/unpacked.ts'
import { type ExitCode, type Invocation, inputPath } from '../invocation.ts'
import { type DestinationFlags, openDestination } from '../unpack/destination.ts'
import { openMembers } from '../unpack/members.ts'
import { reportUnpack } from '../unpack/report.ts'
import { runUnpack, type UnpackRequest } from '../unpack/run.ts'

export type UnpackFlags = DestinationFlags & Omit<UnpackRequest, 'archive' | 'members' | 'destination'>

export async function unpack(invocation: Invocation, path: string, flags: UnpackFlags): Promise<ExitCode> {
  const archive = inputPath(invocation, path)
  if (flags.encoding !== undefined) getEncoding(flags.encoding)
  const destination = await openDestination(invocation, archive, flags)
  if (gameProfile(destination.game).saintsRow) {
    throw usageError('no-conversion', "unpack reads only the archives of BioWare's games.")
  }
  if (destination.options.project.root === archive) {
    throw usageError('same-file', 'A folder cannot be unpacked into itself.', 'Name another with --to.')
  }
  return reportingFaults(invocation, archive, async (): Promise<ExitCode> => {
    const members = openMembers(archive, destination.game)
    const installed = installedCopy(destination.options.project.root, archive, members.game)
    const code = reportUnpack(
      invocation,
      await runUnpack(invocation, { ...flags, archive, members, destination, installed }),
    )
    if (code === 0 && !flags.dryRun) await installed?.noteUnpacked()
    return code
  })
}

/** A damaged archive or a full disk is an error in the mod, not in the call. */
export async function reportingFaults(
  { cwd, reporter }: Invocation,
  archive: string,
  work: () => Promise<ExitCode>,
): Promise<ExitCode> {
  try {
    return await work()
  } catch (error) {
    if (!isInputError(error)) throw error
    const diagnostic = toDiagnostic(error, archive)
    const file = diagnostic.file === archive ? projectPath(cwd, archive) : diagnostic.file
    reporter.finish({ ok: false, diagnostics: [{ ...diagnostic, file }] })
    return 1
  }
}
