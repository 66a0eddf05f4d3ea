import { InputError } from '@modbuild/contract'
import { asBuffer, ByteReader, ByteWriter, decodeExactly } from '@modbuild/io'
import { BLANK, type Column, checkSize, type Row, type Table } from './model.ts'
import type { TableOptions } from './options.ts'

const SIGNATURE = '2DA V2.b\n'
const TAB = 9
const POOL_LIMIT = 0xffff

export function isBinaryTable(bytes: Uint8Array): boolean {
  return /^2DA[ \t]V2\.b/.test(asBuffer(bytes).toString('latin1', 0, 8))
}

export function readBinary(bytes: Uint8Array, { encoding, fallback }: TableOptions): Table {
  const reader = new ByteReader(bytes, '2da').skip(SIGNATURE.length, 'the signature')
  const textUpTo = (end: number, what: string): string => {
    const found = bytes.indexOf(end, reader.position)
    const raw = reader.bytes((found < 0 ? Math.max(bytes.length, reader.position) : found) - reader.position + 1, what)
    return decodeExactly(encoding, raw.subarray(0, -1)) ?? fallback.decode(raw.subarray(0, -1))
  }

  const names = textUpTo(0, 'the column names').split('\t')
  if (names.at(-1) === '') names.pop()
  const count = reader.u32('the row count')
  const labels: string[] = []
  while (labels.length < count) labels.push(textUpTo(TAB, "a row's label"))
  checkSize(count, names.length)
  const offsets = reader.section(reader.position, count * names.length * 2, 'the table of cells')
  // The pool's size follows the offsets, and is 0 in some real files.
  const pool = reader.position + offsets.length + 2
  const known = new Map<number, string>()
  const nextCell = (): string => {
    const offset = offsets.u16('a cell')
    let cell = known.get(offset)
    if (cell === undefined) {
      reader.seek(pool + offset)
      cell = textUpTo(0, "a cell's text")
      known.set(offset, cell)
    }
    return cell === BLANK ? '' : cell
  }
  return {
    columns: names.map((name: string): Column => ({ name })),
    rows: labels.map((label: string): Row => ({ label, cells: names.map(nextCell) })),
  }
}

export function writeBinary({ columns, rows, defaultValue }: Table, { encoding }: TableOptions): Buffer {
  if (defaultValue) throw new InputError('2da/cannot-hold', 'A binary 2DA has no place for a DEFAULT value')
  const out = new ByteWriter().latin1(SIGNATURE)
  for (const { name } of columns) out.bytes(encoding.encode(name)).u8(TAB)
  out.u8(0).u32(rows.length)
  for (const { label } of rows) out.bytes(encoding.encode(label)).u8(TAB)
  const pool = new ByteWriter()
  const offsets = new Map<string, number>()
  for (const [index, { cells }] of rows.entries()) {
    for (const cell of cells) {
      if (!offsets.has(cell)) {
        offsets.set(cell, pool.length)
        pool.bytes(encoding.encode(cell)).u8(0)
      }
      if (pool.length > POOL_LIMIT) {
        const message = `A binary 2DA holds 64 KiB of different cells, and row ${index} passes that`
        throw new InputError('2da/cannot-hold', message)
      }
      out.u16(offsets.get(cell) as number)
    }
  }
  return out.u16(pool.length).bytes(pool.toBuffer()).toBuffer()
}
