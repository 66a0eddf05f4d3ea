import { once } from '@modbuild/contract'
import { type GameProfile, splitResourceName } from '@modbuild/games'
import {
  type ByteSource,
  corrupt,
  memberName,
  notAnArchive,
  readResref,
  readSection,
  truncated,
  unsupported,
} from './source.ts'

export interface KeyEntry {
  /** The name is in lower case, has its extension, and is safe as a file name. */
  readonly name: string
  readonly type: number
  /** `bif` is an index into {@link Key.bifs}, and `position` an index into that BIF's table. */
  readonly bif: number
  readonly position: number
}

export interface Key {
  /** These paths are relative to the game's folder, and use `/`. */
  readonly bifs: readonly string[]
  readonly count: number
  entry(index: number): KeyEntry
  /** Takes a lower-case name with its extension. Of two entries with one name, the later wins. */
  find(name: string): KeyEntry | undefined
}

const HEADER_SIZE = 64
const BIF_RECORD_SIZE = 12
const NAME_WIDTH = 16
const ENTRY_SIZE = 22
const ENTRY_ID = 18
/** An entry's id has the BIF in its top 12 bits and the position in the rest. */
const POSITION_BITS = 20
const MOST_BIFS = 2 ** (32 - POSITION_BITS)

export function readKey(source: ByteSource, profile: GameProfile): Key {
  const signature = readSection(source, 0, 8, 'the signature').toString('latin1')
  if (signature === 'KEY V1.1')
    throw unsupported(source, "At byte 4: this is The Witcher's KEY V1.1, and only V1 can be read")
  if (signature !== 'KEY V1  ') throw notAnArchive(source, 'KEY file', '"KEY V1  "')
  const header = readSection(source, 0, HEADER_SIZE, 'the header')
  const bifs = readBifNames(source, header.readUInt32LE(8), header.readUInt32LE(16))
  const count = header.readUInt32LE(12)
  const tableOffset = header.readUInt32LE(20)
  const table = readSection(source, tableOffset, count * ENTRY_SIZE, `the table of ${count} resources`)

  const entry = (index: number): KeyEntry => {
    const at = index * ENTRY_SIZE
    const type = table.readUInt16LE(at + NAME_WIDTH)
    const name = memberName(readResref(table, at, NAME_WIDTH), type, profile)
    const id = table.readUInt32LE(at + ENTRY_ID)
    const bif = id >>> POSITION_BITS
    if (bif >= bifs.length) {
      const cause = `"${name}" is said to be in BIF ${bif}, but only ${bifs.length} are listed`
      throw corrupt(source, tableOffset + at + ENTRY_ID, cause)
    }
    return { name, type, bif, position: id % 2 ** POSITION_BITS }
  }

  const chains = once((): Chains => chainEntries(table, count))
  const find = (name: string): KeyEntry | undefined => {
    const { resref, extension } = splitResourceName(name)
    const type = profile.resourceTypes.get(extension)
    if (type === undefined || resref.length > NAME_WIDTH) return undefined
    const probe = Buffer.alloc(ENTRY_SIZE)
    probe.write(resref, 'latin1')
    probe.writeUInt16LE(type, NAME_WIDTH)
    const { first, next, mask } = chains()
    for (let link = first[hashEntry(probe, 0) & mask]; link !== 0; link = next[link - 1]) {
      const candidate = entry(link - 1)
      if (candidate.name === name) return candidate
    }
    return undefined
  }

  return { bifs, count, entry, find }
}

function readBifNames(source: ByteSource, count: number, offset: number): string[] {
  if (count > MOST_BIFS) throw corrupt(source, 8, `${count} BIF files are listed, and a KEY can index ${MOST_BIFS}`)
  const records = readSection(source, offset, count * BIF_RECORD_SIZE, `the list of ${count} BIF files`)
  return Array.from({ length: count }, (_, index) => {
    const at = index * BIF_RECORD_SIZE
    const [start, size] = [records.readUInt32LE(at + 4), records.readUInt16LE(at + 8)]
    const name = readSection(source, start, size, 'the name of a BIF file')
    return readResref(name, 0, name.length).replaceAll('\\', '/')
  })
}

/**
 * This hash table is over the raw entries. The game has 100,000, of which each thread asks for a few dozen, so
 * no string is made for the rest. Links are entry numbers from 1; 0 ends a chain.
 */
interface Chains {
  readonly mask: number
  readonly first: Uint32Array
  readonly next: Uint32Array
}

function chainEntries(table: Buffer, count: number): Chains {
  const mask = 2 ** Math.ceil(Math.log2(count + 1)) - 1
  const first = new Uint32Array(mask + 1)
  const next = new Uint32Array(count)
  for (let index = 0; index < count; index++) {
    const slot = hashEntry(table, index * ENTRY_SIZE) & mask
    next[index] = first[slot]
    first[slot] = index + 1
  }
  return { mask, first, next }
}

/** Hashes the type and the name with FNV-1a. Setting bit 5 of each byte makes it ignore letter case. */
function hashEntry(table: Buffer, at: number): number {
  let hash = table[at + NAME_WIDTH] ^ 0x811c9dc5
  for (let index = at; index < at + NAME_WIDTH && table[index] !== 0; index++) {
    hash = Math.imul(hash ^ (table[index] | 0x20), 0x01000193)
  }
  return hash ^ (hash >>> 15)
}

export interface BifEntry {
  readonly type: number
  readonly offset: number
  readonly size: number
}

/** A BIF holds resources without names. A KEY file has the names. */
export interface Bif {
  readonly count: number
  /** Takes a position from 0 to below `count`. The ids in the table are wrong in real files, and are not used. */
  entry(position: number): BifEntry
}

const BIF_HEADER_SIZE = 20
const BIF_ENTRY_SIZE = 16

export function readBif(source: ByteSource): Bif {
  const header = readSection(source, 0, BIF_HEADER_SIZE, 'the header')
  if (header.toString('latin1', 0, 8) !== 'BIFFV1  ') throw notAnArchive(source, 'BIF V1 file', '"BIFFV1  "')
  const count = header.readUInt32LE(8)
  const table = readSection(source, header.readUInt32LE(16), count * BIF_ENTRY_SIZE, `the table of ${count} resources`)
  return {
    count,
    entry(position: number): BifEntry {
      const at = position * BIF_ENTRY_SIZE
      const offset = table.readUInt32LE(at + 4)
      const size = table.readUInt32LE(at + 8)
      if (size > 0 && offset + size > source.size) throw truncated(source, offset, size, `resource ${position}`)
      return { type: table.readUInt32LE(at + 12), offset, size }
    },
  }
}
