import { compareText } from '@modbuild/contract'
import {
  type ByteString,
  decodeString,
  type Encoding,
  type ExactFloat,
  formatFixed,
  formatRounded,
  toBase64,
} from '@modbuild/io'
import { type Gff, type GffField, type GffStruct, NONE } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { rootToPrint, roundAsNasher } from '../text/nasher-style.ts'
import { BASE64_MARK, SPELLINGS } from '../text/spellings.ts'
import { cannotHold, fileTypeText, NAME_ENCODING, printedEncoding, versionToState } from '../text/strings.ts'

const DECIMALS = 4

/** Prints NWNT, and adds to the form only where it would lose something. */
export function writeNwnt(gff: Gff, options: TextOptions): string {
  const lines = [line('data_type', fileTypeText(gff).trimEnd())]
  const version = versionToState(gff, options)
  if (version) lines.push(line('version', version))
  if (gff.root.id !== NONE) lines.push(line('struct_id', gff.root.id | 0))
  addStruct(lines, rootToPrint(gff, options), '', options)
  return lines.join('')
}

function line(key: string, value: string | number | bigint): string {
  return value === '' ? `${key} =\r\n` : `${key} = ${value}\r\n`
}

function addStruct(lines: string[], { fields }: GffStruct, prefix: string, options: TextOptions): void {
  const lists = new Set<string>()
  for (const field of fields.toSorted((a: GffField, b: GffField): number => compareText(a.label, b.label))) {
    const label = decodeString(field.label, NAME_ENCODING)
    if (label === undefined || /^\s|^[<>]{7}|[.$=[\r\n]/.test(label)) {
      throw cannotHold('NWNT', prefix + field.label, 'this label', 'Use XML or JSON.')
    }
    if (field.type === 'list') {
      if (lists.has(label)) throw cannotHold('NWNT', prefix + label, 'two lists with one label', 'Use XML or JSON.')
      lists.add(label)
    }
    addField(lines, field, prefix + label + (field.type === 'list' ? '[]' : ''), options)
  }
}

function addField(lines: string[], field: GffField, path: string, options: TextOptions): void {
  const { encoding, nasherDecimals } = options
  const key = `${path}$${SPELLINGS[field.type].nwnt}`
  switch (field.type) {
    case 'float':
    case 'double':
      if (nasherDecimals === undefined || typeof field.value === 'string') {
        lines.push(line(key, formatFixed(field.value, field.type, DECIMALS)))
      } else {
        // In this form nasher leaves the sign of a double alone.
        const rounded = roundAsNasher(field.value, field.type === 'float' ? field.label : '', nasherDecimals)
        lines.push(line(key, formatRounded(rounded, nasherDecimals)))
      }
      break
    case 'cexostring':
      lines.push(stringLine(key, field.value, encoding))
      break
    case 'resref':
      lines.push(stringLine(key, field.value, NAME_ENCODING))
      break
    case 'void':
      lines.push(line(key, toBase64(field.value)))
      break
    case 'cexolocstring':
      lines.push(line(key, field.value.strref > 0x7fffffff ? field.value.strref | 0 : field.value.strref))
      for (const each of field.value.texts)
        lines.push(stringLine(`${path}[${each.language}]`, each.text, printedEncoding(each, options)))
      break
    case 'struct':
    case 'list': {
      const structs = field.type === 'list' ? field.value : [field.value]
      if (structs.length === 0) lines.push(line(key, '_'))
      for (const struct of structs) {
        lines.push(line(key, struct.id | 0))
        addStruct(lines, struct, `${path}.`, options)
      }
      break
    }
    case 'orientation':
    case 'vector': {
      const components = field.value.map((each: ExactFloat): string => formatFixed(each, 'float', DECIMALS))
      lines.push(line(key, components.join(' ')))
      break
    }
    default:
      lines.push(line(key, field.value))
  }
}

/** The form cannot escape a backslash; and NULs would make the file look like UTF-16. */
function stringLine(key: string, bytes: ByteString, encoding: Encoding): string {
  const text = decodeString(bytes, encoding)
  if (text === undefined || /\\[nr]|[\0\u2028\u2029]/.test(text)) return line(key + BASE64_MARK, toBase64(bytes))
  return line(key, text.replaceAll('\n', '\\n').replaceAll('\r', '\\r'))
}
