import { BitReader, BitWriter, bitsFor, memorySource, pagesOf } from '@modbuild/audio'

// Makes Wwise files of Ogg Vorbis, for tests and benchmarks. It shares no knowledge of the layout with the reader.

export interface WemVariant {
  /** The size of the `vorb` chunk. Without one, its fields are in a `fmt ` of 0x42 bytes. */
  readonly vorb?: 0x28 | 0x2a | 0x2c | 0x32 | 0x34
  /** It has no effect with 0x28 and 0x2c, which hold the standard headers. */
  readonly books?: 'full' | 'inline' | 'external'
  readonly isBigEndian?: boolean
  /** The last sample is part of the loop. */
  readonly loop?: readonly [first: number, last: number]
}

function times(count: number, work: () => unknown): void {
  for (let done = 0; done < count; done++) work()
}

function packBook(from: BitReader, to: BitWriter): void {
  const copy = (width: number, narrowed: number = width): number => to.write(from.read(width), narrowed)
  from.read(24)
  const [dimensions, entries] = [copy(16, 4), copy(24, 14)]
  if (copy(1)) {
    copy(5)
    for (let done = 0; done < entries; ) done += copy(bitsFor(entries - done))
  } else {
    const isSparse = from.read(1)
    const lengths = Array.from({ length: entries }, (): number => (!isSparse || from.read(1) ? from.read(5) : -1))
    const width = to.write(bitsFor(Math.max(1, ...lengths)), 3)
    to.write(isSparse, 1)
    for (const length of lengths) if (!isSparse || to.write(Number(length >= 0), 1)) to.write(length, width)
  }
  if (copy(4, 1) === 0) return
  times(2, () => copy(32))
  const width = copy(4) + 1
  copy(1)
  for (let value = 1; value ** dimensions <= entries; value++) copy(width)
}

/** Counts what it is asked to read. */
class CountingReader extends BitReader {
  count = 0

  override read(width: number): number {
    this.count += width
    return super.read(width)
  }
}

function fullSetup(setup: Buffer): Buffer {
  const probe = new CountingReader(setup)
  times(probe.read(8) + 1, () => packBook(probe, new BitWriter()))
  const [from, to] = [new BitReader(setup), new BitWriter()]
  times(probe.count, () => to.write(from.read(1), 1))
  from.read(22)
  times(setup.length * 8 - probe.count - 22, () => to.write(from.read(1), 1))
  return to.toBuffer()
}

function strippedSetup(setup: Buffer, channels: number, library?: Buffer[]): { bytes: Buffer; modes: number[] } {
  const [from, to] = [new BitReader(setup), new BitWriter()]
  const copy = (width: number, narrowed: number = width): number => to.write(from.read(width), narrowed)
  times(copy(8) + 1, (): void => {
    const book = library ? new BitWriter() : to
    packBook(from, book)
    if (!library) return
    // In a real library at least one bit of padding follows each book.
    book.write(0, 1)
    to.write(library.push(book.toBuffer()) - 1, 10)
  })
  from.read(22)
  times(copy(6) + 1, (): void => {
    from.read(16)
    const partitions = Array.from({ length: copy(5) }, (): number => copy(4))
    const sizes = Array.from({ length: Math.max(...partitions) + 1 }, (): number => {
      const [size, subclasses] = [copy(3) + 1, copy(2)]
      times(2 ** subclasses + Math.sign(subclasses), () => copy(8))
      return size
    })
    const range = copy(6) >> 2
    for (const partition of partitions) times(sizes[partition], () => copy(range))
  })
  times(copy(6) + 1, (): void => {
    copy(16, 2)
    times(3, () => copy(24))
    let cascades = ''
    times((copy(14) & 63) + 1, (): void => {
      cascades += copy(3).toString(2) + (copy(1) ? copy(5).toString(2) : '')
    })
    times(cascades.replaceAll('0', '').length, () => copy(8))
  })
  times(copy(6) + 1, (): void => {
    from.read(16)
    const submaps = copy(1) ? copy(4) + 1 : 1
    if (copy(1)) times(copy(8) + 1, () => copy(2 * bitsFor(channels - 1)))
    copy(2)
    if (submaps > 1) times(channels, () => copy(4))
    times(submaps, () => copy(24))
  })
  const modes = Array.from({ length: copy(6) + 1 }, (): number => {
    const isLong = copy(1)
    from.read(32)
    copy(8)
    return isLong
  })
  return { bytes: to.toBuffer(), modes }
}

