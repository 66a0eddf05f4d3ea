import type { FileParts } from '@modbuild/contract'
import { checkShape, damaged, type SoundLoop } from '../sound.ts'
import { textAt } from '../source.ts'

export interface Chunk {
  /** The chunk's content starts here. */
  readonly offset: number
  /** The size is as the file states it, so the chunk may pass the end of the file. */
  readonly size: number
}

/** Real files have under ten. */
const MAX_CHUNKS = 4096
export const WWISE_VORBIS = 0xffff
const EXTENSIBLE = 0xfffe

/** This is a RIFF or RIFX file of the kind WAVE: its chunks, and the fields that every format has. */
export class Riff {
  readonly source: FileParts
  readonly start: number
  readonly isBigEndian: boolean
  readonly format: Chunk
  readonly data: Chunk
  readonly tag: number
  readonly channels: number
  readonly sampleRate: number
  readonly bytesPerSecond: number
  readonly #chunks = new Map<string, Chunk>()

  constructor(source: FileParts, start: number) {
    this.source = source
    this.start = start
    this.isBigEndian = textAt(source, start, 4) === 'RIFX'
    this.#findChunks()
    this.format = this.#needed('fmt ')
    this.data = this.#needed('data')
    const tag = this.field(this.format, 0, 2)
    // Wwise's PCM has this tag with no subformat after it.
    this.tag = tag !== EXTENSIBLE ? tag : this.format.size >= 40 ? this.field(this.format, 24, 2) : 1
    this.channels = this.field(this.format, 2, 2)
    this.sampleRate = this.field(this.format, 4, 4)
    this.bytesPerSecond = this.field(this.format, 8, 4)
    checkShape(this.channels, this.sampleRate, this.format.offset)
  }

  chunk(name: string): Chunk | undefined {
    return this.#chunks.get(name)
  }

  number(offset: number, size: number): number {
    const bytes = this.source.read(offset, size)
    if (bytes.length < size) throw damaged(this.source.size, 'the file ends inside its header')
    return this.isBigEndian ? bytes.readUIntBE(0, size) : bytes.readUIntLE(0, size)
  }

  field(chunk: Chunk, offset: number, size: number): number {
    if (offset + size > chunk.size) throw damaged(chunk.offset, `a chunk of ${chunk.size} bytes is too short`)
    return this.number(chunk.offset + offset, size)
  }

  loop(samples: number): SoundLoop | undefined {
    const chunk = this.chunk('smpl')
    if (!chunk || Math.min(chunk.size, this.source.size - chunk.offset) < 0x34) return undefined
    const [count, start, last] = [0x1c, 0x2c, 0x30].map((offset: number): number => this.field(chunk, offset, 4))
    const end = last === 0 ? samples : Math.min(last + 1, samples)
    return count > 0 && start < end ? { start, end } : undefined
  }

  hasChunkAt(offset: number): boolean {
    return /^[A-Za-z_][ -~]{3}$/.test(textAt(this.source, offset, 4)) && offset + 8 <= this.source.size
  }

  /** The size in the RIFF header is often wrong, so the walk goes on to the end of the file. */
  #findChunks(): void {
    let at = this.start + 12
    for (let count = 0; count < MAX_CHUNKS && at + 8 <= this.source.size; count++) {
      const name = textAt(this.source, at, 4)
      const size = this.number(at + 4, 4)
      if (!this.#chunks.has(name)) this.#chunks.set(name, { offset: at + 8, size })
      at += 8 + size
      // An odd chunk should be padded, and Wwise's are not.
      if (size % 2 === 1 && (this.source.read(at, 1)[0] === 0 || !this.hasChunkAt(at))) at++
      if (this.#chunks.has('data') && !this.hasChunkAt(at)) return
    }
  }

  #needed(name: string): Chunk {
    const chunk = this.chunk(name)
    if (!chunk) throw damaged(this.source.size, `the file ends with no "${name}" chunk`)
    return chunk
  }
}
