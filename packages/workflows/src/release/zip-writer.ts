import { closeSync, openSync, writeSync } from 'node:fs'
import { crc32 } from 'node:zlib'
import {
  CENTRAL_HEADER,
  CENTRAL_HEADER_SIZE,
  DEFLATED,
  END,
  END_64,
  END_64_LOCATOR,
  END_64_SIZE,
  END_SIZE,
  EXTRA_64,
  LOCAL_HEADER,
  LOCAL_HEADER_SIZE,
  LOCATOR_SIZE,
  MADE_ON_UNIX,
  SEE_64,
  STORED,
  UTF8_NAMES,
} from '@modbuild/archives'
import { InputError } from '@modbuild/contract'
import { writeAll } from '@modbuild/files'
import { Deflate, deflateSync } from 'fflate'

export type Pour = (take: (piece: Buffer) => void) => void

/** On a module, level 6 takes two and a half times as long and saves 5%. */
const LEVEL = 3
/** The compressor's output depends on how its input is cut, so it always gets pieces of this size. */
const PIECE_BYTES = 1024 * 1024
const LEAST_COMPRESSED = 64
const PLAIN_FILE_MODE = 0o100644

/** A zip counts from 1980 to 2107, in steps of two seconds, and has no time zone: we write UTC. */
function dosTime(seconds: number): number {
  const time = new Date(Math.min(Math.max(seconds * 1000, Date.UTC(1980, 0)), Date.UTC(2108, 0) - 2000))
  const day = ((time.getUTCFullYear() - 1980) << 9) | ((time.getUTCMonth() + 1) << 5) | time.getUTCDate()
  return day * 0x10000 + ((time.getUTCHours() << 11) | (time.getUTCMinutes() << 5) | (time.getUTCSeconds() >> 1))
}

/**
 * Streams files into a zip whose bytes depend on their names, content and order, and on the time given. It compresses
 * with fflate because Node's zlib gives other bytes from one version or processor to the next. The container is ours
 * because fflate's cannot pass 4 GiB or 65,535 files.
 */
export class ZipWriter {
  readonly #fd: number
  readonly #time: number
  readonly #directory: Buffer[] = []
  readonly #piece: Buffer = Buffer.allocUnsafeSlow(PIECE_BYTES)
  #size = 0

  constructor(path: string, seconds: number) {
    this.#fd = openSync(path, 'w')
    this.#time = dosTime(seconds)
  }

  add(path: string, stream: Pour): void {
    const name = Buffer.from(path)
    const offset = this.#size
    const local = Buffer.alloc(LOCAL_HEADER_SIZE)
    this.#write(Buffer.concat([local, name]))
    const start = this.#size
    const { size, checksum, method } = this.#compress(stream)
    const packed = this.#size - start
    if (Math.max(size, packed) >= SEE_64) {
      throw new InputError('release/too-large', `${path} has ${size} bytes, and a file in the zip must be under 4 GiB`)
    }
    const isFar = offset >= SEE_64
    local.writeUInt32LE(LOCAL_HEADER, 0)
    local.writeUInt16LE(isFar ? 45 : 20, 4)
    local.writeUInt16LE(UTF8_NAMES, 6)
    local.writeUInt16LE(method, 8)
    for (const [index, word] of [this.#time, checksum, packed, size].entries())
      local.writeUInt32LE(word, 10 + index * 4)
    local.writeUInt16LE(name.length, 26)
    writeSync(this.#fd, local, 0, local.length, offset)

    const extra = Buffer.alloc(isFar ? 12 : 0)
    if (isFar) {
      extra.writeUInt16LE(EXTRA_64, 0)
      extra.writeUInt16LE(8, 2)
      extra.writeBigUInt64LE(BigInt(offset), 4)
    }
    const central = Buffer.alloc(CENTRAL_HEADER_SIZE)
    central.writeUInt32LE(CENTRAL_HEADER, 0)
    central.set([45, MADE_ON_UNIX], 4)
    local.copy(central, 6, 4, 28)
    central.writeUInt16LE(extra.length, 30)
    central.writeUInt16LE(PLAIN_FILE_MODE, 40)
    central.writeUInt32LE(Math.min(offset, SEE_64), 42)
    this.#directory.push(Buffer.concat([central, name, extra]))
  }

  /** Completes the zip. {@link close} must follow in any case. */
  finish(): void {
    const [start, count] = [this.#size, this.#directory.length]
    const directory = Buffer.concat(this.#directory)
    this.#write(directory)
    if (count >= 0xffff || start >= SEE_64) {
      const end = Buffer.alloc(END_64_SIZE + LOCATOR_SIZE)
      end.writeUInt32LE(END_64, 0)
      end.writeUInt32LE(END_64_SIZE - 12, 4)
      end.set([45, MADE_ON_UNIX, 45], 12)
      for (const [index, value] of [count, count, directory.length, start].entries()) {
        end.writeBigUInt64LE(BigInt(value), 24 + index * 8)
      }
      end.writeUInt32LE(END_64_LOCATOR, END_64_SIZE)
      end.writeBigUInt64LE(BigInt(this.#size), END_64_SIZE + 8)
      end.writeUInt32LE(1, END_64_SIZE + 16)
      this.#write(end)
    }
    const end = Buffer.alloc(END_SIZE)
    end.writeUInt32LE(END, 0)
    for (const at of [8, 10]) end.writeUInt16LE(Math.min(count, 0xffff), at)
    end.writeUInt32LE(directory.length, 12)
    end.writeUInt32LE(Math.min(start, SEE_64), 16)
    this.#write(end)
  }

  close(): void {
    closeSync(this.#fd)
  }

  #compress(stream: Pour): { size: number; checksum: number; method: number } {
    let deflate: Deflate | undefined
    let [size, checksum, filled] = [0, 0, 0]
    stream((bytes: Buffer): void => {
      if (bytes.length > 0) checksum = crc32(bytes, checksum)
      size += bytes.length
      for (let done = 0; done < bytes.length; ) {
        if (filled === PIECE_BYTES) {
          deflate ??= new Deflate({ level: LEVEL }, (packed: Uint8Array): void => this.#write(packed))
          deflate.push(this.#piece)
          filled = 0
        }
        const count = bytes.copy(this.#piece, filled, done)
        filled += count
        done += count
      }
    })
    const rest = this.#piece.subarray(0, filled)
    const isStored = size < LEAST_COMPRESSED
    // A stream takes longer to set up than a small file takes to compress.
    if (deflate) deflate.push(rest, true)
    else this.#write(isStored ? rest : deflateSync(rest, { level: LEVEL }))
    return { size, checksum, method: isStored ? STORED : DEFLATED }
  }

  #write(bytes: Uint8Array): void {
    writeAll(this.#fd, bytes)
    this.#size += bytes.length
  }
}
