import { type ByteString, INTEGER_RANGES, type IntegerType } from '@modbuild/io'
import { GFF_TYPES, type Gff, type GffField, walkFields } from './model.ts'

/** Throws a `RangeError` for a value that the writers would cut. They do not check, as no reader gives one. */
export function checkTree({ root }: Gff): void {
  walkFields(root, (field: GffField): void => {
    const fault = byteStringFault(field.label) ?? faultOf(field)
    if (fault) throw new RangeError(`The field "${field.label}" ${fault}.`)
  })
}

function faultOf(field: GffField): string | undefined {
  if (!GFF_TYPES.includes(field.type)) return `has the type "${field.type}", which is none of ${GFF_TYPES.join(', ')}`
  const { type, value } = field
  if (type in INTEGER_RANGES) return integerFault(value as number | bigint, type as IntegerType)
  if (type === 'strref') return integerFault(value, 'dword')
  if (type === 'cexostring' || type === 'resref' || type === 'void') return byteStringFault(value)
  if (type !== 'cexolocstring') return undefined
  return integerFault(value.strref, 'dword') ?? value.texts.map(({ text }) => byteStringFault(text)).find(Boolean)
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
