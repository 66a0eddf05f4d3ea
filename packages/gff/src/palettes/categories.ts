// A palette is a tree of categories. One that has an `ID` lists the blueprints that give this id as their category.
import { readBinary } from '../binary/reader.ts'
import { writeBinary } from '../binary/writer.ts'
import { findField, type GffField, type GffStruct } from '../model.ts'

function isBlueprint({ fields }: GffStruct): boolean {
  return fields.some(({ label }: GffField): boolean => label === 'RESREF')
}

/** Lists in each category what `entriesOf` gives for its id, in place of what it has. Gives how many entries it had. */
export function replaceEntries(parent: GffStruct, entriesOf: (id: number) => readonly GffStruct[]): number {
  const list = findField(parent, 'MAIN', 'list') ?? findField(parent, 'LIST', 'list')
  const categories = list?.value.filter((item: GffStruct): boolean => !isBlueprint(item)) ?? []
  let replaced = (list?.value.length ?? 0) - categories.length
  for (const category of categories) replaced += replaceEntries(category, entriesOf)
  const id = findField(parent, 'ID', 'byte')?.value
  const value = categories.concat(id === undefined ? [] : entriesOf(id))
  // The toolset gives an empty category no list at all.
  if (id !== undefined && value.length === 0) parent.fields = parent.fields.filter((field) => field !== list)
  else if (list) list.value = value
  else if (value.length > 0) parent.fields.push({ label: 'LIST', type: 'list', value })
  return replaced
}

/** Gives a binary palette without its blueprints. */
export function categoriesOf(palette: Buffer): Buffer {
  const gff = readBinary(palette)
  replaceEntries(gff.root, (): GffStruct[] => [])
  return writeBinary(gff)
}
