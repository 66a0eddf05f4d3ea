import { crc32 } from 'node:zlib'

/** What the Saints Row games differ in. */
export interface SaintsRowTraits {
  readonly vppVersion: 4 | 6 | 10
  /** Of the records in a string table. */
  readonly byteOrder: 'big' | 'little'
  readonly charlistExtension: 'txt' | 'dat'
  /** The XML of existing string tools calls the game by this name. */
  readonly xmlName: string
  /** The string tables that the game loads. The first holds the names of clothes. */
  readonly stringTables: readonly string[]
}

/** The games' CRC-32 starts from 0 and is not inverted at the end, so both of zlib's inversions are undone. */
export function volitionCrc(data: Uint8Array | string): number {
  return data.length === 0 ? 0 : ~crc32(data, 0xffffffff) >>> 0
}

/** What a string table stores in place of a key. Only A to Z are lowered, and spaces at the end count. */
export function hashKey(key: string): number {
  return volitionCrc(key.replace(/[A-Z]+/g, (letters: string): string => letters.toLowerCase()))
}

/** The kind of name under which string tables and XML tables meet in the linker. */
export const STRING_KEY = 'string key'

/** The task, by name, that gives a target's {@link KnownStrings}. */
export const KNOWN_STRINGS_TASK = 'le-strings/known'

export interface KnownStrings {
  /** The file without which we cannot tell that a key has no text, if it is not at hand. */
  readonly missing?: string
  /** The hashes in each file. Keys that the mod's sources spell out are left to the linker. */
  readonly tables: readonly { readonly file: string; readonly hashes: readonly number[] }[]
  /** The hashes of all keys that the target's text sources have. */
  readonly ofMod: readonly number[]
}
