import { TYPE_ID } from '@modbuild/gff'
import { ByteWriter } from '@modbuild/io'

const ENTRY_SIZE = 12

/**
 * Renumbers a GFF file of our own writing as nwn_nwsync_write numbers it: a field, and each run of indices, comes after
 * all that it holds and not before. Structs, labels and data stay where they are, and so do all values.
 */
export function inReferenceLayout(ours: Buffer): Buffer {
  const [structsAt, fieldsAt, , , runsAt, listsAt] = [8, 16, 24, 32, 40, 48].map((at) => ours.readUInt32LE(at))
  const words = (at: number, count: number): number[] =>
    Array.from({ length: count }, (_, index) => ours.readUInt32LE(at + index * 4))
  const file = Buffer.from(ours)
  const [fields, runs, lists] = [new ByteWriter(), new ByteWriter(), new ByteWriter()]
  const append = (table: ByteWriter, values: readonly number[]): number => {
    const start = table.length
    for (const value of values) table.u32(value)
    return start
  }
  const moveList = (offset: number): number => {
    const items = words(listsAt + offset + 4, ours.readUInt32LE(listsAt + offset))
    items.forEach(moveStruct)
    return append(lists, [items.length, ...items])
  }
  const moveField = (index: number): number => {
    const [type, label, value] = words(fieldsAt + index * ENTRY_SIZE, 3)
    if (type === TYPE_ID.struct) moveStruct(value)
    return append(fields, [type, label, type === TYPE_ID.list ? moveList(value) : value]) / ENTRY_SIZE
  }
  const moveStruct = (index: number): void => {
    const at = structsAt + index * ENTRY_SIZE
    const [, place, count] = words(at, 3)
    const moved = (count === 1 ? [place] : words(runsAt + place, count)).map(moveField)
    file.writeUInt32LE(count > 1 ? append(runs, moved) : (moved[0] ?? 0), at + 4)
  }
  moveStruct(0)
  fields.toBuffer().copy(file, fieldsAt)
  runs.toBuffer().copy(file, runsAt)
  lists.toBuffer().copy(file, listsAt)
  return file
}
