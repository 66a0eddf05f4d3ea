import { didYouMean, quoted } from '@modbuild/contract'
import { gameProfile, modEncodings, type NameResolver, NEEDS_PROJECT, parseReference } from '@modbuild/games'
import {
  bare,
  type Document,
  type Reading,
  type Shape,
  type Value,
  type WrittenDocument,
  type WrittenFields,
  wholeNumber,
} from '../documents/document.ts'
import { readDocument } from '../documents/forms.ts'
import { NONE } from '../model.ts'
import type { SourceOptions } from '../read-source.ts'
import { labelsOf, usualCount } from './labels.ts'
import { LAYOUTS, type Layout, NAME_SIZES, SILENCE, SOUND_COUNT_LIMIT, type Sound, type SoundSet } from './sound-set.ts'

export const SSF_SHAPE: Shape = {
  kind: 'ssf',
  list: 'sounds',
  element: 'sound',
  settings: ['layout', 'count'],
  keys: ['id', 'label', 'strref', 'sound'],
  content: 'sound',
  nameKey: 'label',
  aliases: { resref: 'sound' },
}

export async function readSoundSource(
  bytes: Uint8Array,
  options: SourceOptions,
  resolve?: NameResolver,
): Promise<SoundSet> {
  const { form, resource, settings, findings, file } = options
  const reading: Reading = { shape: SSF_SHAPE, findings, file }
  const document = await readDocument(bytes, form, reading, {
    fallback: modEncodings(settings).fallback,
    name: resource,
  })
  const layout = layoutOf(document, options)
  const labels = labelsOf(layout)
  const count =
    wholeNumber(document.settings.values.count, 'The count', SOUND_COUNT_LIMIT, reading) ?? usualCount(layout)

  const indexOf = (label: Value): number | undefined => {
    const index = labels.findIndex((known: string): boolean => known.toLowerCase() === label.text.trim().toLowerCase())
    if (index < 0)
      findings.error(
        'ssf/unknown-label',
        `A sound set has no place ${quoted(label.text)}`,
        label.place(),
        didYouMean(label.text, labels),
      )
    return index < 0 ? undefined : index
  }
  const strrefOf = (value: Value | undefined): number => {
    const reference = value && parseReference(value.text.trim())
    if (!value || value.text.trim() === '-1') return NONE
    if (!reference) return wholeNumber(value, 'A strref', NONE, reading) ?? NONE
    if (!resolve) findings.error('ssf/needs-project', `${quoted(value.text)} is a name`, value.place(), NEEDS_PROJECT)
    return resolve?.(reference, value.place()) ?? NONE
  }

  const given: Sound[] = []
  for (const { values, place } of document.records) {
    if (!values.id && !values.label)
      findings.error('ssf/missing-key', 'This sound has neither an id nor a label', place())
    const id = values.id
      ? wholeNumber(values.id, 'An id', SOUND_COUNT_LIMIT - 1, reading)
      : values.label && indexOf(values.label)
    if (id === undefined) continue
    if (given[id]) findings.error('ssf/same-id', `Sound ${id} is given twice`, place())
    const sound = values.sound?.text.trim().normalize('NFC') ?? ''
    if (sound.length > NAME_SIZES[layout] || /[^ -\xff]/.test(sound)) {
      const holds = layout === 'kotor' ? 'only strrefs' : `names of up to ${NAME_SIZES[layout]} Latin characters`
      findings.error(
        'ssf/cannot-hold',
        `The ${layout} layout holds ${holds}, and not ${quoted(sound)}`,
        values.sound?.place(),
        `Set "layout" to one of ${LAYOUTS.join(', ')}.`,
      )
    }
    given[id] = { sound, strref: strrefOf(values.strref) }
  }
  return {
    layout,
    sounds: Array.from(
      { length: Math.max(count, given.length) },
      (_: unknown, id: number): Sound => given[id] ?? SILENCE,
    ),
  }
}

/** Without the layout, it is what ssf2xml prints. */
export function soundDocument({ layout, sounds }: SoundSet, statesLayout: boolean = true): WrittenDocument {
  const records = sounds.map(
    ({ sound, strref }: Sound, id: number): WrittenFields => ({
      id: bare(id),
      label: labelsOf(layout)[id],
      strref: bare(strref === NONE ? undefined : strref),
      sound: sound || undefined,
    }),
  )
  return {
    settings: statesLayout
      ? { layout, count: bare(sounds.length < usualCount(layout) ? sounds.length : undefined) }
      : {},
    records,
  }
}

/** As stated, or else the game's. Where no game is named either, the sounds themselves tell. */
function layoutOf(
  { settings: { values }, records }: Document,
  { settings: { game }, findings }: SourceOptions,
): Layout {
  const stated = LAYOUTS.find((layout: Layout): boolean => layout === values.layout?.text.trim().toLowerCase())
  if (values.layout && !stated) {
    findings.error(
      'ssf/layout',
      `The layout must be one of ${LAYOUTS.join(', ')}, not ${quoted(values.layout.text)}`,
      values.layout.place(),
    )
  }
  if (stated) return stated
  if (game) return gameProfile(game).soundSetLayout
  const longest = records.reduce(
    (most: number, { values }): number => Math.max(most, values.sound?.text.trim().length ?? 0),
    0,
  )
  return longest > NAME_SIZES.nwn ? 'nwn2' : longest === 0 && records.length === usualCount('kotor') ? 'kotor' : 'nwn'
}
