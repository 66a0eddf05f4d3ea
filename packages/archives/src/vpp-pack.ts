import { compareText, InputError, type PackJob } from '@modbuild/contract'
import { plainDisk } from './plain-disk.ts'
import { diskSource } from './source.ts'
import type { VppVersion } from './vpp-format.ts'
import { readVpp } from './vpp-reader.ts'
import { type VppInput, writeVpp } from './vpp-writer.ts'

/** Writes the target's resources and, from the archive at `original`, each file that they do not replace. */
export function packVpp(job: PackJob, version: VppVersion, original: string | undefined): void {
  const files = new Map<string, VppInput>()
  if (original !== undefined) {
    const archive = readVpp(diskSource(original, plainDisk))
    if (archive.version !== version) {
      const message = `This archive has version ${archive.version}, but the game's have version ${version}`
      throw new InputError('archive/unsupported', message, { file: original })
    }
    for (const member of archive.members.toReversed()) {
      files.set(member.name.toLowerCase(), { ...member, copy: (): void => job.write(archive.read(member)) })
    }
  }
  for (const resource of job.resources) {
    const name = files.get(resource.name)?.name ?? resource.name
    files.set(resource.name, { name, size: resource.size, copy: (): void => job.copy(resource) })
  }
  const sorted = [...files].sort(([a], [b]) => compareText(a, b)).map(([, file]) => file)
  writeVpp(version, sorted, (bytes: Uint8Array): void => job.write(bytes))
}
