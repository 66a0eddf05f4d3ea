import { nearest, type Place, quoted, suggesting } from '@modbuild/contract'
import { gameProfile, modEncodings, type NameResolver, NEEDS_PROJECT, parseReference } from '@modbuild/games'
import {
  bare,
  type Document,
  type Fields,
  type ReadContext,
  type SourceOptions,
  SSF_SHAPE,
  type Value,
  type WrittenDocument,
  type WrittenFields,
  wholeNumber,
} from '../documents/document.ts'
import { readDocument } from '../documents/forms.ts'
import { NONE } from '../model.ts'
import {
  LAYOUTS,
  type Layout,
  labelsOf,
  NAME_SIZES,
  SILENCE,
  SOUND_COUNT_LIMIT,
  type Sound,
  type SoundSet,
  usualCount,
} from './sound-set.ts'

export async function readSoundSource(
  bytes: Uint8Array,
  options: SourceOptions,
  resolve?: NameResolver,
): Promise<SoundSet> {
  const { layout, count, given } = await readSoundDocument(bytes, { ...options, shape: SSF_SHAPE }, resolve)
  const byId = new Map(given.map(({ id, sound }): [number, Sound] => [id, sound]))
  const length = Math.max(count, ...Array.from(byId.keys(), (id: number): number => id + 1))
  return { layout, sounds: Array.from({ length }, (_: unknown, id: number): Sound => byId.get(id) ?? SILENCE) }
}

interface SoundDocument {
  readonly document: Document
  readonly layout: Layout
  readonly count: number
  readonly given: { readonly id: number; readonly record: Fields; readonly sound: Sound }[]
}

/** Reads a source, or a patch, which has the layout of its base unless it states one. */
export async function readSoundDocument(
  bytes: Uint8Array,
  context: ReadContext,
  resolve?: NameResolver,
  baseLayout?: Layout,
): Promise<SoundDocument> {
  const { findings, settings } = context
  const document = await readDocument(bytes, context, modEncodings(settings).fallback)
  const layout = baseLayout && !document.settings.values.layout ? baseLayout : layoutOf(document, context)
  const labels = labelsOf(layout)
  const count =
    wholeNumber(document.settings.values.count, 'The count', SOUND_COUNT_LIMIT, context) ?? usualCount(layout)

  const indexOf = (label: Value): number | undefined => {
    const index = labels.findIndex((known: string): boolean => known.toLowerCase() === label.text.trim().toLowerCase())
    if (index >= 0) return index
    const details = { ...label.place(), ...suggesting(label.text, nearest(label.text, labels)) }
    findings.error('ssf/unknown-label', `A sound set has no place ${quoted(label.text)}`, details)
    return undefined
  }
  const strrefOf = (value: Value | undefined): number => {
    const reference = value && parseReference(value.text.trim())
    if (!value || value.text.trim() === '-1') return NONE
    if (!reference) return wholeNumber(value, 'A strref', NONE, context) ?? NONE
    if (!resolve) findings.error('ssf/needs-project', `${quoted(value.text)} is a name`, value.place(), NEEDS_PROJECT)
    return resolve?.(reference, value.place()) ?? NONE
  }

  const given: SoundDocument['given'] = []
  const places: Place[] = []
  for (const record of document.records) {
    const { values, place } = record
    if (!values.id && !values.label)
      findings.error('ssf/missing-key', 'This sound has neither an id nor a label', place())
    const id = values.id
      ? wholeNumber(values.id, 'An id', SOUND_COUNT_LIMIT - 1, context)
      : values.label && indexOf(values.label)
    if (id === undefined) continue
    if (places[id]) {
      const related = [{ ...places[id], message: 'It is first given here.' }]
      findings.error('ssf/same-id', `Sound ${id} is given twice`, { ...place(), related })
    }
    places[id] ??= place()
    const sound = values.sound?.text.trim().normalize('NFC') ?? ''
    if (sound.length > NAME_SIZES[layout] || /[^ -\xff]/.test(sound)) {
      const holds = layout === 'kotor' ? 'only strrefs' : `names of up to ${NAME_SIZES[layout]} Latin characters`
      const message = `The ${layout} layout holds ${holds}, and not ${quoted(sound)}`
      findings.error('ssf/cannot-hold', message, values.sound?.place(), `Set "layout" to one of ${LAYOUTS.join(', ')}.`)
    }
    given.push({ id, record, sound: { sound, strref: strrefOf(values.strref) } })
  }
  return { document, layout, count, given }
}

/** Makes the document for a sound set. Without the layout, it is what ssf2xml prints. */
export function soundDocument({ layout, sounds }: SoundSet, statesLayout: boolean = true): WrittenDocument {
  const labels = labelsOf(layout)
  const records = sounds.map(({ sound, strref }: Sound, id: number): WrittenFields => {
    const text = bare(strref === NONE ? undefined : strref)
    return { id: bare(id), label: labels[id], strref: text, sound: sound || undefined }
  })
  const count = bare(sounds.length < usualCount(layout) ? sounds.length : undefined)
  return { settings: statesLayout ? { layout, count } : {}, records }
}

/** Gives the layout that the source states, or else the game's. With no game, it is guessed from the sounds. */
function layoutOf({ settings: { values }, records }: Document, { settings, findings }: SourceOptions): Layout {
  const stated = LAYOUTS.find((layout: Layout): boolean => layout === values.layout?.text.trim().toLowerCase())
  if (values.layout && !stated) {
    const message = `The layout must be one of ${LAYOUTS.join(', ')}, not ${quoted(values.layout.text)}`
    findings.error('ssf/layout', message, values.layout.place())
  }
  if (stated) return stated
  if (settings.game) return gameProfile(settings.game).soundSetLayout
  const lengths = records.map(({ values }): number => values.sound?.text.trim().length ?? 0)
  if (lengths.some((length: number): boolean => length > NAME_SIZES.nwn)) return 'nwn2'
  return records.length === usualCount('kotor') && !lengths.some(Boolean) ? 'kotor' : 'nwn'
}
