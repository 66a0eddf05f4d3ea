import { GFF_TYPES, type GffField, type GffStruct, NONE } from '@modbuild/gff'
import { type Kind, STRREF } from '../kinds.ts'
import { isRow, type Shape } from './shapes.ts'

/** Visits each field that names something. This is the plain way, for odd files and for finding places. */
export function walkTree(
  struct: GffStruct,
  shape: Shape,
  visit: (kind: Kind, name: string | number, field: GffField) => void,
): void {
  for (const field of struct.fields) {
    const rule = shape.rules.get(field.label)
    if (field.type === 'cexolocstring') {
      // A string with text of its own never falls back on its strref.
      if (field.value.strref !== NONE && field.value.texts.length === 0) visit(STRREF, field.value.strref, field)
    } else if (rule?.inner) {
      if (field.type === 'struct') walkTree(field.value, rule.inner, visit)
      if (field.type === 'list') for (const item of field.value) walkTree(item, rule.inner, visit)
    } else if (rule?.isRow) {
      const type = GFF_TYPES.indexOf(field.type)
      if (type <= 5 && isRow(field.value as number, type)) visit(rule.kind, field.value as number, field)
    } else if (rule && (field.type === 'resref' || field.type === 'cexostring') && field.value !== '') {
      visit(rule.kind, field.value.toLowerCase(), field)
    }
  }
}
