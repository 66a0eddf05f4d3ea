import { compareText, groupBy, InputError, memoize } from '@modbuild/contract'
import { convertForm, readGff } from './convert.ts'
import type { Gff, GffField, GffStruct, LocString, LocText } from './model.ts'
import type { TextOptions } from './options.ts'
import { isGff4 } from './v4/model.ts'
import { readGff4 } from './v4/reader.ts'
import { writeGff4 } from './v4/writer.ts'

export interface DiffOptions {
  /** Lists labels of lists whose items may be in any order, such as `Mod_Area_list`. */
  readonly unorderedLists?: readonly string[]
}

/** Says whether two files mean the same. The order of fields, and of a localised string's texts, is ignored. */
export function gffTreesEqual(a: Gff, b: Gff, options: DiffOptions = {}): boolean {
  return differences(a, b, options).next().done === true
}

/** Lists what {@link gffTreesEqual} finds different, in lines such as `ItemList[2].Cost: dword 5 ≠ dword 6`. */
export function diffGff(a: Gff, b: Gff, options: DiffOptions = {}): string[] {
  return [...differences(a, b, options)]
}

function* differences(a: Gff, b: Gff, options: DiffOptions): Generator<string> {
  if (a.fileType !== b.fileType) yield `file type: "${a.fileType}" ≠ "${b.fileType}"`
  if (a.version !== b.version) yield `version: ${a.version} ≠ ${b.version}`
  yield* structDifferences(a.root, b.root, '', options)
}

function* structDifferences(a: GffStruct, b: GffStruct, prefix: string, options: DiffOptions): Generator<string> {
  if (a.id !== b.id) yield `${prefix}(struct id): ${a.id} ≠ ${b.id}`
  // Fields that share a label are paired in their order.
  const unpaired = groupBy(b.fields.toReversed(), ({ label }: GffField): string => label)
  for (const field of a.fields) {
    const other = unpaired.get(field.label)?.pop()
    const path = prefix + field.label
    if (field.type === 'struct' && other?.type === 'struct') {
      yield* structDifferences(field.value, other.value, `${path}.`, options)
    } else if (field.type === 'list' && other?.type === 'list' && field.value.length === other.value.length) {
      const anyOrder = options.unorderedLists?.includes(field.label)
      const [left, right] = anyOrder ? [sorted(field.value), sorted(other.value)] : [field.value, other.value]
      for (const [index, item] of left.entries()) {
        yield* structDifferences(item, right[index], `${path}[${index}].`, options)
      }
    } else if (!(field.type === other?.type && Object.is(field.value, other.value)) && show(field) !== show(other)) {
      yield `${path}: ${show(field)} ≠ ${show(other)}`
    }
  }
  for (const other of [...unpaired.values()].flat()) yield `${prefix}${other.label}: nothing ≠ ${show(other)}`
}

/** Shows a field's type and value. The text is exact for every type but struct and list. */
function show(field: GffField | undefined): string {
  if (!field) return 'nothing'
  if (field.type === 'struct') return 'struct'
  if (field.type === 'list') return `list of ${field.value.length}`
  if (field.type === 'cexolocstring') return `${field.type} ${showLocString(field.value)}`
  return `${field.type} ${[field.value].flat().map(showScalar).join(' ')}`
}

function showScalar(value: string | number | bigint): string {
  return typeof value === 'string' ? JSON.stringify(value) : Object.is(value, -0) ? '-0' : String(value)
}

function showLocString({ strref, texts }: LocString): string {
  const ordered = texts.toSorted((a: LocText, b: LocText): number => a.language - b.language)
  const shown = ordered.map(({ language, text }: LocText): string => `${language}=${showScalar(text)}`)
  return [strref | 0, ...shown].join(' ')
}

function sorted(items: readonly GffStruct[]): GffStruct[] {
  const keyOf = memoize(sortKey)
  return items.toSorted((a: GffStruct, b: GffStruct): number => compareText(keyOf(a), keyOf(b)))
}

function sortKey({ id, fields }: GffStruct): string {
  const parts = fields.map((field: GffField): string => {
    const inner = field.type === 'list' ? field.value : field.type === 'struct' ? [field.value] : []
    return `${field.label}:${show(field)}${inner.map(sortKey).join('')}`
  })
  return `{${parts.sort().join()} ${id}}`
}

/**
 * Says whether two binary files hold the same values, however they are laid out. With `nasherDecimals`, what nasher
 * would not write is not compared. JSON sorts fields, so it serves as the form that equal files share.
 */
export function sameValues(a: Buffer, b: Buffer, options: TextOptions): boolean {
  if (a.equals(b)) return true
  if (isGff4(a) || isGff4(b)) return isGff4(a) && isGff4(b) && writeGff4(readGff4(a)).equals(writeGff4(readGff4(b)))
  try {
    return convertForm(a, 'binary', 'json', options).equals(convertForm(b, 'binary', 'json', options))
  } catch (error) {
    if (!(error instanceof InputError) || error.code !== 'gff/cannot-hold') throw error
    return gffTreesEqual(readGff(a), readGff(b))
  }
}
