export const VPP_MAGIC = 0x51890ace

export type VppVersion = 4 | 6 | 10

export const COMPRESSED = 1
export const CONDENSED = 2
/** A compressed-size field has this value when nothing is compressed. */
export const NONE = 0xffffffff
/** A compressed stream is held in memory, so it may hold no more than this. */
export const MAX_INFLATED: number = 1024 ** 3

/** The numbers in `header` and `entry` are the offsets of 32-bit fields in one version of the format. */
export interface VppLayout {
  readonly headerSize: number
  /** Each section, and each file that is not condensed, starts on a multiple of this. */
  readonly block: number
  readonly header: {
    readonly flags: number
    readonly count: number
    readonly archiveSize: number
    readonly directorySize: number
    readonly namesSize: number
    readonly extensionsSize?: number
    readonly dataSize: number
    readonly compressedSize: number
  }
  readonly entrySize: number
  /** The name's offset comes first in all versions, and in version 4 the extension's second. */
  readonly entry: { readonly offset: number; readonly size: number; readonly compressedSize: number }
}

const SHARED = { flags: 0x14c, count: 0x154, archiveSize: 0x158, directorySize: 0x15c, namesSize: 0x160 }

export const VPP_LAYOUTS: Readonly<Record<VppVersion, VppLayout>> = {
  4: {
    headerSize: 2048,
    block: 2048,
    header: { ...SHARED, extensionsSize: 0x164, dataSize: 0x168, compressedSize: 0x16c },
    entrySize: 28,
    entry: { offset: 12, size: 16, compressedSize: 20 },
  },
  6: {
    headerSize: 2048,
    block: 2048,
    header: { ...SHARED, dataSize: 0x164, compressedSize: 0x168 },
    entrySize: 24,
    entry: { offset: 8, size: 12, compressedSize: 16 },
  },
  10: {
    headerSize: 0x28,
    block: 1,
    header: {
      archiveSize: 0x0c,
      flags: 0x10,
      count: 0x14,
      directorySize: 0x18,
      namesSize: 0x1c,
      dataSize: 0x20,
      compressedSize: 0x24,
    },
    entrySize: 24,
    entry: { offset: 8, size: 12, compressedSize: 16 },
  },
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple
}
