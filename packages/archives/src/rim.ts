import type { PackedResource } from '@modbuild/contract'
import { type GameProfile, gameProfile, splitResourceName } from '@modbuild/games'
import type { Erf, ErfMember } from './erf-reader.ts'
import { checkExtent, checkPackable, checkSizes, type ErfSink } from './extents.ts'
import { memberName, readResref } from './member-name.ts'
import { type ByteSource, corrupt, readSection } from './source.ts'

export const RIM_SIGNATURE = 'RIM V1.0'

const HEADER_SIZE = 120
const COUNT_AT = 12
const TABLE_OFFSET_AT = 16
const NAME_WIDTH = 16
/** A name, then a u32 each for type, index, offset and size. */
const ENTRY_SIZE = 32

/** The archives of KotOR and Jade Empire. They have no date and no description. */
export function readRim(source: ByteSource, profile: GameProfile = gameProfile('kotor')): Erf {
  const header = readSection(source, 0, TABLE_OFFSET_AT + 4, 'the header')
  const count = header.readUInt32LE(COUNT_AT)
  // Some of the games' own files leave the offset at 0.
  const start = header.readUInt32LE(TABLE_OFFSET_AT) || HEADER_SIZE
  if (start < header.length) throw corrupt(source, TABLE_OFFSET_AT, 'the table is said to start inside the header')
  const table = readSection(source, start, count * ENTRY_SIZE, `the table of ${count} resources`)
  const members: ErfMember[] = []
  for (let at = 0; at < table.length; at += ENTRY_SIZE) {
    const type = table.readUInt32LE(at + 16)
    const name = memberName(readResref(table, at, NAME_WIDTH), type, profile)
    const member = { name, type, offset: table.readUInt32LE(at + 24), size: table.readUInt32LE(at + 28) }
    members.push(checkExtent(source, member, start + at + 24, start))
  }
  return { tag: 'RIM', version: 'V1.0', profile, descriptions: [], members }
}

export function writeRim<Resource extends PackedResource>(
  resources: readonly Resource[],
  profile: GameProfile,
  sink: ErfSink<Resource>,
): void {
  const tables = Buffer.alloc(HEADER_SIZE + resources.length * ENTRY_SIZE)
  checkSizes(
    tables.length,
    resources.map(({ size }): number => size),
  )
  tables.write(RIM_SIGNATURE, 'latin1')
  tables.writeUInt32LE(resources.length, COUNT_AT)
  tables.writeUInt32LE(HEADER_SIZE, TABLE_OFFSET_AT)
  let offset = tables.length
  for (const [index, { name, size }] of resources.entries()) {
    checkPackable(name, profile)
    const { resref, extension } = splitResourceName(name)
    const at = HEADER_SIZE + index * ENTRY_SIZE
    tables.write(resref, at, NAME_WIDTH, 'latin1')
    const words = [profile.resourceTypes.get(extension) as number, index, offset, size]
    for (const [position, word] of words.entries()) tables.writeUInt32LE(word, at + NAME_WIDTH + position * 4)
    offset += size
  }
  sink.write(tables)
  for (const resource of resources) sink.copy(resource)
}
