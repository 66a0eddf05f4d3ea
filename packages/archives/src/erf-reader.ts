import { DEFAULT_GAME, type GameProfile, gameProfile, splitResourceName } from '@modbuild/games'
import { ErfHeader, type ErfVersion, EXTENT_SIZE, isErfVersion, KEY, NAME_WIDTH, RIM, V2 } from './erf-format.ts'
import {
  type ByteSource,
  corrupt,
  memberName,
  notAnArchive,
  readResref,
  readSection,
  safeFileName,
  truncated,
  unsupported,
} from './source.ts'

const MOST_DESCRIPTIONS = 512

export interface Erf {
  /** The tag is `MOD`, `HAK`, `ERF` or the like, without padding. NWN2's exports leave it blank. */
  readonly tag: string
  readonly version: ErfVersion | 'V2.0'
  /** The type ids of this game gave the members their extensions. */
  readonly profile: GameProfile
  /** A RIM has no date. */
  readonly year?: number
  /** The first day of the year is 0. */
  readonly dayOfYear?: number
  readonly descriptions: readonly ErfDescription[]
  /** The members are in the file's order. A name may repeat. */
  readonly members: readonly ErfMember[]
}

export interface ErfDescription {
  /** This is the language's id times two, plus one for the feminine form. */
  readonly language: number
  readonly text: Buffer
}

export interface ErfMember {
  /** The name is in lower case, has its extension, and is safe as a file name. */
  readonly name: string
  /** ERF V2.0 stores no type, so there it is known only for the extensions that older games have. */
  readonly type?: number
  readonly offset: number
  readonly size: number
}

/**
 * Reads the tables of an ERF or a RIM, and none of its content. With no profile, a RIM means KotOR, V2.0 Dragon Age,
 * 32-byte names NWN2 and anything else NWN:EE.
 */
export function readErf(source: ByteSource, game?: GameProfile): Erf {
  const start = source.read(0, 16)
  if (start.toString('latin1', 0, 8) === RIM.signature) return readRim(source, game)
  if (start.toString('utf16le') === V2.signature) return readErfV2(source, game)
  const { tag, version } = readSignature(source)
  const header = readSection(source, 0, ErfHeader.end, 'the header')
  const count = header.readUInt32LE(ErfHeader.memberCount)
  const keyOffset = header.readUInt32LE(ErfHeader.keyOffset)
  const extentOffset = header.readUInt32LE(ErfHeader.extentOffset)

  // NWN's premium modules say V1.1 and have the short names of V1.0. Only the room for the keys tells them apart.
  const room = extentOffset >= keyOffset ? extentOffset - keyOffset : Number.POSITIVE_INFINITY
  const width = room < count * (NAME_WIDTH[version] + KEY.end) ? NAME_WIDTH['V1.0'] : NAME_WIDTH[version]
  const keySize = width + KEY.end
  const keys = readSection(source, keyOffset, count * keySize, `the names of ${count} resources`)
  const extents = readSection(source, extentOffset, count * EXTENT_SIZE, `the places of ${count} resources`)
  if (count > 0 && (room < keys.length || Math.min(keyOffset, extentOffset) < ErfHeader.end)) {
    const cause = `the tables at bytes ${keyOffset} and ${extentOffset} overlap each other or the header`
    throw corrupt(source, ErfHeader.keyOffset, cause)
  }

  const profile = game ?? gameProfile(width === NAME_WIDTH['V1.1'] ? 'nwn2' : DEFAULT_GAME)
  const members: ErfMember[] = []
  for (let index = 0; index < count; index++) {
    const type = keys.readUInt16LE(index * keySize + width + KEY.typeAt)
    const name = memberName(readResref(keys, index * keySize, width), type, profile)
    const offset = extents.readUInt32LE(index * EXTENT_SIZE)
    const size = extents.readUInt32LE(index * EXTENT_SIZE + 4)
    members.push(checkExtent(source, { name, type, offset, size }, extentOffset + index * EXTENT_SIZE, ErfHeader.end))
  }

  const year = 1900 + header.readUInt32LE(ErfHeader.yearsSince1900)
  const dayOfYear = header.readUInt32LE(ErfHeader.dayOfYear)
  return { tag, version, profile, year, dayOfYear, descriptions: readDescriptions(source, header), members }
}

export function readErfMember(source: ByteSource, member: ErfMember): Buffer {
  return readSection(source, member.offset, member.size, `"${member.name}"`)
}

/** These other formats also say V1.0 or V1.1. Any other tag is accepted, since nasher makes it from the extension. */
const FOREIGN_TAG = /^(BIFF|(RIM|KEY|SSF|NCS|NDB|LTR|BWM|LIP) )/

