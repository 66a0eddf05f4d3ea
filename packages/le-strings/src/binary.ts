import { InputError } from '@modbuild/contract'
import type { SaintsRowTraits } from '@modbuild/games'
import { ByteReader, ByteWriter } from '@modbuild/io'

const MAGIC = 0xa84c7f73
const HEADER_SIZE = 12
const EMPTY_BUCKET = 0xffffffff

export type ByteOrder = SaintsRowTraits['byteOrder']

export interface StringRecord {
  readonly hash: number
  /** Holds the stored 16-bit units. Those above 0xFF may be font slots; see `charlist.ts`. */
  readonly units: string
}

export interface StringTable {
  readonly byteOrder: ByteOrder
  readonly buckets: number
  /** The records are in the file's order, which is that of the source that it was built from. */
  readonly records: readonly StringRecord[]
}

/**
 * The header does not give the records' byte order, but only one order puts each hash in its own bucket. `expected`
 * settles the rare table that is too small to tell.
 */
export function readStringTable(bytes: Uint8Array, expected?: ByteOrder): StringTable {
  const reader = new ByteReader(bytes, 'strings')
  if (reader.u32('the signature') !== MAGIC) throw reader.error('not-a-table', 'this is no le_strings file', 0)
  const version = reader.u16('the version')
  if (version !== 1) throw reader.error('unsupported', `the version is ${version}, and only 1 is known`, 4)
  const buckets = reader.u16('the bucket count')
  if (buckets === 0 || buckets & (buckets - 1))
    throw reader.error('corrupt', `${buckets} buckets is no power of two`, 6)
  const count = reader.u32('the string count')
  const directory = reader.section(HEADER_SIZE, buckets * 8, 'the buckets')
  const runs = Array.from({ length: buckets }, () => [directory.u32('a count'), directory.u32('an offset')])
  const listed = runs.reduce((sum, [size]) => sum + size, 0)
  if (listed !== count) {
    const hint = 'The file is damaged, or is from a remaster or a console, whose layouts are not read.'
    throw reader.error('corrupt', `the header counts ${count} strings, but the buckets hold ${listed}`, 8, hint)
  }
  reader.section(HEADER_SIZE + buckets * 8, count * 4, 'the offsets')

  const places: { offset: number; bucket: number }[] = []
  for (const [bucket, [size, start]] of runs.entries()) {
    reader.seek(start)
    for (let index = 0; index < size; index++) places.push({ offset: reader.u32('an offset'), bucket })
  }
  places.sort((a, b) => a.offset - b.offset)
  let end = 0
  const stored = places.map(({ offset }): Buffer => {
    // Refusing overlaps also keeps the work within the size of the file.
    if (offset < end) throw reader.error('corrupt', 'two strings overlap', offset)
    reader.seek(offset).skip(4, 'a hash')
    while (reader.u16('a character') !== 0);
    end = reader.position
    return reader.seek(offset).bytes(end - offset - 2, 'a string')
  })

  const hashIn = (record: Buffer, order: ByteOrder): number =>
    order === 'big' ? record.readUInt32BE() : record.readUInt32LE()
  const likelier = expected ?? (stored.some((record) => record[4] === 0) ? 'big' : 'little')
  const byteOrder = ([likelier, likelier === 'big' ? 'little' : 'big'] as const).find((order) =>
    stored.every((record, index) => hashIn(record, order) % buckets === places[index].bucket),
  )
  if (!byteOrder) throw reader.error('corrupt', 'in neither byte order is each string in its own bucket', HEADER_SIZE)
  const records = stored.map((record): StringRecord => {
    const text = record.subarray(4)
    return {
      hash: hashIn(record, byteOrder),
      units: (byteOrder === 'big' ? Buffer.from(text).swap16() : text).toString('utf16le'),
    }
  })
  return { byteOrder, buckets, records }
}

/** Lays the table out as the games' own builder did, so that their files come back byte for byte. */
export function writeStringTable(records: readonly StringRecord[], byteOrder: ByteOrder): Buffer {
  const count = [1024, 512, 256, 128, 64].find((size) => size <= records.length / 5) ?? 32
  const buckets = Array.from({ length: count }, (): number[] => [])
  const body = new ByteWriter()
  let run = HEADER_SIZE + count * 8
  const bodyStart = run + records.length * 4
  for (const { hash, units } of records) {
    if (units.includes('\0')) throw new InputError('strings/bad-character', 'A text cannot hold the character U+0000')
    buckets[hash % count].push(bodyStart + body.length)
    const record = Buffer.from(`\0\0${units}\0`, 'utf16le')
    if (byteOrder === 'big') record.swap16().writeUInt32BE(hash)
    else record.writeUInt32LE(hash)
    body.bytes(record)
  }
  const file = new ByteWriter(bodyStart + body.length).u32(MAGIC).u16(1).u16(count).u32(records.length)
  for (const { length } of buckets) {
    file.u32(length).u32(length === 0 ? EMPTY_BUCKET : run)
    run += length * 4
  }
  for (const offsets of buckets) for (const offset of offsets.reverse()) file.u32(offset)
  return file.bytes(body.toBuffer()).toBuffer()
}
