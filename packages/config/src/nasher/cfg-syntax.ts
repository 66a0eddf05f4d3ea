import { isUtf8 } from 'node:buffer'
import type { DiagnosticList } from '@modbuild/contract'
import { getEncoding, restoreStrayBytes } from '@modbuild/io'
import { fatal, type LazyPlace } from '../config-error.ts'
import { type ConfigText, readConfigText, refuseMergeConflict } from '../config-text.ts'

/** A piece of a file, with its quotes and escapes resolved. */
export interface Word {
  readonly text: string
  readonly where: LazyPlace
}

export type CfgEntry = { readonly section: Word } | CfgPair

export interface CfgPair {
  readonly key: Word
  /** A key that stands alone has no value. */
  readonly value?: Word
}

interface Token extends Word {
  readonly kind: 'word' | '[' | ']' | '=' | '--' | 'end'
  readonly start: number
  readonly end: number
}

const GAP = /(?:[ \t\n\f\v\xa0]|[#;].*)*/y
/** Any character can start a bare word, which is why `*.nss = "src"` needs no quotes. */
const BARE = /.[\w ./\\\x80-\uffff-]*/sy
const ESCAPES: Readonly<Record<string, string>> = {
  n: '\n',
  l: '\n',
  r: '\r',
  c: '\r',
  f: '\f',
  e: '\x1b',
  a: '\x07',
  b: '\b',
  v: '\v',
  t: '\t',
  "'": "'",
  '"': '"',
  '\\': '\\',
}

/** nasher takes a file's bytes as they come, so one saved in the Windows code page has to load. */
export function readCfg(path: string, root: string, findings: DiagnosticList): CfgEntry[] {
  return parseCfg(readConfigText(path, root, { keepStrayBytes: true }), findings)
}

/** The format is a stream of tokens: line breaks only separate them. */
function parseCfg(source: ConfigText, findings: DiagnosticList): CfgEntry[] {
  refuseMergeConflict(source)
  const entries: CfgEntry[] = []
  let token = readToken(source, 0, findings)
  const take = (kind: Token['kind'], wanted: string, hint?: string): Token => {
    const taken = token
    if (taken.kind !== kind) {
      const found = taken.kind === 'end' ? 'the file ends' : `there is "${taken.text}"`
      throw fatal(taken.where, 'nasher/syntax', `Expected ${wanted}, but ${found}`, hint)
    }
    token = readToken(source, taken.end, findings)
    return taken
  }
  const skip = (kind: Token['kind']): boolean => token.kind === kind && take(kind, kind) !== undefined

  while (token.kind !== 'end') {
    if (skip('[')) {
      entries.push({ section: take('word', "a section's name") })
      take(']', '"]"')
      continue
    }
    skip('--')
    const hint = 'Put the value before this in double quotes. An empty one is "".'
    const key = take('word', 'a key or a [section]', hint)
    const value = skip('=') ? take('word', `a value for "${key.text}"`, 'An empty value is "".') : undefined
    if (value && /^['“„‘]/.test(source.text[value.start])) {
      throw fatal(value.where, 'nasher/syntax', 'Only straight double quotes (") can enclose a value')
    }
    entries.push({ key, value: value && withoutStrayBytes(key, value, findings) })
  }
  return entries
}

/** Which code page was meant is a guess, so it is reported wherever it can reach an output. */
function withoutStrayBytes(key: Word, value: Word, findings: DiagnosticList): Word {
  if (!/\p{Surrogate}/u.test(value.text)) return value
  const text = decodeBytes(restoreStrayBytes(value.text))
  if (!['name', 'description', 'author'].includes(key.text)) {
    const message = `This is not UTF-8, and is read as Windows-1252: "${text}"`
    findings.warn('text/not-utf8', message, value.where(), 'Save the file again as UTF-8.')
  }
  return { text, where: value.where }
}

function readToken(source: ConfigText, from: number, findings: DiagnosticList): Token {
  const { text } = source
  let start = from + matchAt(GAP, text, from).length
  while (text.startsWith('//', start) && !/^[=:][ \t]*$/.test(text.slice(Math.max(0, from - 1), start))) {
    const hint = 'Start a comment with #.'
    findings.warn(
      'nasher/slash-comment',
      'This is read as a comment, but nasher takes it for a key',
      source.where(start, 2)(),
      hint,
    )
    start += matchAt(/.*/y, text, start).length
    start += matchAt(GAP, text, start).length
  }
  const token = (kind: Token['kind'], length: number, value = text.slice(start, start + length)): Token => ({
    kind,
    text: value,
    where: source.where(start, length),
    start,
    end: start + length,
  })

  const first = text[start]
  if (first === undefined) return token('end', 0)
  if (first === '[' || first === ']') return token(first, 1)
  if (first === '=' || first === ':') return token('=', 1)
  if (text.startsWith('--', start)) return token('--', 2)

  const opener = matchAt(/r?"(?:"")?/iy, text, start)
  if (opener === '') return token('word', matchAt(BARE, text, start).trimEnd().length || 1)
  const isLong = opener.endsWith('"""')
  const isRaw = isLong || opener.length === 2
  const inside = start + opener.length
  const rest = matchAt(isLong ? /.*?"""/sy : isRaw ? /[^"\n]*"/y : /(?:[^"\\\n]|\\.)*"/y, text, inside)
  if (rest === '') throw fatal(source.where(start, opener.length), 'nasher/syntax', 'This string has no closing quote')
  const body = isLong ? rest.slice(0, -3).replace(/^\n/, '') : rest.slice(0, -1)
  return token('word', opener.length + rest.length, isRaw ? body : resolveEscapes(body, source, inside))
}

function resolveEscapes(body: string, source: ConfigText, offset: number): string {
  const pattern = /((?:\\x[\da-f]{1,2}|\\\d+)+)|\\(.)/gi
  return body.replace(pattern, (whole: string, numbers: string | undefined, letter: string, index: number): string => {
    // `nasher init` writes a letter outside ASCII as the escapes of its UTF-8 bytes.
    const bytes = numbers
      ?.split('\\')
      .slice(1)
      .map((number) => Number(number.replace(/^x/i, '0x')))
    const known = bytes?.every((byte) => byte < 256) ? decodeBytes(bytes) : ESCAPES[letter?.toLowerCase()]
    if (known !== undefined) return known
    const hint = 'In a path use /, or double each backslash.'
    throw fatal(source.where(offset + index, whole.length), 'nasher/syntax', `"${whole}" is not an escape`, hint)
  })
}

function decodeBytes(bytes: Uint8Array | readonly number[]): string {
  const buffer = Buffer.from(bytes)
  return getEncoding(isUtf8(buffer) ? 'utf-8' : 'windows-1252').decode(buffer)
}

function matchAt(pattern: RegExp, text: string, offset: number): string {
  pattern.lastIndex = offset
  return pattern.exec(text)?.[0] ?? ''
}
