import { InputError } from '@modbuild/contract'
import { isGff4 } from '@modbuild/gff/v4'
import { asBuffer, ByteReader, ByteWriter } from '@modbuild/io'
import { readDragonAge, writeDragonAge } from './dragon-age.ts'
import { FLAGS, isInUse, NONE, type Tlk, type TlkEntry } from './model.ts'

const V3 = { header: 20, entry: 40 } as const
const V4 = { header: 32, entry: 10 } as const
export const SOUND_LIMIT = 16
/** Entries may share text, so a small file could stand for any amount. The games' own tables hold about 20 MB. */
const TEXT_LIMIT = 400 * 1024 * 1024

export function readTlk(bytes: Uint8Array): Tlk {
  if (isGff4(bytes)) return readDragonAge(bytes)
  const reader = new ByteReader(bytes, 'tlk')
  const signature = reader.latin1(8, 'the signature')
  if (signature !== 'TLK V3.0' && signature !== 'TLK V4.0') {
    throw new InputError('tlk/not-tlk', 'The file does not start with "TLK V3.0" or "TLK V4.0"')
  }
  const version = signature === 'TLK V3.0' ? 'V3.0' : 'V4.0'
  const language = reader.u32('the language')
  const count = reader.u32('the entry count')
  const offset = reader.u32('an offset')
  const table =
    version === 'V3.0'
      ? reader.section(V3.header, count * V3.entry, 'the table of entries')
      : reader.section(offset, count * V4.entry, 'the table of entries')
  let total = 0
  const textAt = (start: number, size: number, id: number): string => {
    if (size === 0) return ''
    const text = reader.seek(start).latin1(size, `the text of entry ${id}`)
    total += size
    if (total > TEXT_LIMIT) throw new InputError('tlk/too-large', 'The entries hold over 400 MB of text')
    return text
  }

  const readV3 = (id: number): TlkEntry => {
    const flags = table.u32('the flags')
    const sound = table.padded(SOUND_LIMIT, 'a sound') || undefined
    const volumeVariance = table.u32('a variance') || undefined
    const pitchVariance = table.u32('a variance') || undefined
    const text = textAt(offset + table.u32('an offset'), table.u32('a length'), id)
    return { id, text, sound, soundLen: table.f32('a length') || undefined, volumeVariance, pitchVariance, flags }
  }
  const readV4 = (id: number): TlkEntry => {
    const soundId = table.u32('a sound')
    const text = textAt(table.u32('an offset'), table.u16('a length'), id)
    return { id, text, soundId: soundId === NONE ? undefined : soundId }
  }
  const entries: TlkEntry[] = []
  for (let id = 0; id < count; id++) {
    const entry = version === 'V3.0' ? readV3(id) : readV4(id)
    if (isInUse(entry, version)) entries.push(entry)
  }
  return { version, language, entries }
}

/** Gives the number of entries of a V3.0 or V4.0 table, with the blank ones at its end. */
export function tlkSize(bytes: Uint8Array): number {
  const { version, entries } = readTlk(bytes)
  return version === 'V0.2' ? entries.length : new ByteReader(bytes, 'tlk').seek(12).u32('the entry count')
}

/** Lays entries, in order of id, over a V3.0 table. Its other entries stay as they are stored, with their flags. */
export function extendTlk(bytes: Uint8Array, entries: readonly TlkEntry[]): Buffer {
  const { version } = readTlk(bytes)
  if (version !== 'V3.0')
    throw new InputError('tlk/version', `Entries cannot be added to a table of version ${version}`)
  const old = asBuffer(bytes)
  const [oldCount, oldStart] = [old.readUInt32LE(12), old.readUInt32LE(16)]
  const count = Math.max(oldCount, (entries.at(-1)?.id ?? -1) + 1)
  const table = Buffer.alloc(V3.header + count * V3.entry)
  old.copy(table, 0, 0, V3.header + oldCount * V3.entry)
  table.writeUInt32LE(count, 12)
  table.writeUInt32LE(table.length, 16)
  const texts = [old.subarray(oldStart)]
  let offset = texts[0].length
  for (const entry of entries) {
    const record = addV3(new ByteWriter(V3.entry), entry, offset).toBuffer()
    record.copy(table, V3.header + entry.id * V3.entry)
    texts.push(Buffer.from(entry.text, 'latin1'))
    offset += entry.text.length
  }
  return Buffer.concat([table, ...texts])
}

function addV3(out: ByteWriter, entry: TlkEntry, offset: number): ByteWriter {
  const { text, sound = '', soundLen = 0, volumeVariance = 0, pitchVariance = 0 } = entry
  out.u32((text ? FLAGS.text : 0) | (sound ? FLAGS.sound | FLAGS.soundLen : 0)).padded(sound, SOUND_LIMIT)
  return out.u32(volumeVariance).u32(pitchVariance).u32(offset).u32(text.length).f32(soundLen)
}

/** V3.0 is laid out as nwn_tlk does it, down to the one blank entry of an empty table. */
export function writeTlk(tlk: Tlk): Buffer {
  const { version, language, entries } = tlk
  if (version === 'V0.2') return writeDragonAge(tlk)
  const count = (entries.at(-1)?.id ?? 0) + 1
  const layout = version === 'V3.0' ? V3 : V4
  const textStart = layout.header + count * layout.entry
  const size = entries.reduce((sum: number, { text }: TlkEntry): number => sum + text.length, textStart)
  const out = new ByteWriter(size).latin1(`TLK ${version}`).u32(language).u32(count)
  if (version === 'V3.0') out.u32(textStart)
  else out.u32(V4.header).u32(textStart).zeros(8)

  let offset = 0
  let next = 0
  const addV4 = (soundId: number, length: number): void => {
    const start = textStart + offset
    out.u32(soundId).u32(start).u16(length)
  }
  const skipTo = (id: number): void => {
    if (version === 'V3.0') out.zeros((id - next) * V3.entry)
    else for (; next < id; next++) addV4(NONE, 0)
    next = id + 1
  }
  for (const entry of entries) {
    const { id, text, soundId = NONE } = entry
    skipTo(id)
    if (version === 'V3.0') addV3(out, entry, offset)
    else addV4(soundId, text.length)
    offset += text.length
  }
  skipTo(count)
  for (const { text } of entries) out.latin1(text)
  return out.toBuffer()
}
