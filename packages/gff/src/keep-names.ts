import type { NameReference } from '@modbuild/games'
import { readGff, writeGff } from './convert.ts'
import { type Gff, type GffField, walkFields } from './model.ts'
import type { GffForm } from './names.ts'
import type { TextOptions } from './options.ts'

/** A place for a number: a field's value, or a localised string's strref. */
interface Slot {
  /** Its label and its number. */
  readonly key: string
  set(name: string): void
}

function slotsOf({ root }: Gff): Slot[] {
  const slots: Slot[] = []
  // The writers print a number's place as they find it, so a name can stand there for that moment.
  const add = (label: string, holder: Record<string, unknown>, property: string): void => {
    const set = (name: string): void => {
      holder[property] = name
    }
    slots.push({ key: `${label}\0${holder[property]}`, set })
  }
  walkFields(root, (field: GffField): void => {
    if (field.type === 'cexolocstring') add(field.label, field.value as never, 'strref')
    else if (/^(number|bigint)$/.test(typeof field.value) && field.type !== 'float' && field.type !== 'double')
      add(field.label, field, 'value')
  })
  return slots
}

/**
 * Prints a binary file in the form of a source that names strings or rows. A number becomes a name again wherever the
 * source had that name under the same label, so names survive a list being reordered. It gives nothing if the source
 * has a name anywhere else, such as in a struct's id.
 */
export function printKeepingNames(
  binary: Uint8Array,
  source: Uint8Array,
  form: GffForm,
  options: TextOptions,
  numberOf: (reference: NameReference) => number,
): Buffer | undefined {
  const used: NameReference[] = []
  const resolve = (reference: NameReference): number => {
    used.push(reference)
    return numberOf(reference)
  }
  // Reading again with other numbers shows which places the names filled.
  const slots = slotsOf(readGff(source, form, options, { resolve }))
  const shifted = slotsOf(readGff(source, form, options, { resolve: (reference): number => numberOf(reference) ^ 1 }))
  const named = slots.filter(({ key }: Slot, index: number): boolean => key !== shifted[index].key)
  const isInStep = ({ key }: Slot, index: number): boolean => key.endsWith(`\0${numberOf(used[index])}`)
  if (named.length !== used.length || !named.every(isInStep)) return undefined

  const names = new Map(named.map(({ key }: Slot, index: number): [string, NameReference] => [key, used[index]]))
  const gff = readGff(binary)
  for (const { key, set } of slotsOf(gff)) {
    const reference = names.get(key)
    const quote = form === 'json' ? '"' : ''
    if (reference) set(`${quote}${reference.space}:${reference.name}${quote}`)
  }
  return writeGff(gff, form, options)
}
