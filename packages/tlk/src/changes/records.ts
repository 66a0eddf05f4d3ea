// A talk table and a sound set are the same kind of tree: a leaf for each setting, and `entries`, which has a record of
// leaves for each entry that is in use. Their patches are documents like their sources, with one more key.
import { fieldsIn } from '@modbuild/changes'
import { type Change, type Place, quoted, type Tree } from '@modbuild/contract'
import { type Fields, matchKey, type ReadContext, type Shape, type WrittenFields } from '../documents/document.ts'

export const ENTRIES = 'entries'
/** This key of a patch names the values that an entry loses, or is `all`. */
export const DELETE = 'delete'

export interface Leaf extends Tree {
  /** This is the value as the codecs hold it. */
  readonly raw: string | number
}

export type Leaves = Readonly<Record<string, Leaf | undefined>>

export function patchShape(shape: Shape): Shape {
  return { ...shape, keys: [...shape.keys, DELETE] }
}

export function leafOf(raw: string | number | undefined, type: string = 'value', value?: string): Leaf | undefined {
  return raw === undefined || raw === '' ? undefined : { type, value: value ?? String(raw), raw }
}

/** A record's leaves are made when they are first asked for, since a patch touches few of a table's entries. */
export class Entry<Source> implements Tree {
  readonly type = 'entry'
  readonly source: Source
  readonly #leavesOf: (source: Source) => Leaves
  readonly #placeOf: (source: Source) => Place
  #fields: Map<string, Tree> | undefined

  constructor(source: Source, leavesOf: (source: Source) => Leaves, placeOf: (source: Source) => Place) {
    this.source = source
    this.#leavesOf = leavesOf
    this.#placeOf = placeOf
  }

  get fields(): ReadonlyMap<string, Tree> {
    this.#fields ??= new Map(present(this.#leavesOf(this.source)))
    return this.#fields
  }

  get place(): Place {
    return this.#placeOf(this.source)
  }
}

function present(leaves: Leaves): [string, Tree][] {
  return Object.entries(leaves).filter((pair): pair is [string, Leaf] => pair[1] !== undefined)
}

export function documentTree(settings: Leaves, entries: Iterable<readonly [string, Tree]>): Tree {
  return {
    type: 'file',
    fields: new Map([...present(settings), [ENTRIES, { type: ENTRIES, fields: new Map(entries) }]]),
  }
}

/** Gives the value of each leaf of a record. */
export function valuesIn<Values>({ fields = new Map() }: Tree): Values {
  return Object.fromEntries(Array.from(fields, ([key, leaf]) => [key, (leaf as Leaf).raw])) as Values
}

/** Gives a change for each of these settings that a patch states. */
export function settingChanges({ values }: Fields, leaves: Leaves): Change[] {
  return Object.entries(leaves).flatMap(([key, value]): Change | [] => {
    const given = values[key]
    return given ? { op: 'set', path: [key], value, by: { place: given.place() } } : []
  })
}

/** Gives the changes that one record of a patch asks for. A value that it leaves out stays as it is. */
export function entryChanges(base: Tree, name: string, record: Fields, leaves: Leaves, context: ReadContext): Change[] {
  const { values } = record
  const path = [ENTRIES, name]
  const by = { place: record.place() }
  const words = values[DELETE]?.text.split(/[\s,]+/).filter(Boolean) ?? []
  const changes: Change[] = []
  if (words.some((word: string): boolean => /^(all|true|yes)$/i.test(word))) changes.push({ op: 'delete', path, by })
  else {
    if (!fieldsIn(base, ENTRIES).has(name)) {
      const value = new Entry(
        undefined,
        (): Leaves => ({}),
        (): Place => by.place,
      )
      changes.push({ op: 'add', path, value, isStart: true, by })
    }
    for (const word of words) {
      const key = matchKey(word, Object.keys(leaves), context.shape)
      if (key) changes.push({ op: 'delete', path: [...path, key], by })
      else {
        const message = `"${DELETE}" must be "all", or some of ${Object.keys(leaves).join(', ')}, and not ${quoted(word)}`
        context.findings.error(`${context.shape.kind}/bad-value`, message, values[DELETE]?.place())
      }
    }
  }
  for (const [key, value] of Object.entries(leaves)) {
    const given = values[key] ?? values[`${key}64`]
    if (given) changes.push({ op: value ? 'set' : 'delete', path: [...path, key], value, by: { place: given.place() } })
  }
  return changes
}

export interface EntryEdit {
  readonly id: number
  /** Holds the values that are set. */
  readonly values: Record<string, string | number>
  readonly deleted: string[]
}

/** Sorts changes into the settings that they set, and what they do to each entry. */
export function editsOf(changes: readonly Change[]): { settings: Record<string, string | number>; edits: EntryEdit[] } {
  const settings: Record<string, string | number> = {}
  const edits = new Map<number, EntryEdit>()
  for (const { path, value } of changes) {
    const [part, name, key] = path as string[]
    if (part !== ENTRIES) {
      settings[part] = (value as Leaf).raw
      continue
    }
    const edit = edits.get(Number(name)) ?? { id: Number(name), values: {}, deleted: [] }
    edits.set(edit.id, edit)
    if (!value) edit.deleted.push(key ?? 'all')
    else Object.assign(edit.values, key === undefined ? valuesIn(value) : { [key]: (value as Leaf).raw })
  }
  return { settings, edits: [...edits.values()].sort((a: EntryEdit, b: EntryEdit): number => a.id - b.id) }
}

export function withDeletions(record: WrittenFields, { deleted }: EntryEdit): WrittenFields {
  return { ...record, [DELETE]: deleted.join(' ') || undefined }
}
