import { crc32 } from 'node:zlib'
import { InputError } from '@modbuild/contract'
import { asBuffer, ByteReader } from '@modbuild/io'
import { GR2_START } from '../model.ts'
import { expandOodle1 } from './oodle1.ts'

const VERSION = 6
/** The version stands here, and the table of sections is placed from here. */
const HEADER_AT = 32
const SECTION_HEADER_SIZE = 44
const POINTER_SIZE = 12
const COMPRESSION = { none: 0, oodle1: 2 } as const
/** Real files have 6 or 8. */
const MAX_SECTIONS = 64
/** Real skeletons and animations expand to well under one megabyte. */
const MAX_EXPANDED_SIZE = 32 * 1024 ** 2
const MAX_POINTERS = 1_000_000

/** This is a place in the expanded data. */
export interface Address {
  readonly section: number
  readonly offset: number
}

interface Section {
  readonly data: ByteReader
  /** The data has only room for pointers. Their values are in this table, by the offset of each. */
  readonly pointers: ReadonlyMap<number, Address>
}

export function badData(fault: string): InputError {
  return new InputError('gr2/bad-data', fault, { hint: 'The file is damaged.' })
}

function readAddress(data: ByteReader): Address {
  return { section: data.u32('an address'), offset: data.u32('an address') }
}

/** A Granny file is a few sections of data, with pointers between them. */
export class Container {
  readonly root: { readonly type: Address; readonly object: Address }
  readonly isCompressed: boolean
  /** Says whether the content has the checksum that the header gives. */
  readonly isIntact: boolean
  readonly #sections: Section[]

  constructor(bytes: Uint8Array) {
    const file = new ByteReader(bytes, 'gr2')
    if (file.latin1(GR2_START.length, 'the signature') !== GR2_START) {
      throw file.error('not-nwn2', 'the file does not start as the Granny files of NWN2 do', 0)
    }
    const version = file.seek(HEADER_AT).u32('the version')
    if (version !== VERSION)
      throw file.error('not-nwn2', `the version is ${version}, and NWN2 has ${VERSION}`, HEADER_AT)
    const [size, checksum, tableAt, count] = [0, 1, 2, 3].map(() => file.u32('the header'))
    this.root = { type: readAddress(file), object: readAddress(file) }
    file.section(0, size, 'the content')
    if (count > MAX_SECTIONS) throw file.error('too-large', `there are over ${MAX_SECTIONS} sections`, HEADER_AT + 16)
    const table = file.section(HEADER_AT + tableAt, count * SECTION_HEADER_SIZE, 'the table of sections')
    const headers = Array.from({ length: count }, () => readSectionHeader(table))
    if (headers.reduce((sum, { ends }) => sum + ends[2], 0) > MAX_EXPANDED_SIZE) {
      throw table.error('too-large', `the sections expand to over ${MAX_EXPANDED_SIZE / 1024 ** 2} MB`, 0)
    }
    if (headers.reduce((sum, { pointerCount }) => sum + pointerCount, 0) > MAX_POINTERS) {
      throw table.error('too-large', `there are over ${MAX_POINTERS} pointers`, 0)
    }
    this.isCompressed = headers.some(({ isCompressed }) => isCompressed)
    this.isIntact = crc32(asBuffer(bytes).subarray(HEADER_AT + tableAt, size)) === checksum
    this.#sections = headers.map((header) => readSection(file, header))
  }

  /** Gives a reader that stands at the address, and has at least `size` bytes left. */
  at({ section, offset }: Address, size: number): ByteReader {
    const data = this.#sections[section]?.data
    if (!data || offset + size > data.length)
      throw badData(`Something at byte ${offset} of section ${section} does not fit there`)
    return data.seek(offset)
  }

  /** Gives where the pointer at this address leads, unless it is null. */
  follow({ section, offset }: Address): Address | undefined {
    return this.#sections[section]?.pointers.get(offset)
  }
}

interface SectionHeader {
  readonly isCompressed: boolean
  readonly at: number
  readonly size: number
  /** These are the ends of its three streams once it is expanded. */
  readonly ends: readonly [number, number, number]
  readonly pointersAt: number
  readonly pointerCount: number
}

function readSectionHeader(table: ByteReader): SectionHeader {
  const start = table.position
  const fields = Array.from({ length: SECTION_HEADER_SIZE / 4 }, () => table.u32('a section'))
  const [compression, at, size, expandedSize, , first, second, pointersAt, pointerCount] = fields
  const isCompressed = compression !== COMPRESSION.none && expandedSize > 0
  if (isCompressed && compression !== COMPRESSION.oodle1) {
    throw table.error('not-nwn2', `a section has compression ${compression}, and only Oodle1 is read`, start)
  }
  return { isCompressed, at, size, ends: [first, second, expandedSize], pointersAt, pointerCount }
}

function readSection(
  file: ByteReader,
  { isCompressed, at, size, ends, pointersAt, pointerCount }: SectionHeader,
): Section {
  const pointers = new Map<number, Address>()
  file.seek(pointersAt)
  if (pointerCount > 0) file.section(pointersAt, pointerCount * POINTER_SIZE, 'the table of pointers')
  for (let left = pointerCount; left > 0; left--) pointers.set(file.u32('a pointer'), readAddress(file))
  if (ends[2] === 0) return { data: new ByteReader(new Uint8Array()), pointers }
  const stored = file.seek(at).bytes(isCompressed ? size : ends[2], 'a section')
  return { data: new ByteReader(isCompressed ? expandOodle1(stored, ends) : stored, 'gr2'), pointers }
}
