import { InputError } from '@modbuild/contract'
import { DEFAULT_GAME, type GameProfile, gameProfile } from '@modbuild/games'
import {
  ERF_HEADER_SIZE,
  ErfHeader,
  type ErfVersion,
  EXTENT_SIZE,
  isErfVersion,
  KEY_TAIL,
  KEY_TYPE,
  NAME_WIDTH,
} from './erf-format.ts'
import { ERF_V2_SIGNATURE, readErfV2 } from './erf-v2.ts'
import { checkExtent } from './extents.ts'
import { memberName, readResref } from './member-name.ts'
import { RIM_SIGNATURE, readRim } from './rim.ts'
import { type ByteSource, corrupt, quoteSignature, readSection } from './source.ts'

export interface Erf {
  /** `MOD`, `HAK`, `ERF`… without padding. NWN2's exports leave it blank. */
  readonly tag: string
  readonly version: ErfVersion | 'V2.0'
  /** Whose type ids gave the members their extensions. */
  readonly profile: GameProfile
  /** A RIM has no date. */
  readonly year?: number
  /** From 0. */
  readonly dayOfYear?: number
  readonly descriptions: readonly ErfDescription[]
  /** In the file's order. A name may repeat. */
  readonly members: readonly ErfMember[]
}

export interface ErfDescription {
  /** The language's id times two, plus one if feminine. */
  readonly language: number
  readonly text: Buffer
}

export interface ErfMember {
  /** Lower case, with its extension, and safe as a file name. */
  readonly name: string
  /** ERF V2.0 stores none, so there it is known only for the extensions that older games have. */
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
  if (start.toString('latin1', 0, 8) === RIM_SIGNATURE) return readRim(source, game)
  if (start.toString('utf16le') === ERF_V2_SIGNATURE) return readErfV2(source, game)
  const { tag, version } = readSignature(source)
  const header = readSection(source, 0, ERF_HEADER_SIZE, 'the header')
  const count = header.readUInt32LE(ErfHeader.memberCount)
  const keyOffset = header.readUInt32LE(ErfHeader.keyOffset)
  const extentOffset = header.readUInt32LE(ErfHeader.extentOffset)

  // NWN's premium modules say V1.1 and have the short names of V1.0. Only the room for the keys tells them apart.
  const room = extentOffset >= keyOffset ? extentOffset - keyOffset : Number.POSITIVE_INFINITY
  const width = room < count * (NAME_WIDTH[version] + KEY_TAIL) ? NAME_WIDTH['V1.0'] : NAME_WIDTH[version]
  const keySize = width + KEY_TAIL
  const keys = readSection(source, keyOffset, count * keySize, `the names of ${count} resources`)
  const extents = readSection(source, extentOffset, count * EXTENT_SIZE, `the places of ${count} resources`)
  if (count > 0 && (room < keys.length || Math.min(keyOffset, extentOffset) < ERF_HEADER_SIZE)) {
    throw corrupt(
      source,
      ErfHeader.keyOffset,
      `the tables at bytes ${keyOffset} and ${extentOffset} overlap each other or the header`,
    )
  }

  const profile = game ?? gameProfile(width === NAME_WIDTH['V1.1'] ? 'nwn2' : DEFAULT_GAME)
  const members: ErfMember[] = []
  for (let index = 0; index < count; index++) {
    const type = keys.readUInt16LE(index * keySize + width + KEY_TYPE)
    const name = memberName(readResref(keys, index * keySize, width), type, profile)
    const offset = extents.readUInt32LE(index * EXTENT_SIZE)
    const size = extents.readUInt32LE(index * EXTENT_SIZE + 4)
    members.push(checkExtent(source, { name, type, offset, size }, extentOffset + index * EXTENT_SIZE, ERF_HEADER_SIZE))
  }

  return {
    tag,
    version,
    profile,
    year: 1900 + header.readUInt32LE(ErfHeader.yearsSince1900),
    dayOfYear: header.readUInt32LE(ErfHeader.dayOfYear),
    descriptions: readDescriptions(source, header),
    members,
  }
}

export function readErfMember(source: ByteSource, member: ErfMember): Buffer {
  return readSection(source, member.offset, member.size, `"${member.name}"`)
}

/** Tags of other formats that also say V1.0 or V1.1. Any other tag is taken: nasher makes it from the extension. */
const FOREIGN_TAGS: ReadonlySet<string> = new Set([
  'RIM ',
  'KEY ',
  'BIFF',
  'SSF ',
  'NCS ',
  'NDB ',
  'LTR ',
  'BWM ',
  'LIP ',
])

function readSignature(source: ByteSource): { tag: string; version: ErfVersion } {
  const bytes = readSection(source, 0, 8, 'the signature')
  const tag = bytes.toString('latin1', 0, 4)
  const version = bytes.toString('latin1', 4, 8)
  if (isErfVersion(version) && /^[\x20-\x7e]+$/.test(tag) && !FOREIGN_TAGS.has(tag)) return { tag: tag.trim(), version }

  const wide = source.read(0, 16).toString('utf16le')
  const newer = /^ERF V\d\.\d$/.test(wide) ? wide : 'a newer ERF'
  const other = version === 'E1.0' ? 'a compressed ERF (E1.0)' : wide.startsWith('ERF ') ? newer : undefined
  if (other) {
    const message = `At byte 0: this is ${other}, and only RIM and ERF V1.0, V1.1 and V2.0 can be read`
    throw new InputError('archive/unsupported', message, { file: source.name })
  }
  const message = `At byte 0: this is no ERF archive; it starts with ${quoteSignature(bytes)}, not with the like of "MOD V1.0"`
  throw new InputError('archive/not-an-archive', message, { file: source.name })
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

const MOST_DESCRIPTIONS = 512
