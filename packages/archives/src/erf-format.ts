export type ErfVersion = 'V1.0' | 'V1.1'

/** These are the offsets of the header's u32 fields, which follow the tag and the version. */
export const ErfHeader = {
  descriptionCount: 8,
  descriptionSize: 12,
  memberCount: 16,
  descriptionOffset: 20,
  keyOffset: 24,
  extentOffset: 28,
  yearsSince1900: 32,
  dayOfYear: 36,
  end: 160,
} as const

export const NAME_WIDTH: Readonly<Record<ErfVersion, number>> = { 'V1.0': 16, 'V1.1': 32 }

/** A key is a name, a u32 index, a u16 type and two unused bytes. These offsets count from the end of the name. */
export const KEY = { typeAt: 4, end: 8 } as const

/** An extent is a member's u32 offset and u32 size. */
export const EXTENT_SIZE = 8

export function isErfVersion(version: string): version is ErfVersion {
  return version === 'V1.0' || version === 'V1.1'
}

/** A RIM's entry is a name, then a u32 each for type, index, offset and size. `tableAt` holds the table's offset. */
export const RIM = { signature: 'RIM V1.0', headerSize: 120, countAt: 12, tableAt: 16, nameWidth: 16, entrySize: 32 }

/** In ERF V2.0 the signature and the names are UTF-16. An entry is a name, then a u32 each for offset and size. */
export const V2 = { signature: 'ERF V2.0', headerSize: 32, nameBytes: 64, entrySize: 72 }
