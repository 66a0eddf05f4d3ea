import { compareText } from '@modbuild/contract'
import { type ExactFloat, readableString, toBase64 } from '@modbuild/io'
import { type GffField, type GffStruct, type LocText, NONE } from '../model.ts'
import type { TextOptions } from '../options.ts'
import type { FieldNames } from '../text/value-reader.ts'

/** Shows a field's value on one line, for people to read. */
export function showValue(field: GffField, options: TextOptions, names?: FieldNames): string {
  const name = names?.get(field)
  const quoted = (bytes: string, language = 0): string =>
    JSON.stringify(readableString(bytes, options.languageEncoding(language)))
  switch (field.type) {
    case 'cexostring':
    case 'resref':
      return quoted(field.value)
    case 'void':
      return toBase64(field.value)
    case 'cexolocstring': {
      const { strref, texts } = field.value
      const shown = texts.map(({ language: id, text }: LocText) => (id ? `${id}=` : '') + quoted(text, id))
      return [...shown, ...(strref === NONE ? [] : [`(string ${name ?? strref})`])].join(' ') || '(no text)'
    }
    case 'struct':
      return showStruct(field.value, options, names)
    case 'list':
      return `[${field.value.map((item: GffStruct): string => showStruct(item, options, names)).join(', ')}]`
    case 'float':
    case 'orientation':
    case 'vector':
      return [field.value].flat().map(shortFloat).join(' ')
    default:
      return name ?? String(field.value)
  }
}

export function showStruct({ fields }: GffStruct, options: TextOptions, names?: FieldNames): string {
  const sorted = fields.toSorted((a: GffField, b: GffField): number => compareText(a.label, b.label))
  return `{${sorted.map((field: GffField): string => `${field.label}: ${showValue(field, options, names)}`).join(', ')}}`
}

/** Gives the number with the fewest digits that rounds to this 32-bit float. */
export function shortFloat(value: ExactFloat): ExactFloat {
  for (let digits = 1; typeof value === 'number' && digits < 10; digits++) {
    const short = Number(value.toPrecision(digits))
    if (Math.fround(short) === value) return short
  }
  return value
}
