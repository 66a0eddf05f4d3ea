import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ByteReader } from '../src/byte-reader.ts'
import { ByteWriter } from '../src/byte-writer.ts'

const kinds = {
  u8: fc.nat(255),
  u16: fc.nat(65535),
  u32: fc.nat(2 ** 32 - 1),
  i32: fc.integer(),
  u64: fc.bigInt(0n, 2n ** 64n - 1n),
  i64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  f32: fc.float(),
  f64: fc.double(),
}

test('what is written is read back, however often the writer grows', () => {
  const item = fc.oneof(...Object.entries(kinds).map(([kind, value]) => fc.tuple(fc.constant(kind), value)))
  fc.assert(
    fc.property(fc.array(item), (items) => {
      const writer = new ByteWriter(1)
      for (const [kind, value] of items) writer[kind](value)
      const reader = new ByteReader(writer.toBuffer())
      for (const [kind, value] of items) expect(reader[kind]('a value')).toBe(value)
      expect(reader.remaining).toBe(0)
    }),
    { seed: 1 },
  )
})

test('names, raw bytes and patches', () => {
  const writer = new ByteWriter(2).u32(0).padded('ab', 4).latin1('\xe9').bytes(Uint8Array.of(7)).patchU32(0, 258)
  expect([...writer.toBuffer()]).toEqual([2, 1, 0, 0, 97, 98, 0, 0, 0xe9, 7])
  const reader = new ByteReader(writer.toBuffer()).skip(4, 'a count')
  expect([reader.padded(4, 'a name'), reader.latin1(1, 'text'), ...reader.bytes(1, 'data')]).toEqual(['ab', 'é', 7])
  expect(() => writer.padded('abc', 2)).toThrow(RangeError)
})

test('a read past the end names the offset in the file and the thing read', () => {
  const reader = new ByteReader(new Uint8Array(20), 'erf')
  expect(() => reader.seek(18).u32('the count')).toThrow(
    expect.objectContaining({
      code: 'erf/truncated',
      message: 'At byte 18: the count needs 4 bytes, but the file ends at byte 20',
    }),
  )
  expect(() => reader.section(8, 4, 'the key table').seek(4).u8('a key')).toThrow(
    'At byte 12: a key needs 1 byte, but the key table ends at byte 12',
  )
  expect(() => reader.section(8, 2 ** 40, 'a table')).toThrow('At byte 8')
  expect(() => reader.seek(0).bytes(-1, 'data')).toThrow('At byte 0')
})
