import {
  type LocateRequest,
  type Mention,
  type MentionPlace,
  type Scanner,
  type SourceFile,
  unlessFaulty,
} from '@modbuild/contract'
import { labelsOf, readSoundSet } from '@modbuild/tlk'
import type { Kind } from '../kinds.ts'

/** Finds the voices that a sound set names. */
export const soundSetScanner: Scanner = {
  accepts: (resource: string): boolean => resource.endsWith('.ssf'),
  scan(bytes: Uint8Array): [Kind, Set<string>][] {
    // A sound set that cannot be read is for its task to report.
    const names = unlessFaulty(() => readSoundSet(bytes))?.sounds.map(({ sound }) => sound.toLowerCase()) ?? []
    return [['voice', new Set(names.filter((name) => !/^\**$/.test(name)))]]
  },
  /** In a binary source the label of the sound stands in for a line. The linker finds the lines in a text form. */
  locate({ path, bytes }: SourceFile, { wanted }: LocateRequest): MentionPlace[][] {
    const set = /\.ssf$/i.test(path) ? unlessFaulty(() => readSoundSet(bytes)) : undefined
    return wanted.map(([, name]: Mention) =>
      (set?.sounds ?? []).flatMap(({ sound }, index) =>
        set && sound.toLowerCase() === name ? { field: labelsOf(set.layout)[index] ?? `sound ${index}` } : [],
      ),
    )
  },
}
