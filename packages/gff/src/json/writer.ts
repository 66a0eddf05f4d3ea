import { compareText } from '@modbuild/contract'
import {
  type ByteString,
  decodeString,
  type Encoding,
  type ExactFloat,
  type FloatType,
  formatGeneral,
  quoteJson,
  specialName,
  toBase64,
} from '@modbuild/io'
import { type Gff, type GffField, type GffStruct, type LocString, NONE } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { rootToPrint, roundAsNasher } from '../text/nasher-style.ts'
import { cannotHold, fileTypeText, NAME_ENCODING, printedEncoding, versionToState } from '../text/strings.ts'

/** An entry is a key, and its value as JSON. */
type Entry = readonly [string, string]

/** Prints what `nwn_gff -p` prints, and adds to that only where it would lose something. */
export function writeJson(gff: Gff, options: TextOptions): string {
  const heading: Entry[] = [['__data_type', quoteJson(fileTypeText(gff))]]
  const version = versionToState(gff, options)
  if (version) heading.push(['__version', quoteJson(version)])
  return `${struct(rootToPrint(gff, options), '', '', options, heading)}\n`
}

function struct(value: GffStruct, path: string, indent: string, options: TextOptions, heading: Entry[] = []): string {
  const entries = [...heading]
  if (value.id !== NONE) entries.push(['__struct_id', String(value.id | 0)])
  const labels = new Set(value.fields.map((field: GffField): string => field.label))
  const counts = new Map<string, number>()
  for (const field of value.fields) {
    const label = decodeString(field.label, NAME_ENCODING)
    if (label === undefined) throw cannotHold('JSON', path + field.label, 'a label that is not UTF-8')
    const members = fieldMembers(field, path + label, `${indent}  `, options)
    let key = label
    // A repeated or reserved key would be dropped by every reader. The spare key sorts right after the first.
    if (counts.has(label) || label.startsWith('__')) {
      let count = counts.get(label) ?? 0
      do key = `${label.replace(/^__/, ' __')} #${String(++count).padStart(String(value.fields.length).length, '0')}`
      while (labels.has(Buffer.from(key).toString('latin1')))
      counts.set(label, count)
      members.unshift(['label', quoteJson(label)])
    } else {
      counts.set(label, 1)
    }
    entries.push([key, object(members, `${indent}  `)])
  }
  return object(entries.sort(byLowerCaseKey), indent)
}

/** Gives the object that follows a field's key. */
export function fieldJson(field: GffField, indent: string, options: TextOptions): string {
  return object(fieldMembers(field, field.label, indent, options), indent)
}

function fieldMembers(field: GffField, path: string, indent: string, options: TextOptions): Entry[] {
  const { encoding } = options
  const type: Entry = ['type', `"${field.type}"`]
  const inner = `${indent}  `
  switch (field.type) {
    case 'float':
    case 'double':
      return [type, ['value', realJson(field.value, field.type, field.label, options)]]
    case 'cexostring':
      return [type, stringMember(field.value, encoding)]
    case 'resref':
      return [type, stringMember(field.value, NAME_ENCODING)]
    case 'void':
      return [type, ['value64', quoteJson(toBase64(field.value))]]
    case 'cexolocstring':
      return [type, ['value', locString(field.value, path, inner, options)]]
    case 'struct': {
      const id: Entry = ['__struct_id', String(field.value.id | 0)]
      return [id, type, ['value', struct(field.value, `${path}.`, inner, options)]]
    }
    case 'list': {
      const items = field.value.map((item: GffStruct, index: number): string => {
        return struct(item, `${path}[${index}].`, `${inner}  `, options)
      })
      return [type, ['value', block('[', items, ']', inner)]]
    }
    case 'orientation':
    case 'vector': {
      const components = field.value.map((each: ExactFloat): string => realJson(each, 'float', '', options))
      return [type, ['value', `[${components.join(', ')}]`]]
    }
    default:
      return [type, ['value', String(field.value)]]
  }
}

export function realJson(value: ExactFloat, type: FloatType, label: string, { nasherDecimals }: TextOptions): string {
  const name = specialName(value)
  if (name !== undefined) return `"${name}"`
  if (nasherDecimals === undefined) return formatGeneral(value as number, type)
  return formatGeneral(roundAsNasher(value as number, label, nasherDecimals), 'float')
}

function stringMember(bytes: ByteString, encoding: Encoding): Entry {
  const text = decodeString(bytes, encoding)
  return text === undefined ? ['value64', quoteJson(toBase64(bytes))] : ['value', quoteJson(text)]
}

function locString({ strref, texts }: LocString, path: string, indent: string, options: TextOptions): string {
  const entries = new Map<string, string>()
  for (const { language, text } of texts) {
    if (entries.has(String(language))) throw cannotHold('JSON', path, `two texts for language ${language}`, 'Use XML.')
    const member = stringMember(text, printedEncoding({ language, text }, options))
    entries.set(String(language), member[0] === 'value' ? member[1] : object([member], `${indent}  `))
  }
  if (strref !== NONE) entries.set('id', String(strref))
  return object([...entries].sort(byLowerCaseKey), indent)
}

/** Letter case only breaks ties, so that the order of a struct's fields never shows in its JSON. */
export function compareKeys(a: string, b: string): number {
  return compareText(a.toLowerCase(), b.toLowerCase()) || compareText(a, b)
}

function byLowerCaseKey([first]: Entry, [second]: Entry): number {
  return compareKeys(first, second)
}

function object(entries: readonly Entry[], indent: string): string {
  const lines = entries.map(([key, value]: Entry): string => `${quoteJson(key)}: ${value}`)
  return block('{', lines, '}', indent)
}

function block(open: string, lines: readonly string[], close: string, indent: string): string {
  return lines.length === 0 ? open + close : `${open}\n${indent}  ${lines.join(`,\n${indent}  `)}\n${indent}${close}`
}
