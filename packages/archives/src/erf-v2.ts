import type { PackedResource } from '@modbuild/contract'
import { type GameProfile, gameProfile, splitResourceName } from '@modbuild/games'
import { FIXED_YEAR } from './erf-format.ts'
import type { Erf, ErfMember } from './erf-reader.ts'
import { checkExtent, checkPackable, checkSizes, type ErfSink } from './extents.ts'
import { safeFileName } from './member-name.ts'
import { type ByteSource, readSection } from './source.ts'

/** In UTF-16. */
export const ERF_V2_SIGNATURE = 'ERF V2.0'

const HEADER_SIZE = 32
const NAME_BYTES = 64
/** A name, then a u32 each for offset and size. */
const ENTRY_SIZE = 72

/** The archives of Dragon Age: Origins, its `.rim` files too. They hold whole file names, and no type ids. */
export function readErfV2(source: ByteSource, profile: GameProfile = gameProfile('dragonage')): Erf {
  const header = readSection(source, 0, HEADER_SIZE, 'the header')
  const count = header.readUInt32LE(16)
  const table = readSection(source, HEADER_SIZE, count * ENTRY_SIZE, `the table of ${count} resources`)
  const members: ErfMember[] = []
  for (let at = 0; at < table.length; at += ENTRY_SIZE) {
    const name = safeFileName(table.toString('utf16le', at, at + NAME_BYTES).split('\0', 1)[0])
    const type = profile.resourceTypes.get(splitResourceName(name).extension)
    const [offset, size] = [table.readUInt32LE(at + NAME_BYTES), table.readUInt32LE(at + NAME_BYTES + 4)]
    members.push(
      checkExtent(
        source,
        { name, ...(type !== undefined && { type }), offset, size },
        HEADER_SIZE + at + NAME_BYTES,
        HEADER_SIZE,
      ),
    )
  }
  const date = { year: 1900 + header.readUInt32LE(20), dayOfYear: header.readUInt32LE(24) }
  return { tag: 'ERF', version: 'V2.0', profile, ...date, descriptions: [], members }
}

export function writeErfV2<Resource extends PackedResource>(
  resources: readonly Resource[],
  profile: GameProfile,
  sink: ErfSink<Resource>,
): void {
  const tables = Buffer.alloc(HEADER_SIZE + resources.length * ENTRY_SIZE)
  checkSizes(
    tables.length,
    resources.map(({ size }): number => size + padding(size)),
  )
  tables.write(ERF_V2_SIGNATURE, 'utf16le')
  tables.writeUInt32LE(resources.length, 16)
  tables.writeUInt32LE(FIXED_YEAR - 1900, 20)
  tables.writeUInt32LE(0xffff_ffff, 28)
  let offset = tables.length
  for (const [index, { name, size }] of resources.entries()) {
    checkPackable(name, profile)
    const at = HEADER_SIZE + index * ENTRY_SIZE
    tables.write(name, at, NAME_BYTES, 'utf16le')
    tables.writeUInt32LE(offset, at + NAME_BYTES)
    tables.writeUInt32LE(size, at + NAME_BYTES + 4)
    offset += size + padding(size)
  }
  sink.write(tables)
  for (const resource of resources) {
    sink.copy(resource)
    sink.write(Buffer.alloc(padding(resource.size)))
  }
}

/** Each resource starts at a multiple of four. */
function padding(size: number): number {
  return (4 - (size % 4)) % 4
}
