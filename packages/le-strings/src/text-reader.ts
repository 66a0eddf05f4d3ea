import { type Diagnostic, DiagnosticList, InputError, type Place, SourceText } from '@modbuild/contract'
import { hashKey } from '@modbuild/games'
import {
  ABOVE_HEADING,
  cutAtHash,
  decodeText,
  decodeXml,
  describeJson,
  isBlankRow,
  isFormulaError,
  type JsonNode,
  mayBeData,
  parseJson,
  parseXml,
  readCsv,
  unguardCell,
} from '@modbuild/io'
import { LANGUAGE_HINT, languageCode, type StringsName } from './names.ts'

export interface Entry {
  /** The key is as it was written: a name, or `0x` and eight hex digits. */
  readonly key: string
  readonly hash: number
  readonly text: string
  readonly place: Place
  /** The key had `(delete)` after it, so the table loses its text. */
  readonly isDeleted?: boolean
}

/** Holds the texts that one file has in one language. */
export interface Texts {
  readonly language?: string
  /** The tools' XML names its game. */
  readonly game?: string
  readonly entries: readonly Entry[]
}

export function isHashKey(key: string): boolean {
  return /^0x[0-9a-f]{8}$/i.test(key)
}

export const DELETE_MARK = ' (delete)'

export function withTexts(entries: readonly Entry[]): Entry[] {
  return entries.filter(({ isDeleted }: Entry): boolean => !isDeleted)
}

function entry(key: string, text: string, place: Place): Entry {
  if (key.endsWith(DELETE_MARK)) return { ...entry(key.slice(0, -DELETE_MARK.length), '', place), isDeleted: true }
  if (key === '') throw new InputError('strings/no-key', 'This text has no key', place)
  if (/[^\x20-\x7e]/.test(key)) {
    const message = `The key ${JSON.stringify(key)} has a character that is not plain ASCII`
    throw new InputError('strings/bad-key', message, place)
  }
  return { key, hash: isHashKey(key) ? Number(key) : hashKey(key), text, place }
}

/** Reads any text form. `file` goes into each entry's place. */
export async function readTexts(
  bytes: Uint8Array,
  { form, language }: StringsName,
  file?: string,
  warn: (warning: Diagnostic) => void = (): void => {},
): Promise<Texts[]> {
  const findings = new DiagnosticList((warning: Diagnostic): void => warn({ ...warning, file }))
  if (form === 'csv') return fromCsv(bytes, language, file, findings)
  if (form === 'xml') return [fromXml(decodeXml(bytes), language, file)]
  const source = new SourceText(decodeText(bytes))
  if (form === 'cxt') return [{ language, entries: fromCxt(source, file) }]
  const root = form === 'yaml' ? (await import('@modbuild/io')).parseYaml(source) : parseJson(source)
  return [{ language, entries: fromObject(root, source, file, findings) }]
}

function badShape(message: string, place: Place, hint?: string): InputError {
  return new InputError('strings/bad-shape', message, { ...place, hint })
}

function fromObject(root: JsonNode, source: SourceText, file: string | undefined, findings: DiagnosticList): Entry[] {
  const placeOf = ({ offset, length }: JsonNode): Place => ({ file, ...source.place(offset, length) })
  if (root.kind !== 'object') throw badShape(`Expected keys with their texts, not ${describeJson(root)}`, placeOf(root))
  return root.members.map(({ key, value }): Entry => {
    if (key.value.endsWith(DELETE_MARK)) return entry(key.value, '', placeOf(key))
    if (value.kind !== 'string') {
      const hint = 'Put the text in quotes. Each language has a file of its own.'
      throw badShape(`"${key.value}" must be a text, not ${describeJson(value)}`, placeOf(value), hint)
    }
    const cut = cutAtHash(source.text, value.offset, value.length)
    if (cut) findings.warn(cut.code, cut.message, source.locate(cut.offset), cut.hint)
    return entry(key.value, value.value, placeOf(key))
  })
}

/** Matches a line of a `.cxt` file that starts a text. Markup such as `[format][color:red]` is no key. */
export const CXT_KEY: RegExp = /^[ \t]*\[([^[\]:/\r\n]*)\][ \t]*$/

