// TSLPatcher and HoloPatcher each have an INI reader of their own. Where they disagree, this one warns.
import { type DiagnosticList, InputError, type Place, quoted, SourceText } from '@modbuild/contract'
import { decodeText, type Encoding, getEncoding, tryEncode } from '@modbuild/io'

/** One `key=value` line. One that modbuild has made has the place of the source that it came from, or none. */
export interface Entry {
  readonly key: string
  readonly value: string
  readonly place?: Place
}

export interface Section {
  readonly name: string
  readonly entries: readonly Entry[]
  readonly place?: Place
}

/** The keys are the names in lower case. */
export type Sections = ReadonlyMap<string, Section>

/** The largest mod that we know has 0.7 MB, in 26,000 lines. */
const SIZE_LIMIT = 16 * 1024 * 1024
const LINE_LIMIT = 500_000

interface OpenSection {
  readonly name: string
  readonly place: Place
  readonly entries: Map<string, Entry>
}

/** `size` is in bytes. Call it before a file is read, to refuse a huge one at once. */
export function checkIniSize(size: number, file: string): void {
  if (size > SIZE_LIMIT) throw new InputError('installer/too-large', 'An INI file can have at most 16 MB', { file })
}

export function readIni(bytes: Buffer, file: string, fallback: Encoding, findings: DiagnosticList): Sections {
  const sections = new Map<string, OpenSection>()
  let open: OpenSection | undefined
  let keyColumn = Number.POSITIVE_INFINITY
  for (const [index, raw] of linesOf(bytes, file, fallback).entries()) {
    const text = raw.trim()
    if (text === '' || text[0] === ';' || text[0] === '#') continue
    const place = { file, line: index + 1, column: raw.indexOf(text[0]) + 1, length: text.length }
    const equals = text.indexOf('=')
    if (text[0] === '[') {
      open = openSection(sections, text, place, findings)
      keyColumn = Number.POSITIVE_INFINITY
    } else if (!open || equals < 1) {
      const fault = open ? 'is not of the form key=value' : 'stands before the first section'
      const hint = 'TSLPatcher skips such a line, but HoloPatcher may stop at it. A comment starts with ";".'
      findings.warn('installer/stray-line', `${quoted(text)} ${fault}`, place, hint)
    } else {
      if (place.column > keyColumn) {
        const message = 'This line is indented, so HoloPatcher takes it for a part of the value above'
        findings.warn('installer/stray-line', message, place, 'Remove the spaces before it.')
      } else keyColumn = place.column
      addEntry(open, { key: text.slice(0, equals).trimEnd(), value: text.slice(equals + 1).trim(), place }, findings)
    }
  }
  return new Map(
    Array.from(sections, ([key, section]) => [key, { ...section, entries: [...section.entries.values()] }]),
  )
}

function linesOf(bytes: Buffer, file: string, fallback: Encoding): string[] {
  checkIniSize(bytes.length, file)
  const source = new SourceText(decodeText(bytes, { fallback }))
  const conflict = source.mergeConflict()
  if (conflict) throw conflict
  const zero = source.text.indexOf('\0')
  if (zero >= 0)
    throw source.error('installer/not-text', 'The file is damaged or is not text: it has a zero byte', zero)
  // DOS editors end a file with Ctrl+Z.
  const lines = (source.text.endsWith('\x1a') ? source.text.slice(0, -1) : source.text).split(
    /\r\n?|\n/,
    LINE_LIMIT + 1,
  )
  if (lines.length > LINE_LIMIT)
    throw new InputError('installer/too-large', 'An INI file can have at most 500,000 lines')
  return lines
}

function openSection(
  sections: Map<string, OpenSection>,
  text: string,
  place: Place,
  findings: DiagnosticList,
): OpenSection {
  const end = text.lastIndexOf(']')
  if (end < 0) findings.error('installer/bad-section', `${quoted(text)} has no closing "]"`, place)
  const name = text.slice(1, end < 0 ? undefined : end).trim()
  const known = sections.get(name.toLowerCase())
  if (known) {
    const related = [{ ...known.place, message: 'It first stands here.' }]
    const hint = 'TSLPatcher reads only the first. HoloPatcher and modbuild join them.'
    findings.warn('installer/repeated', `The section [${name}] stands in the file twice`, { ...place, related }, hint)
    return known
  }
  const section = { name, place, entries: new Map<string, Entry>() }
  sections.set(name.toLowerCase(), section)
  return section
}

/** Keys that differ in case are kept apart, since fields such as `Repos_PosY` and `Repos_Posy` are. */
function addEntry({ name, entries }: OpenSection, entry: Entry, findings: DiagnosticList): void {
  const known = entries.get(entry.key)
  if (known && known.value !== entry.value) {
    const details = { ...entry.place, related: [{ ...known.place, message: 'This is the other value.' }] }
    const hint = 'TSLPatcher uses only the first value. HoloPatcher and modbuild use only the last.'
    findings.warn('installer/repeated', `[${name}] has the key ${quoted(entry.key)} twice`, details, hint)
  }
  entries.set(entry.key, entry)
}

export function entryOf(section: Pick<Section, 'entries'> | undefined, key: string): Entry | undefined {
  return section?.entries.findLast((entry) => entry.key.toLowerCase() === key.toLowerCase())
}

/** An INI file has no quoting, so an entry that would be read back as something else is an error. */
export function writeIni(
  heading: string,
  sections: readonly Section[],
  stated: Encoding | undefined,
  findings: DiagnosticList,
): Buffer {
  const encoding = stated ?? getEncoding('utf-8')
  const lines = [`; ${heading}`]
  for (const { name, entries } of sections) {
    lines.push('', `[${name}]`)
    for (const { key, value, place } of entries) {
      if (/^$|^[\s;#[]|\s$|[=:\p{Cc}]/u.test(key)) {
        findings.error('installer/cannot-hold', `${quoted(key)} cannot be a key in changes.ini`, place)
      } else if (/^\s|\s$|[^\t\P{Cc}]/u.test(value)) {
        const message = `changes.ini cannot hold ${quoted(value)}, which has a control character or a space at one end`
        findings.error('installer/cannot-hold', message, place)
      } else if (!tryEncode(encoding, key + value)) {
        findings.error('installer/cannot-hold', `${quoted(value)} has a character that ${encoding.name} lacks`, place)
      } else lines.push(`${key}=${value}`)
      if (!stated && /[^\0-~]/.test(value)) {
        const message = `changes.ini gets ${quoted(value)} in UTF-8. HoloPatcher reads that, but TSLPatcher garbles it`
        const hint =
          'Move the text into dialog.tlk. Or set "encoding" to get a code page, which HoloPatcher must then guess.'
        findings.warn('installer/not-ascii', message, place, hint)
      }
    }
  }
  return encoding.encode(`${lines.join('\r\n')}\r\n`)
}
