import { fieldsIn, numberRepeats } from '@modbuild/changes'
import { type Change, type Place, quoted, type Step, type Tree } from '@modbuild/contract'
import { type ByteString, type Encoding, formatFixed, spellColours, toBase64 } from '@modbuild/io'
import { bare, type SourceOptions, TLK_SHAPE, type WrittenFields } from '../documents/document.ts'
import { writeDocument } from '../documents/forms.ts'
import type { Tlk, TlkEntry } from '../model.ts'
import type { TextForm } from '../names.ts'
import { encodingOf, type TextSettings } from '../options.ts'
import { readTlkDocument, type SourceEntry, type TlkSource } from '../read-source.ts'
import { tlkDocument } from '../write-source.ts'
import {
  documentTree,
  ENTRIES,
  Entry,
  editsOf,
  entryChanges,
  type Leaf,
  type Leaves,
  leafOf,
  patchShape,
  settingChanges,
  valuesIn,
  withDeletions,
} from './records.ts'

type Header = Omit<Tlk, 'entries'>

const SHAPE = patchShape(TLK_SHAPE)

/** One text has other bytes in another code page, so the code page is the type of any text that is not ASCII. */
function textLeaf(bytes: ByteString | undefined, encoding: Encoding): Leaf | undefined {
  if (!bytes) return undefined
  const text = spellColours(bytes, encoding)
  if (text === undefined) return leafOf(bytes, 'base64', toBase64(bytes))
  return leafOf(bytes, /[\x80-\xff]/.test(bytes) ? encoding.name : 'text', text)
}

function leavesOf(entry: SourceEntry, encoding: Encoding): Leaves {
  const { soundLen } = entry
  return {
    text: textLeaf(entry.text, encoding),
    feminine: textLeaf(entry.feminine, encoding),
    sound: leafOf(entry.sound),
    soundLen: leafOf(soundLen, 'value', soundLen === undefined ? undefined : formatFixed(soundLen, 'float', 1)),
    volumeVariance: leafOf(entry.volumeVariance),
    pitchVariance: leafOf(entry.pitchVariance),
    soundId: leafOf(entry.soundId),
  }
}

function headerLeaves({ version, language }: Header): Leaves {
  return { version: leafOf(version), language: leafOf(language) }
}

export function asSource(tlk: Tlk, file: string): TlkSource {
  const place = (): Place => ({ file })
  return { ...tlk, entries: tlk.entries.map((entry: TlkEntry): SourceEntry => ({ ...entry, place })) }
}

/** An entry is known by its id, or by its name if it has no id yet. */
export function tlkTree(source: TlkSource, settings: TextSettings): Tree {
  const encoding = encodingOf(source, settings)
  const leaves = (entry: SourceEntry): Leaves => leavesOf(entry, encoding)
  const placeOf = (entry: SourceEntry): Place => entry.place()
  const names = numberRepeats(source.entries.map(({ id, name }: SourceEntry): string => String(id ?? name)))
  const entries = source.entries.map((entry, index) => [names[index], new Entry(entry, leaves, placeOf)] as const)
  return documentTree(headerLeaves(source), entries)
}

export function tlkSourceOf(tree: Tree): TlkSource {
  const { version, language } = valuesIn<Header>(tree)
  const entries = Array.from(fieldsIn(tree, ENTRIES), ([key, entry]): SourceEntry => {
    const first = (entry.original ?? entry) as Entry<SourceEntry | undefined>
    if (first === entry && first.source) return first.source
    const { id, name } =
      first.source ?? (/^\d/.test(key) ? { id: Number(key), name: undefined } : { id: undefined, name: key })
    return { id, name, text: '', ...valuesIn<object>(entry), place: (): Place => first.place }
  })
  // A deleted entry stays as a blank, so that no new name gets its id.
  for (const [key, old] of version === 'V0.2' ? [] : fieldsIn(tree.original ?? tree, ENTRIES)) {
    const { id, place } = (old as Entry<SourceEntry>).source
    if (id !== undefined && !fieldsIn(tree, ENTRIES).has(key)) entries.push({ id, text: '', place })
  }
  return { version, language, entries }
}

/** A patch has the language and the version of its base, unless it states others. */
export async function readTlkPatch(bytes: Uint8Array, base: Tree, options: SourceOptions): Promise<Change[]> {
  const { header, document, reader, context } = await readTlkDocument(bytes, options, SHAPE, valuesIn<Header>(base))
  const encoding = encodingOf(header, options.settings)
  const old = Array.from(fieldsIn(base, ENTRIES).values(), (each) => (each as Entry<SourceEntry>).source)
  const named = new Map(old.flatMap(({ id, name }): [string, string][] => (name ? [[name, String(id ?? name)]] : [])))
  const changes = document.records.flatMap((record): Change[] => {
    const entry = reader.entry(record)
    if (!entry) return []
    const { id, name = '' } = entry
    if (name && (id !== undefined || (record.values.delete && !named.has(name)))) {
      const message =
        id === undefined
          ? `The table has no entry ${quoted(name)}`
          : 'An entry of a patch has an id or a name, and not both'
      options.findings.error('tlk/bad-patch', message, record.place())
      return []
    }
    return entryChanges(base, String(id ?? named.get(name) ?? name), record, leavesOf(entry, encoding), context)
  })
  return [...settingChanges(document.settings, headerLeaves(header)), ...changes]
}

export function writeTlkPatch(
  changes: readonly Change[],
  base: Tree,
  form: TextForm,
  options: TextSettings,
): Promise<Uint8Array> {
  const { settings, edits } = editsOf(changes)
  const entries = edits.map(({ id, values }): TlkEntry => ({ id, text: '', ...values }))
  const whole = tlkDocument({ ...valuesIn<Header>(base), ...settings, entries }, form, options)
  const records = whole.records.map((record: WrittenFields, index: number): WrittenFields => {
    return withDeletions({ ...record, text: record.text || undefined }, edits[index])
  })
  const { language, version } = settings as Partial<Header>
  return writeDocument({ settings: { ...whole.settings, language: bare(language), version }, records }, form, SHAPE)
}

/** Spells a path as `string 12, text`. */
export function showTlkPath([part, name, key]: readonly Step[]): string {
  return part === ENTRIES ? `string ${name}${key ? `, ${key}` : ''}` : `the ${part}`
}
