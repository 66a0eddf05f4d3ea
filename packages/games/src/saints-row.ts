import { crc32 } from 'node:zlib'

/** Describes what the Saints Row games differ in. */
export interface SaintsRowTraits {
  readonly vppVersion: 4 | 6 | 10
  readonly luaVersion: '5.0' | '5.1'
  /** This is the byte order of the records in a string table. */
  readonly byteOrder: 'big' | 'little'
  readonly charlistExtension: 'txt' | 'dat'
  /** The XML of existing string tools calls the game by this name. */
  readonly xmlName: string
  /** Holds the string tables that the game loads. The first holds the names of clothes. */
  readonly stringTables: readonly string[]
}

/** The games' CRC-32 starts from 0 and is not inverted at the end, so both of zlib's inversions are undone. */
export function volitionCrc(data: Uint8Array | string): number {
  return data.length === 0 ? 0 : ~crc32(data, 0xffffffff) >>> 0
}

/** Gives the hash that a string table stores for a key. Only A to Z are lowered, and spaces at the end count. */
export function hashKey(key: string): number {
  return volitionCrc(key.replace(/[A-Z]+/g, (letters: string): string => letters.toLowerCase()))
}

/** String tables and XML tables meet in the linker under this kind of name. */
export const STRING_KEY = 'string key'

/** The task of this name gives a target's {@link KnownStrings}. */
export const KNOWN_STRINGS_TASK = 'le-strings/known'

export interface KnownStrings {
  /** Names the game's main string table if it is not at hand. Without it we cannot tell that a key has no text. */
  readonly missing?: string
  /** Holds the hashes in each file. Keys that the mod's sources spell out are left to the linker. */
  readonly tables: readonly { readonly file: string; readonly hashes: readonly number[] }[]
  /** Holds the hashes of all keys that the target's text sources have. */
  readonly ofMod: readonly number[]
}
