import { isInputError, type LinkContext, type LinkedSource, SourceText } from '@modbuild/contract'
import { labelsOf, readSoundSet, type Sound } from '@modbuild/tlk'
import type { Mention, Spot } from '../mentions.ts'

export interface Voice {
  readonly mention: Mention
  /** The first place of the sound set that has it. */
  readonly label: string
}

/** The sounds that a source names, if it is a sound set. One that cannot be read is for its task to report. */
export function voicesOf(context: LinkContext, source: LinkedSource): Voice[] {
  const file = source.name.endsWith('.ssf') ? context.resource(source.name) : undefined
  if (!file) return []
  try {
    const { layout, sounds } = readSoundSet(file.bytes)
    const names = sounds.map(({ sound }: Sound): string => sound.toLowerCase())
    return names.flatMap((name: string, index: number): Voice[] =>
      /^\**$/.test(name) || names.indexOf(name) < index
        ? []
        : [{ mention: ['voice', name], label: labelsOf(layout)[index] ?? `sound ${index}` }],
    )
  } catch (error) {
    if (isInputError(error)) return []
    throw error
  }
}

/** In a text form, the first place where the name is a whole word outside a comment. */
export function locateVoice(context: LinkContext, source: LinkedSource, { mention: [, name], label }: Voice): Spot {
  const { path, bytes } = context.read(source.paths[0])
  const isSearchable = !/\.(ssf|xlsx)$/i.test(path) && /^[\w-]+$/.test(name)
  const word = isSearchable && new RegExp(`(?<![\\w-])${name}(?![\\w-]|"?:)`, 'i')
  for (const [index, text] of word
    ? bytes
        .toString()
        .replace(/^\ufeff/, '')
        .split('\n')
        .entries()
    : []) {
    const column = text.replace(/(^|\s)#.*/, '').search(word as RegExp) + 1
    if (column > 0)
      return { line: index + 1, column, length: name.length, frame: SourceText.of(bytes).frame(index + 1, column) }
  }
  return { field: label }
}