function readSignature(source: ByteSource): { tag: string; version: ErfVersion } {
  const bytes = readSection(source, 0, 8, 'the signature')
  const tag = bytes.toString('latin1', 0, 4)
  const version = bytes.toString('latin1', 4, 8)
  if (isErfVersion(version) && /^[\x20-\x7e]+$/.test(tag) && !FOREIGN_TAG.test(tag)) return { tag: tag.trim(), version }

  const wide = source.read(0, 16).toString('utf16le')
  const newer = /^ERF V\d\.\d$/.test(wide) ? wide : 'a newer ERF'
  const other = version === 'E1.0' ? 'a compressed ERF (E1.0)' : wide.startsWith('ERF ') ? newer : undefined
  if (!other) throw notAnArchive(source, 'ERF archive', 'the like of "MOD V1.0"')
  throw unsupported(source, `At byte 0: this is ${other}, and only RIM and ERF V1.0, V1.1 and V2.0 can be read`)
}

function readDescriptions(source: ByteSource, header: Buffer): ErfDescription[] {
  const count = header.readUInt32LE(ErfHeader.descriptionCount)
  let offset = header.readUInt32LE(ErfHeader.descriptionOffset)
  // Real files have an offset of 0 where there is no description.
  if (count === 0 || offset === 0) return []
  if (count > MOST_DESCRIPTIONS) {
    throw corrupt(source, ErfHeader.descriptionCount, `${count} descriptions are more than there are languages`)
  }
  // The header's total size is not used: tools disagree on what it counts.
  const descriptions: ErfDescription[] = []
  for (let index = 0; index < count; index++) {
    const head = readSection(source, offset, 8, 'a description')
    const text = readSection(source, offset + 8, head.readUInt32LE(4), 'the text of a description')
    descriptions.push({ language: head.readUInt32LE(0), text })
    offset += 8 + text.length
  }
  return descriptions
}

/** Reads an archive of KotOR or Jade Empire. It has no date and no description. */
function readRim(source: ByteSource, profile: GameProfile = gameProfile('kotor')): Erf {
  const header = readSection(source, 0, RIM.tableAt + 4, 'the header')
  const count = header.readUInt32LE(RIM.countAt)
  // Some of the games' own files leave the offset at 0.
  const start = header.readUInt32LE(RIM.tableAt) || RIM.headerSize
  if (start < header.length) throw corrupt(source, RIM.tableAt, 'the table is said to start inside the header')
  const table = readSection(source, start, count * RIM.entrySize, `the table of ${count} resources`)
  const members: ErfMember[] = []
  for (let at = 0; at < table.length; at += RIM.entrySize) {
    const type = table.readUInt32LE(at + 16)
    const name = memberName(readResref(table, at, RIM.nameWidth), type, profile)
    const member = { name, type, offset: table.readUInt32LE(at + 24), size: table.readUInt32LE(at + 28) }
    members.push(checkExtent(source, member, start + at + 24, start))
  }
  return { tag: 'RIM', version: 'V1.0', profile, descriptions: [], members }
}

/** Reads an archive of Dragon Age: Origins, even a `.rim`. It holds whole file names, and no type ids. */
function readErfV2(source: ByteSource, profile: GameProfile = gameProfile('dragonage')): Erf {
  const header = readSection(source, 0, V2.headerSize, 'the header')
  const count = header.readUInt32LE(16)
  const table = readSection(source, V2.headerSize, count * V2.entrySize, `the table of ${count} resources`)
  const members: ErfMember[] = []
  for (let at = 0; at < table.length; at += V2.entrySize) {
    const name = safeFileName(table.toString('utf16le', at, at + V2.nameBytes).split('\0', 1)[0])
    const type = profile.resourceTypes.get(splitResourceName(name).extension)
    const [offset, size] = [table.readUInt32LE(at + V2.nameBytes), table.readUInt32LE(at + V2.nameBytes + 4)]
    const member = { name, ...(type !== undefined && { type }), offset, size }
    members.push(checkExtent(source, member, V2.headerSize + at + V2.nameBytes, V2.headerSize))
  }
  const date = { year: 1900 + header.readUInt32LE(20), dayOfYear: header.readUInt32LE(24) }
  return { tag: 'ERF', version: 'V2.0', profile, ...date, descriptions: [], members }
}

/** Checks that a member lies between the header and the end of the file. `entry` is the offset of its table entry. */
function checkExtent(source: ByteSource, member: ErfMember, entry: number, headerSize: number): ErfMember {
  const { name, offset, size } = member
  if (size > 0 && offset + size > source.size) throw truncated(source, offset, size, `"${name}"`)
  if (size > 0 && offset < headerSize) throw corrupt(source, entry, `"${name}" is said to start inside the header`)
  return member
}
