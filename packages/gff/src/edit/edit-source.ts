import { InputError, unlessFaulty } from '@modbuild/contract'
import type { NameResolver } from '@modbuild/games'
import { openText } from '@modbuild/io'
import { convertForm, readGff, writeGff } from '../convert.ts'
import { gffTreesEqual } from '../diff.ts'
import { findField, type Gff, type GffField, type GffStruct, NONE } from '../model.ts'
import { setField } from '../module-info.ts'
import type { GffForm } from '../names.ts'
import { blueprintIn, type TextOptions } from '../options.ts'
import { updateTalk } from '../talk/update.ts'
import type { FieldNames } from '../text/value-reader.ts'
import { jsonSyntax } from './json-syntax.ts'
import { Layout, type Splice } from './layout.ts'
import { merge } from './merge.ts'
import { withNames } from './named-fields.ts'
import { nwntSyntax } from './nwnt-syntax.ts'
import type { Piece, Syntax } from './syntax.ts'
import { xmlSyntax } from './xml-syntax.ts'

/** A path leads from the root to an item. It has the label of each list on the way, and the position in it. */
export type ItemPath = readonly (readonly [label: string, index: number])[]

/** Each field replaces the item's first field with that label, or is added if there is none. */
export interface ItemEdit {
  readonly path: ItemPath
  readonly fields: readonly GffField[]
  /** The fields with these labels are deleted. */
  readonly removed?: readonly string[]
}

export interface SourceOptions {
  readonly form: GffForm
  readonly options: TextOptions
  readonly resolve?: NameResolver
  /** These names are written in place of the numbers of the new fields. */
  readonly names?: FieldNames
}

export const SYNTAXES = { json: jsonSyntax, xml: xmlSyntax, nwnt: nwntSyntax } as const
/** This many decimals are tried first, so that 0.8 is not written 0.800000011920929. */
const USUAL_DECIMALS = 4
const UNUSUAL_LAYOUT = 'its layout is too unusual'
const BY_HAND = 'Make the change by hand, or print the file anew with "modbuild convert".'

/** Reads a source's values through the fast paths, which need no syntax tree. */
export function readSource(bytes: Buffer, { form, options, resolve }: SourceOptions): Gff {
  return readGff(form === 'binary' ? bytes : convertForm(bytes, form, 'binary', options, { resolve }))
}

/**
 * Sets fields in a source, and changes no more of its text than that takes. The result is read back, and is given only
 * if it holds the old values with just these edits. `gff` is what {@link readSource} gave for the source.
 */
export function editSource(bytes: Buffer, gff: Gff, edits: readonly ItemEdit[], source: SourceOptions): Buffer {
  const { form, options } = source
  const wanted = { ...gff, root: edits.reduce(withEdit, gff.root) }
  if (form === 'binary') return writeGff(wanted)
  if (form === 'talk') return updateTalk(bytes, wanted, { ...source, recounts: true })
  if (form === 'yaml') return blueprintIn(options).update(bytes, wanted, source)
  const file = openText(bytes, form, options.encoding)
  if (!file) throw cannotEdit('its encoding cannot be kept', 'Save it again as UTF-8.')
  const syntax: Syntax = SYNTAXES[form]
  const [layout, root] = [new Layout(file.text, syntax), syntax.parse(file.text)]
  const restyle = syntax.restyler?.(file.text) ?? String

  const splicesFor = ({ path, fields, removed = [] }: ItemEdit, printing: TextOptions): Splice[] => {
    const printed = (item: GffField[]): Piece => {
      const text = writeGff({ ...gff, root: path.reduceRight(wrapInList, { id: NONE, fields: item }) }, form, printing)
      const printedRoot = syntax.parse(restyle(text.toString()))
      return path.reduce((piece, [label]) => itemOf(syntax, piece, label, 0), printedRoot)
    }
    const old = path.reduce((struct, [label, index]) => itemsOf(struct, label)[index], gff.root).fields
    const labels = [...fields.map(({ label }) => label), ...removed]
    const before = labels.flatMap((wanted) => old.find(({ label }: GffField): boolean => label === wanted) ?? [])
    const after = fields.map((field) => withNames(field, (each) => source.names?.get(each), form))
    const own = path.reduce((piece, [label, index]) => itemOf(syntax, piece, label, index), root)
    return merge(layout, own, printed(before), printed(after)) ?? []
  }
  for (const nasherDecimals of [options.nasherDecimals ?? USUAL_DECIMALS, undefined]) {
    const text = layout.apply(edits.flatMap((edit) => splicesFor(edit, { ...options, nasherDecimals })))
    const edited = file.encode(text)
    const isAsStrict = syntax.isStrict?.(text) !== false || !syntax.isStrict(file.text)
    if (isAsStrict && unlessFaulty(() => gffTreesEqual(readSource(edited, source), wanted))) return edited
  }
  throw cannotEdit(UNUSUAL_LAYOUT)
}

function wrapInList(item: GffStruct, [label]: ItemPath[number]): GffStruct {
  return { id: NONE, fields: [{ label, type: 'list', value: [item] }] }
}

function itemsOf(struct: GffStruct, label: string): GffStruct[] {
  return findField(struct, label, 'list')?.value ?? []
}

function itemOf(syntax: Syntax, struct: Piece, label: string, index: number): Piece {
  const list = struct.parts.find(({ key }: Piece): boolean => key === label)
  const item = list && syntax.itemsOf(list)[index]
  if (item) return item
  throw cannotEdit(UNUSUAL_LAYOUT)
}

/** Copies only the structs on the way to the item. */
function withEdit(struct: GffStruct, edit: ItemEdit): GffStruct {
  const [step, ...rest] = edit.path
  const inList = ([label, index]: ItemPath[number]): GffField => {
    const items = itemsOf(struct, label)
    return { label, type: 'list', value: items.with(index, withEdit(items[index], { ...edit, path: rest })) }
  }
  const copy = { id: struct.id, fields: struct.fields.filter(({ label }) => step || !edit.removed?.includes(label)) }
  for (const field of step ? [inList(step)] : edit.fields) setField(copy, field)
  return copy
}

export function cannotEdit(cause: string, hint: string = BY_HAND): InputError {
  return new InputError('gff/cannot-edit', `This file cannot be changed in place: ${cause}`, { hint })
}