/** A text runs from the line after its key to the next key, without the blank lines at its end. */
function fromCxt(source: SourceText, file: string | undefined): Entry[] {
  const conflict = source.mergeConflict()
  if (conflict) throw conflict
  const blocks: { key: string; place: Place; lines: string[] }[] = []
  for (const { 1: line, index } of source.text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    const key = CXT_KEY.exec(line)?.[1]
    if (key !== undefined) {
      blocks.push({ key, place: { file, ...source.place(index + line.indexOf('[') + 1, key.length) }, lines: [] })
    } else if (!blocks.at(-1)?.lines.push(line) && !/^\s*($|\/\/|[#;])/.test(line)) {
      throw badShape('Expected a line such as [MY_KEY], with its text on the next line', source.locate(index))
    }
  }
  return blocks.map(({ key, place, lines }): Entry => {
    const end = lines.findLastIndex((line) => line.trim() !== '') + 1
    return entry(key, lines.slice(0, end).join('\n'), place)
  })
}

function fromXml(source: SourceText, language: string | undefined, file: string | undefined): Texts {
  const root = parseXml(source)
  if (root.name !== 'Strings') throw badShape(`Expected <Strings>, not <${root.name}>`, source.locate(root.offset))
  const entries = root.children.map(({ name, attributes: { Name, Hash }, text, children, offset, length }): Entry => {
    if (name !== 'String' || children.length > 0) {
      const message = 'Expected <String Name="KEY"> with text alone inside; a "<" in text is written "&lt;"'
      throw badShape(message, source.locate(children[0]?.offset ?? offset))
    }
    const key = Name || (Hash ? `0x${Hash.replace(/^0x/i, '').padStart(8, '0')}` : '')
    if (!Name && Hash && !isHashKey(key)) throw source.error('strings/bad-key', `"${Hash}" is no hash`, offset)
    return entry(key, text, { file, ...source.place(offset, length) })
  })
  return { language: language ?? languageCode(root.attributes.Language ?? ''), game: root.attributes.Game, entries }
}

/** The header is the first row with the key and a language, so a title may be above it. Empty cells are skipped. */
function fromCsv(
  bytes: Uint8Array,
  ofName: string | undefined,
  file: string | undefined,
  findings: DiagnosticList,
  trim = false,
): Texts[] {
  const sheet = readCsv(bytes, { trim })
  const languageOf = (title: string): string | undefined => (/^\s*text\s*$/i.test(title) ? ofName : languageCode(title))
  const isKey = (title: string): boolean => /^\s*(key|name)\s*$/i.test(title)
  let start = sheet.rows.findIndex(({ cells }) => cells.some(isKey) && cells.some(languageOf))
  if (start < 0) start = sheet.rows.findIndex(({ cells }) => cells.some(languageOf))
  if (start < 0) throw badShape('No row is a header such as "key,US,DE"', { line: 1 }, LANGUAGE_HINT)
  const header = sheet.rows[start]
  // Spaces around a text count, unless the header shows that the author puts one after each delimiter.
  if (!trim && header.cells.some((title) => /^ +\S/.test(title))) return fromCsv(bytes, ofName, file, findings, true)
  const keyColumn = header.cells.findIndex(isKey)
  if (keyColumn < 0) throw badShape('The header has no column "key"', { line: header.line })
  for (const row of sheet.rows.slice(0, start).filter(mayBeData))
    findings.warn('strings/skipped-row', ABOVE_HEADING.message, sheet.locate(row, 0), ABOVE_HEADING.hint)
  const columns = new Map<number, { language: string; entries: Entry[] }>()
  for (const [index, title] of header.cells.entries()) {
    if (index === keyColumn || /^(#.*|notes?|comments?|remarks?)?$/is.test(title.trim())) continue
    const language = languageOf(title)
    if (!language || [...columns.values()].some((column) => column.language === language)) {
      const message = `The column "${title}" ${language ? 'repeats a language' : 'is no language'}`
      const hint = `${LANGUAGE_HINT} A column whose title starts with "#" is ignored.`
      throw badShape(message, sheet.locate(header, index), hint)
    }
    columns.set(index, { language, entries: [] })
  }
  for (const row of sheet.rows.slice(start + 1)) {
    if (isBlankRow(row)) continue
    if (row.cells[keyColumn]?.endsWith(DELETE_MARK) && [...columns.keys()].every((index) => !row.cells[index])) {
      const place = { file, ...sheet.locate(row, keyColumn) }
      for (const { entries } of columns.values()) entries.push(entry(unguardCell(row.cells[keyColumn]), '', place))
    }
    if (/^\s+\S/.test(row.cells[keyColumn] ?? '')) {
      const message = 'This key starts with a space, which the game takes as part of the key'
      findings.warn('strings/bad-key', message, sheet.locate(row, keyColumn))
    }
    for (const [index, text] of row.cells.entries()) {
      if (text === '' || index === keyColumn) continue
      const place = { file, ...sheet.locate(row, index) }
      if (!header.cells[index]?.trim()) {
        const hint = `A text that holds "${sheet.delimiter}" needs quotes.`
        throw badShape('This cell is in a column with no title', place, hint)
      }
      const column = columns.get(index)
      if (!column) continue
      if (isFormulaError(text)) throw badShape(`This cell is a failed formula, ${text}`, place)
      const key = unguardCell(row.cells[keyColumn] ?? '')
      column.entries.push(entry(key, unguardCell(text).replace(/\r\n?/g, '\n'), place))
    }
  }
  return [...columns.values()]
}
