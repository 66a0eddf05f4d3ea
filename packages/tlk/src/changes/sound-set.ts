import { fieldsIn } from '@modbuild/changes'
import { type Change, InputError, type Place, quoted, type Step, type Tree } from '@modbuild/contract'
import type { NameResolver } from '@modbuild/games'
import { bare, type SourceOptions, SSF_SHAPE, type WrittenFields } from '../documents/document.ts'
import { writeDocument } from '../documents/forms.ts'
import { NONE } from '../model.ts'
import type { TextForm } from '../names.ts'
import { type Layout, labelsOf, NAME_SIZES, SILENCE, type Sound, type SoundSet } from '../sounds/sound-set.ts'
import { readSoundDocument } from '../sounds/source.ts'
import {
  documentTree,
  ENTRIES,
  Entry,
  editsOf,
  entryChanges,
  type Leaves,
  leafOf,
  patchShape,
  settingChanges,
  valuesIn,
  withDeletions,
} from './records.ts'

interface Header {
  readonly layout: Layout
  readonly count: number
}

const SHAPE = patchShape(SSF_SHAPE)

function leavesOf({ sound, strref }: Sound): Leaves {
  return { strref: leafOf(strref === NONE ? undefined : strref), sound: leafOf(sound) }
}

function headerLeaves({ layout, count }: Header): Leaves {
  return { layout: leafOf(layout), count: leafOf(count) }
}

export function soundSetTree({ layout, sounds }: SoundSet, file: string): Tree {
  const placeOf = (): Place => ({ file })
  const entries = sounds.flatMap((sound: Sound, id: number) =>
    sound.sound === '' && sound.strref === NONE ? [] : [[String(id), new Entry(sound, leavesOf, placeOf)] as const],
  )
  return documentTree(headerLeaves({ layout, count: sounds.length }), entries)
}

export function soundSetOf(tree: Tree): SoundSet {
  const { layout, count } = valuesIn<Header>(tree)
  const entries = fieldsIn(tree, ENTRIES)
  const length = Math.max(count, ...Array.from(entries.keys(), (id: string): number => Number(id) + 1))
  const sounds = Array.from({ length }, (_: unknown, id: number): Sound => {
    return { ...SILENCE, ...valuesIn<object>(entries.get(String(id)) ?? { type: '' }) }
  })
  const long = sounds.find(({ sound }: Sound): boolean => sound.length > NAME_SIZES[layout])
  if (long)
    throw new InputError('ssf/cannot-hold', `The ${layout} layout has no room for the name ${quoted(long.sound)}`)
  return { layout, sounds }
}

export async function readSoundPatch(
  bytes: Uint8Array,
  base: Tree,
  options: SourceOptions,
  resolve?: NameResolver,
): Promise<Change[]> {
  const context = { ...options, shape: SHAPE }
  const { document, given, ...header } = await readSoundDocument(bytes, context, resolve, valuesIn<Header>(base).layout)
  const changes = given.flatMap(({ id, record, sound }) =>
    entryChanges(base, String(id), record, leavesOf(sound), context),
  )
  return [...settingChanges(document.settings, headerLeaves(header)), ...changes]
}

export function writeSoundPatch(changes: readonly Change[], base: Tree, form: TextForm): Promise<Uint8Array> {
  const { settings, edits } = editsOf(changes)
  const { layout, count } = settings as Partial<Header>
  const labels = labelsOf(layout ?? valuesIn<Header>(base).layout)
  const records = edits.map((edit): WrittenFields => {
    const { strref, sound } = edit.values as Partial<Sound>
    return withDeletions({ id: bare(edit.id), label: labels[edit.id], strref: bare(strref), sound }, edit)
  })
  return writeDocument({ settings: { layout, count: bare(count) }, records }, form, SHAPE)
}

/** Spells a path as `sound 18 (Death), strref`. */
export function showSoundPath([part, id, key]: readonly Step[], base: Tree): string {
  const label = labelsOf(valuesIn<Header>(base).layout)[Number(id)]
  return part === ENTRIES ? `sound ${id}${label ? ` (${label})` : ''}${key ? `, ${key}` : ''}` : `the ${part}`
}
