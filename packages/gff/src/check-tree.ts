import { type ByteString, INTEGER_RANGES, type IntegerType } from '@modbuild/io'
import { GFF_TYPES, type Gff, type GffField, walkFields } from './model.ts'

/** Throws a `RangeError` for a value that the writers would cut. They trust a tree, as the readers make none such. */
export function checkTree({ root }: Gff): void {
  walkFields(root, (field: GffField): void => {
    const fault = byteStringFault(field.label) ?? faultOf(field)
    if (fault) throw new RangeError(`The field "${field.label}" ${fault}.`)
  })
}

function faultOf(field: GffField): string | undefined {
  if (!GFF_TYPES.includes(field.type)) return `has the type "${field.type}", which is none of ${GFF_TYPES.join(', ')}`
  switch (field.type) {
    case 'byte':
    case 'char':
    case 'word':
    case 'short':
    case 'dword':
    case 'int':
    case 'dword64':
    case 'int64':
      return integerFault(field.value, field.type)
    case 'strref':
      return integerFault(field.value, 'dword')
    case 'cexostring':
    case 'resref':
    case 'void':
      return byteStringFault(field.value)
    case 'cexolocstring':
      return (
        integerFault(field.value.strref, 'dword') ??
        field.value.texts.map(({ text }) => byteStringFault(text)).find(Boolean)
      )
    default:
      return undefined
  }
}

function integerFault(value: number | bigint, type: IntegerType): string | undefined {
  const [low, high] = INTEGER_RANGES[type]
  const fits = (typeof value === 'bigint' || Number.isInteger(value)) && value >= low && value <= high
  return fits ? undefined : `has ${value}, which is no whole number from ${low} to ${high}`
}

function byteStringFault(text: ByteString): string | undefined {
  const wide = /[\u0100-\u{10ffff}]/u.exec(text)?.[0]
  return wide && `has "${wide}", but a string must be encoded first, with one byte in each character`
}
