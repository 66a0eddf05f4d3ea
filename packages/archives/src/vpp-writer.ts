import { compareText, InputError, type PackJob } from '@modbuild/contract'
import { volitionCrc } from '@modbuild/games'
import { diskSource, plainDisk, unsupported } from './source.ts'
import { COMPRESSED, CONDENSED, NONE, roundUp, VPP_LAYOUTS, VPP_MAGIC, type VppVersion } from './vpp-format.ts'
import { readVpp } from './vpp-reader.ts'

export interface VppInput {
  readonly name: string
  readonly size: number
  /** Appends the content to the output, so that it never has to fit in memory. A compressed file needs none. */
  copy?(): void
}

class NameTable {
  text = ''
  readonly #offsets = new Map<string, number>()

  add(name: string, isPadded: boolean): number {
    const offset = this.#offsets.get(name) ?? this.text.length
    if (offset === this.text.length) {
      this.#offsets.set(name, offset)
      this.text += name.padEnd(isPadded ? roundUp(name.length + 2, 2) : name.length + 1, '\0')
    }
    return offset
  }
}

/** Says how an archive stores its files. */
export interface VppStorage {
  readonly flags: number
  /** In the offsets and in the size of the data, each file's size is rounded up to a multiple of this. */
  readonly alignment: number
  /** The same holds for the bytes that are written, which may be compressed. */
  readonly padding: number
  /** Holds the compressed form of each file. */
  readonly streams?: readonly Uint8Array[]
  /** These bytes follow the data, and only the size of the archive counts them. */
  readonly trailer?: Uint8Array
}

/** Version 4 is condensed, as the game's own patch archive is. */
function uncompressed(version: VppVersion): VppStorage {
  const alignment = version === 4 ? 16 : VPP_LAYOUTS[version].block
  return { flags: version === 4 ? CONDENSED : 0, alignment, padding: alignment }
}

export function writeVpp(
  version: VppVersion,
  files: readonly VppInput[],
  write: (bytes: Uint8Array) => void,
  { flags, alignment, padding, streams, trailer = Buffer.alloc(0) }: VppStorage = uncompressed(version),
): void {
  const layout = VPP_LAYOUTS[version]
  const storedSizes = files.map(({ size }, index) => streams?.[index].length ?? size)
  const dataSize = files.reduce((sum, { size }) => sum + roundUp(size, alignment), 0)
  const storedSize = storedSizes.reduce((sum, size) => sum + roundUp(size, padding), 0)
  refuseIfTooLarge(Math.max(dataSize, storedSize))
  // Only version 10 finds a stream of its own by the offset. Elsewhere the offset counts in the inflated data.
  const countsStored = version === 10 && (flags & CONDENSED) === 0
  const directory = Buffer.alloc(files.length * layout.entrySize)
  const [names, extensions] = [new NameTable(), new NameTable()]
  let offset = 0
  for (const [index, { name, size }] of files.entries()) {
    if (/[^\x20-\x7e]/.test(name)) {
      throw new InputError('name/bad-character', `"${name}" cannot be packed: names in a vpp_pc archive are ASCII`)
    }
    const entry = directory.subarray(index * layout.entrySize)
    const dot = version === 4 && name.includes('.') ? name.lastIndexOf('.') : name.length
    entry.writeUInt32LE(names.add(name.slice(0, dot), version === 10), 0)
    if (version === 4) entry.writeUInt32LE(extensions.add(name.slice(dot + 1), false), 4)
    entry.writeUInt32LE(offset, layout.entry.offset)
    entry.writeUInt32LE(size, layout.entry.size)
    entry.writeUInt32LE(streams ? storedSizes[index] : NONE, layout.entry.compressedSize)
    if (version === 10) {
      entry.writeUInt16LE(flags & COMPRESSED, 20)
      entry.writeUInt16LE(alignment, 22)
    }
    offset += roundUp(countsStored ? storedSizes[index] : size, alignment)
  }

  const head = Buffer.alloc(layout.headerSize)
  const sections = [head, directory, Buffer.from(names.text, 'latin1'), Buffer.from(extensions.text, 'latin1')]
  const archiveSize = sections.reduce(
    (sum, { length }) => sum + roundUp(length, layout.block),
    storedSize + trailer.length,
  )
  refuseIfTooLarge(archiveSize)
  const fields: Required<typeof layout.header> = {
    flags,
    count: files.length,
    archiveSize,
    directorySize: directory.length,
    namesSize: names.text.length,
    extensionsSize: extensions.text.length,
    dataSize,
    compressedSize: streams ? storedSize : NONE,
  }
  head.writeUInt32LE(VPP_MAGIC, 0)
  head.writeUInt32LE(version, 4)
  for (const [name, at] of Object.entries(layout.header)) head.writeUInt32LE(fields[name as keyof typeof fields], at)
  if (version === 10) head.writeUInt32LE(volitionCrc(head.subarray(0x0c)), 8)

  const pad = (size: number, multiple: number): void => write(Buffer.alloc(roundUp(size, multiple) - size))
  for (const section of sections) {
    write(section)
    pad(section.length, layout.block)
  }
  for (const [index, file] of files.entries()) {
    if (streams) write(streams[index])
    else file.copy?.()
    pad(storedSizes[index], padding)
  }
  write(trailer)
}

function refuseIfTooLarge(size: number): void {
  if (size >= NONE)
    throw new InputError('archive/too-large', `The archive would have ${size} bytes; the limit is 4 GiB`)
}

/** Writes the target's resources and, from the archive at `original`, each file that they do not replace. */
export function packVpp(job: PackJob, version: VppVersion, original: string | undefined): void {
  const files = new Map<string, VppInput>()
  if (original !== undefined) {
    const source = diskSource(original, plainDisk)
    const archive = readVpp(source)
    if (archive.version !== version) {
      throw unsupported(source, `This archive has version ${archive.version}, but the game's have version ${version}`)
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
