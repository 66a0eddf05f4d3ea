import type { FileParts } from '@modbuild/contract'
import { ByteWriter } from '@modbuild/io'
import { textAt } from '../source.ts'

const PAGE_HEADER = 27
const MAX_SEGMENTS = 255
const FULL_SEGMENT = 255
const CONTINUED = 1
const FIRST = 2
const LAST = 4
const CHECKSUM_AT = 22
/** Pages are closed once they pass this size, as is usual. */
const PAGE_BYTES = 4096
/** Comments can hold cover art. */
const MAX_PACKET_BYTES = 64 * 1024 * 1024

const CRC_TABLE = Int32Array.from({ length: 256 }, (_: unknown, byte: number): number => {
  let value = byte << 24
  for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ (value < 0 ? 0x04c11db7 : 0)
  return value
})

function crc(start: number, bytes: Uint8Array): number {
  let value = start
  for (let at = 0; at < bytes.length; at++) value = (value << 8) ^ CRC_TABLE[(value >>> 24) ^ bytes[at]]
  return value
}

/** The checksum's own field counts as zeros. */
function checksumOf(page: Buffer): number {
  return crc(crc(crc(0, page.subarray(0, CHECKSUM_AT)), new Uint8Array(4)), page.subarray(CHECKSUM_AT + 4))
}

export interface Page {
  readonly end: number
  readonly granule: number
  readonly isLast: boolean
  /** These packets end in this page. */
  readonly packets: readonly Buffer[]
}

export function pageAt(source: FileParts, offset: number): Buffer | undefined {
  const header = source.read(offset, PAGE_HEADER + MAX_SEGMENTS)
  if (header.length < PAGE_HEADER || textAt(source, offset, 4) !== 'OggS') return undefined
  let size = PAGE_HEADER + header[26]
  for (const segment of header.subarray(PAGE_HEADER, size)) size += segment
  return offset + size <= source.size ? source.read(offset, size) : undefined
}

/** Gives the pages of the first stream that `isWanted` picks by its first bytes, up to its end or its first fault. */
export function* pagesOf(source: FileParts, isWanted: (start: Buffer) => boolean, isChecked: boolean): Generator<Page> {
  let serial: number | undefined
  let pieces: Buffer[] = []
  let pending = 0
  for (let offset = 0, page = pageAt(source, 0); page; page = pageAt(source, offset)) {
    if (isChecked && checksumOf(page) !== page.readInt32LE(CHECKSUM_AT)) return
    offset += page.length
    const body = PAGE_HEADER + page[26]
    if (page[5] & FIRST && isWanted(page.subarray(body))) serial ??= page.readUInt32LE(14)
    if (page.readUInt32LE(14) !== serial) continue
    const packets: Buffer[] = []
    let start = body
    let end = body
    for (const segment of page.subarray(PAGE_HEADER, body)) {
      end += segment
      if (segment === FULL_SEGMENT) continue
      packets.push(pending > 0 ? Buffer.concat([...pieces, page.subarray(start, end)]) : page.subarray(start, end))
      pieces = []
      pending = 0
      start = end
    }
    if (end > start) pieces.push(page.subarray(start, end))
    pending += end - start
    if (pending > MAX_PACKET_BYTES) return
    const isLast = (page[5] & LAST) !== 0
    yield { end: offset, granule: Number(page.readBigInt64LE(6)), isLast, packets }
    if (isLast) return
  }
}

/** Lays packets out in the pages of one stream. */
export class OggWriter {
  #sequence = 0
  #flags = FIRST
  #granule = -1
  #segments: number[] = []
  #body = new ByteWriter()

  get hasPackets(): boolean {
    return this.#segments.length > 0
  }

  /** Gives the pages that it has filled. `granule` counts the samples up to the packet's end. */
  add(packet: Uint8Array, granule: number): Buffer[] {
    const pages = this.#body.length >= PAGE_BYTES ? [this.flush()] : []
    for (let at = 0; at <= packet.length; at += FULL_SEGMENT) {
      if (this.#segments.length === MAX_SEGMENTS) {
        pages.push(this.flush())
        if (at > 0) this.#flags = CONTINUED
      }
      const segment = packet.subarray(at, at + FULL_SEGMENT)
      this.#segments.push(segment.length)
      this.#body.bytes(segment)
    }
    this.#granule = granule
    return pages
  }

  flush(isLast: boolean = false): Buffer {
    const SERIAL = 1
    const out = new ByteWriter(PAGE_HEADER + this.#segments.length + this.#body.length).latin1('OggS\0')
    out.u8(this.#flags | (isLast ? LAST : 0)).i64(BigInt(this.#granule))
    out.u32(SERIAL).u32(this.#sequence++)
    out.u32(0).u8(this.#segments.length)
    const page = out.bytes(Uint8Array.from(this.#segments)).bytes(this.#body.toBuffer()).toBuffer()
    page.writeInt32LE(checksumOf(page), CHECKSUM_AT)
    this.#flags = 0
    this.#granule = -1
    this.#segments = []
    this.#body = new ByteWriter(PAGE_BYTES * 2)
    return page
  }
}
