import type { ByteString } from '@modbuild/io'

/** The usual one, Jade Empire's, and that of Dragon Age: Origins. */
export const TLK_VERSIONS = ['V3.0', 'V4.0', 'V0.2'] as const

export type TlkVersion = (typeof TLK_VERSIONS)[number]

export interface TlkEntry {
  readonly id: number
  /** In the language's encoding, which a file does not state; for Dragon Age, in UTF-8. */
  readonly text: ByteString
  /** The next four are only in V3.0. None is there if it is empty or zero. */
  readonly sound?: ByteString
  readonly soundLen?: number
  readonly volumeVariance?: number
  readonly pitchVariance?: number
  /** Only in V4.0. */
  readonly soundId?: number
  /** As a V3.0 file had them. They are worked out afresh when a file is written. */
  readonly flags?: number
}

export interface Tlk {
  readonly version: TlkVersion
  /** Ungendered. Dragon Age has it in the file's name instead, and 0 here. */
  readonly language: number
  /** In order of id, without those that are not in use. */
  readonly entries: readonly TlkEntry[]
}

export const FLAGS = { text: 1, sound: 2, soundLen: 4 } as const

export const NONE = 0xffffffff

/** Dragon Age lists only the ids that are in use, so there even an empty one is an entry. */
export function isInUse(entry: TlkEntry, version: TlkVersion): boolean {
  const { text, sound, soundLen, volumeVariance, pitchVariance, soundId } = entry
  return (
    version === 'V0.2' || soundId !== undefined || Boolean(text || sound || soundLen || volumeVariance || pitchVariance)
  )
}

export function sameTlk(a: Tlk, b: Tlk): boolean {
  const flat = ({ version, language, entries }: Tlk): string =>
    JSON.stringify([
      version,
      language,
      entries.map((e: TlkEntry): unknown => [
        e.id,
        e.text,
        e.sound,
        e.soundLen,
        e.volumeVariance,
        e.pitchVariance,
        e.soundId,
      ]),
    ])
  return flat(a) === flat(b)
}
