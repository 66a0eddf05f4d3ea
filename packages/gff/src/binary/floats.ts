import { type ByteReader, type ByteWriter, type ExactFloat, nanOf, USUAL_NAN_32, USUAL_NAN_64 } from '@modbuild/io'

export function readFloat(reader: ByteReader, what: string): ExactFloat {
  const value = reader.f32(what)
  return Number.isNaN(value) ? nanOf(BigInt(reader.seek(reader.position - 4).u32(what))) : value
}

export function readDouble(reader: ByteReader, what: string): ExactFloat {
  const value = reader.f64(what)
  return Number.isNaN(value) ? nanOf(reader.seek(reader.position - 8).u64(what)) : value
}

export function writeFloat(writer: ByteWriter, value: ExactFloat): void {
  if (typeof value === 'string') writer.u32(Number(value.slice(4, -1)))
  else if (Number.isNaN(value)) writer.u32(USUAL_NAN_32)
  else writer.f32(value)
}

export function writeDouble(writer: ByteWriter, value: ExactFloat): void {
  if (typeof value === 'string') writer.u64(BigInt(value.slice(4, -1)))
  else if (Number.isNaN(value)) writer.u64(USUAL_NAN_64)
  else writer.f64(value)
}
