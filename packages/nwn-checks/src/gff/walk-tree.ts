import { findField, GFF_TYPES, type GffField, type GffStruct, NONE } from '@modbuild/gff'
import { type Kind, keepsCase, STRREF } from '../kinds.ts'
import { isRow, kindOfPair, NO_NUMBER, type Pair, type Shape } from './shapes.ts'

type Visit = (kind: Kind, name: string | number, field: GffField) => void

/** Visits each field that names something. This is the plain way, for odd files and for finding places. */
export function walkTree(struct: GffStruct, shape: Shape, visit: Visit, isRoot = true): void {
  for (const field of struct.fields) {
    const rule = shape.rules.get(field.label)
    if (field.type === 'cexolocstring') {
      // A string with text of its own never falls back on its strref.
      if (field.value.strref !== NONE && field.value.texts.length === 0) visit(STRREF, field.value.strref, field)
    } else if (rule?.inner) {
      if (field.type === 'struct') walkTree(field.value, rule.inner, visit, false)
      if (field.type === 'list') for (const item of field.value) walkTree(item, rule.inner, visit, false)
    } else if (rule?.isRow) {
      const type = GFF_TYPES.indexOf(field.type)
      if (type <= 5 && isRow(field.value as number, type)) visit(rule.kind, field.value as number, field)
    } else if (rule && isName(field)) {
      if (rule.pair) visitPair(struct, rule.pair, field, visit, isRoot)
      else visit(rule.kind, keepsCase(rule.kind) ? field.value : field.value.toLowerCase(), field)
    }
  }
}

type NameField = GffField<'resref' | 'cexostring'>

function isName(field: GffField | undefined): field is NameField {
  return (field?.type === 'resref' || field?.type === 'cexostring') && field.value !== ''
}

function fieldIn({ fields }: GffStruct, wanted: string | undefined): GffField | undefined {
  return fields.find(({ label }) => label === wanted)
}

function numberIn(field: GffField | undefined): number {
  return field && ['byte', 'word', 'dword', 'int'].includes(field.type) ? (field.value as number) >>> 0 : NO_NUMBER
}

function visitPair(struct: GffStruct, pair: Pair, field: NameField, visit: Visit, isRoot: boolean): void {
  const counts = !(isRoot && pair.isPlaced) && !isName(fieldIn(struct, pair.unless))
  const kind = kindOfPair(pair, counts ? numberIn(fieldIn(struct, pair.number)) : NO_NUMBER)
  if (kind !== undefined) visit(kind, field.value, field)
  if (pair.part === undefined) return
  const holders = pair.list === undefined ? [struct] : (findField(struct, pair.list, 'list')?.value ?? [])
  for (const number of holders.map((holder) => fieldIn(holder, pair.number))) {
    if (number && numberIn(number) !== NO_NUMBER) visit(pair.part, `${field.value}:${numberIn(number)}`, number)
  }
}
