import type { ByteString } from '@modbuild/io'

/** V3.0 is the usual version, V4.0 is Jade Empire's, and V0.2 is that of Dragon Age: Origins. */
export const TLK_VERSIONS = ['V3.0', 'V4.0', 'V0.2'] as const

export type TlkVersion = (typeof TLK_VERSIONS)[number]

export interface TalkEntry {
  readonly id: number
  readonly text: string
  /** This is a resref. Only V3.0 has it, its length in seconds and the two variances. Empty values are left out. */
  readonly sound?: string
  readonly soundLen?: number
  readonly volumeVariance?: number
  readonly pitchVariance?: number
  /** Only Jade Empire's V4.0 has this. */
  readonly soundId?: number
}

/** This is an entry as a file stores it. Its sound is not decoded either. */
export interface TlkEntry extends TalkEntry {
  /** The bytes are in the language's encoding, which a file does not state. For Dragon Age they are UTF-8. */
  readonly text: ByteString
  /** These are the flags that a V3.0 file had. They are worked out afresh when a file is written. */
  readonly flags?: number
}

export interface Tlk {
  readonly version: TlkVersion
  /** The id is ungendered. Dragon Age has the language in the file's name instead, and 0 here. */
  readonly language: number
  /** The entries are in order of id. Those that are not in use are left out. */
  readonly entries: readonly TlkEntry[]
}

export const FLAGS = { text: 1, sound: 2, soundLen: 4 } as const

export const NONE = 0xffffffff

/** Dragon Age lists only the ids that are in use, so there even an empty one is an entry. */
export function isInUse(entry: TlkEntry, version: TlkVersion): boolean {
  const { text, sound, soundLen, volumeVariance, pitchVariance, soundId } = entry
  if (version === 'V0.2' || soundId !== undefined) return true
  return Boolean(text || sound || soundLen || volumeVariance || pitchVariance)
}
