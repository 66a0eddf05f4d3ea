import { basename, resolve } from 'node:path'
import { compareText } from '@modbuild/contract'
import { type FormatOptions, gameProfile, inFile } from '@modbuild/games'
import { readErf, readErfMember } from './erf-reader.ts'
import { erfTag, isErfName, writeErf, writeRim } from './erf-writer.ts'
import { type ByteSource, bufferSource, diskSource, plainDisk } from './source.ts'
import { VPP_MAGIC } from './vpp-format.ts'
import { readVpp } from './vpp-reader.ts'
import { writeVpp } from './vpp-writer.ts'

export type ArchiveOptions = Pick<FormatOptions, 'game'>

export interface Archive {
  /** The members are in the file's order. Their names are in lower case, and have no folders. */
  readonly members: readonly { readonly name: string; readonly size: number }[]
  /** Gives the content of the first member of this name, in any letter case. */
  read(name: string): Buffer | undefined
}

function archiveOf<Member extends { readonly name: string; readonly size: number }>(
  source: ByteSource,
  stored: readonly Member[],
  read: (member: Member) => Buffer,
): Archive {
  // Callers join these to a folder, and a vpp_pc may store anything.
  const nameOf = ({ name }: Member): string => name.toLowerCase().replace(/[/\\:\0]|^\.*$/g, '_')
  const byName = new Map(stored.toReversed().map((member) => [nameOf(member), member]))
  return {
    members: stored.map((member) => ({ name: nameOf(member), size: member.size })),
    read(name: string): Buffer | undefined {
      const member = byName.get(name.toLowerCase())
      return member && inFile(source.name, () => read(member))
    },
  }
}

/** Reads an ERF of any kind, a RIM or a vpp_pc. Given a path, it reads from the disk only what is asked for. */
export function readArchive(file: string | Uint8Array, { game }: ArchiveOptions = {}): Archive {
  const source = typeof file === 'string' ? diskSource(resolve(file), plainDisk) : bufferSource(file, 'archive')
  return inFile(source.name, (): Archive => {
    const head = source.read(0, 4)
    if (head.length === 4 && head.readUInt32LE() === VPP_MAGIC) {
      const { members, read } = readVpp(source)
      return archiveOf(source, members, read)
    }
    const { members } = readErf(source, game && gameProfile(game))
    return archiveOf(source, members, (member) => readErfMember(source, member))
  })
}

/** Packs names and their content as a build does. The extension and the game choose the format. */
export function writeArchive(
  members: Iterable<readonly [name: string, bytes: Uint8Array]>,
  fileName: string,
  { game }: ArchiveOptions = {},
): Buffer {
  const pieces: Uint8Array[] = []
  const write = (bytes: Uint8Array): void => void pieces.push(bytes)
  const files = Array.from(members, ([name, bytes]) => ({
    name: name.toLowerCase(),
    size: bytes.length,
    copy: (): void => write(bytes),
  })).sort((a, b) => compareText(a.name, b.name))
  const bad = files.find(({ name }, i) => name === files[i - 1]?.name || /[/\\:\0]|^\.*$/.test(name))
  if (bad) throw new RangeError(`"${bad.name}" is given twice, or is no plain file name.`)
  const name = basename(fileName).toLowerCase()
  const profile = gameProfile(game)
  const isRim = name.endsWith('.rim') && profile.resourceTypes.has('rim')
  if (!(profile.saintsRow ? name.endsWith('.vpp_pc') : isRim || isErfName(name, profile))) {
    throw new RangeError(`${profile.title} has no archive like "${name}". Give the right game in the options.`)
  }
  const sink = { write, copy: (file: (typeof files)[number]): void => file.copy() }
  inFile(fileName, (): void => {
    if (profile.saintsRow) writeVpp(profile.saintsRow.vppVersion, files, write)
    else if (isRim) writeRim(files, profile, sink)
    else writeErf(erfTag(name), files, profile, sink)
  })
  return Buffer.concat(pieces)
}