/** Gives the packet without its type bit and window flags. */
function modified(packet: Buffer, modes: readonly number[]): Buffer {
  const [from, to] = [new BitReader(packet), new BitWriter()]
  const modeBits = bitsFor(modes.length - 1)
  from.read(1)
  const flags = modes[to.write(from.read(modeBits), modeBits)] * 2
  from.read(flags)
  for (let left = packet.length * 8 - 1 - modeBits - flags; left > 0; left -= 8) {
    to.write(from.read(Math.min(8, left)), Math.min(8, left))
  }
  return to.toBuffer()
}

function libraryFile(books: readonly Buffer[]): Buffer {
  const table = Buffer.alloc(books.length * 4 + 4)
  for (const [index, { length }] of books.entries())
    table.writeUInt32LE(table.readUInt32LE(index * 4) + length, index * 4 + 4)
  return Buffer.concat([...books, table])
}

/** Gives the file, and the codebook library that it needs if its books are external. */
export function makeWem(ogg: Uint8Array, variant: WemVariant = {}): { wem: Buffer; library: Buffer } {
  const { vorb, books = 'external', isBigEndian, loop } = variant
  const pages = [...pagesOf(memorySource(ogg), (): boolean => true, true)]
  const [identification, comments, setup, ...audio] = pages.flatMap(({ packets }) => packets)
  const [channels, rate] = [identification[11], identification.readUInt32LE(12)]
  const exponents = [identification[28] & 15, identification[28] >> 4]
  const record = (size: number, ...fields: [offset: number, width: number, value: number][]): Buffer => {
    const bytes = Buffer.alloc(size)
    for (const [offset, width, value] of fields)
      bytes[isBigEndian ? 'writeUIntBE' : 'writeUIntLE'](value, offset, width)
    return bytes
  }
  const chunk = (name: string, ...pieces: Buffer[]): Buffer => {
    const content = Buffer.concat(pieces)
    return Buffer.concat([Buffer.from(name), record(4, [0, 4, content.length]), content])
  }
  const [isOldest, isNewest] = [vorb === 0x28 || vorb === 0x2c, vorb === undefined || vorb === 0x2a]
  const framed = (packets: readonly Buffer[]): Buffer =>
    Buffer.concat(
      packets.flatMap((one) => [record(isOldest ? 8 : isNewest ? 2 : 6, [0, isOldest ? 4 : 2, one.length]), one]),
    )

  const library: Buffer[] = []
  const { bytes, modes } = strippedSetup(setup.subarray(7), channels, books === 'external' ? library : undefined)
  const headers = framed(
    isOldest ? [identification, comments, setup] : [books === 'full' ? fullSetup(setup.subarray(7)) : bytes],
  )
  const isModified = isNewest && exponents[0] !== exponents[1]
  const seekTable = Buffer.alloc(13, 0xee)
  const offsets = isNewest ? 0x10 : 0x18
  const info = record(
    vorb ?? 0x2a,
    [0, 4, pages[pages.length - 1].granule],
    [offsets, 4, seekTable.length],
    [offsets + 4, 4, seekTable.length + headers.length],
  )
  if (!isOldest) info.set(exponents, isNewest ? 0x28 : 0x30)
  const format = record(0x18, [0, 2, 0xffff], [2, 2, channels], [4, 4, rate], [8, 4, 16000], [0x10, 2, vorb ? 6 : 0x30])
  const wem = chunk(
    isBigEndian ? 'RIFX' : 'RIFF',
    Buffer.from('WAVE'),
    ...(vorb ? [chunk('fmt ', format), chunk('vorb', info)] : [chunk('fmt ', format, info)]),
    chunk('LIST', Buffer.from('adtlx')),
    ...(loop ? [chunk('smpl', record(0x3c, [0x1c, 4, 1], [0x2c, 4, loop[0]], [0x30, 4, loop[1]]))] : []),
    chunk('data', seekTable, headers, framed(isModified ? audio.map((packet) => modified(packet, modes)) : audio)),
  )
  return { wem, library: libraryFile(library) }
}
