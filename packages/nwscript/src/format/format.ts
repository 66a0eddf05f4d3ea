import { InputError } from '@modbuild/contract'
import type { GameId } from '@modbuild/games'
import { API_FILE } from '../starter-api.ts'
import { isUtf16, type Reading, readingFor, Unit } from '../unit.ts'
import { alignCode } from './columns.ts'
import { linesOf } from './lines.ts'
import { type Piece, readPieces } from './pieces.ts'
import { print } from './print.ts'
import { rolesOf } from './structure.ts'

export interface ScriptFormatOptions {
  /** The older games end a string at another quote. */
  readonly game?: GameId
  /** Errors name this file. */
  readonly file?: string
}

const BYTE_ORDER_MARK = '\xef\xbb\xbf'

/**
 * Lays a script out anew. Only the space between tokens changes, and the encoding and line ends stay. Text gives text,
 * and bytes give bytes. It throws an `InputError` for a script that it cannot understand.
 */
export function formatScript(source: string, options?: ScriptFormatOptions): string
export function formatScript(source: Buffer, options?: ScriptFormatOptions): Buffer
export function formatScript(source: string | Buffer, options: ScriptFormatOptions = {}): string | Buffer {
  if (typeof source === 'string') return formatBytes(Buffer.from(source), options).toString()
  if (!isUtf16(source)) return formatBytes(source, options)
  const isBigEndian = source[0] === 0xfe || source[0] === 0
  const inOrder = (bytes: Buffer): Buffer => (isBigEndian ? Buffer.from(bytes).swap16() : bytes)
  const text = source.length % 2 === 0 ? inOrder(source).toString('utf16le') : undefined
  if (text === undefined || /\p{Surrogate}/u.test(text)) throw refusal(options, 'it is damaged UTF-16.')
  return inOrder(Buffer.from(formatScript(text, options), 'utf16le'))
}

function refusal({ file }: ScriptFormatOptions, reason: string, details: object = {}): InputError {
  return new InputError('nss/cannot-format', `This script is left as it is, because ${reason}`, { file, ...details })
}

function formatBytes(saved: Buffer, options: ScriptFormatOptions): Buffer {
  const { game, file = '' } = options
  const whole = saved.toString('latin1')
  const mark = whole.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : ''
  // The compiler reads no further than a NUL.
  const nul = whole.includes('\0') ? whole.indexOf('\0') : whole.length
  const allowsDefine = file.toLowerCase().split(/[/\\]/).at(-1) === API_FILE
  const reading: Reading = { ...readingFor(game, undefined), allowsDefine }
  const unit = new Unit(file, saved.subarray(mark.length, nul), reading)
  refuseFaults(unit, options)

  const pieces = readPieces(unit.bytes, reading)
  const keepsLines = pieces.some(({ text }) => text === '__LINE__')
  const lines = linesOf(pieces, rolesOf(pieces, unit.declarations), keepsLines)
  alignCode(lines)
  const lineFeeds = whole.split('\n').length - 1
  const text = print(lines, (whole.split('\r\n').length - 1) * 2 > lineFeeds ? '\r\n' : '\n')
  if (!hasSameContent(pieces, readPieces(Buffer.from(text, 'latin1'), reading))) {
    throw refusal(options, 'a new layout would change how it is read.')
  }
  const endsLinesWithReturns = lineFeeds === 0 && whole.includes('\r')
  return Buffer.from(mark + (endsLinesWithReturns ? text.replaceAll('\n', '\r') : text) + whole.slice(nul), 'latin1')
}

function refuseFaults(unit: Unit, options: ScriptFormatOptions): void {
  const { problems } = unit.tree
  const directive = problems.find(({ extension }) => extension === 'directive')
  if (directive) throw refusal(options, 'it has directives for a preprocessor.', unit.position(directive))
  // The compiler lets a word pass that is the very end of the file, but only while no line end follows it.
  const fault = problems.find(({ severity, extension, code, end }) =>
    severity === 'error'
      ? extension !== 'syntax'
      : code === 'stray-character' && end === unit.bytes.length && /[\w"]/.test(unit.bytes.toString('latin1', end - 1)),
  )
  if (fault)
    throw refusal(options, `it cannot be read. ${fault.message}`, { ...unit.position(fault), hint: fault.hint })
}

/** This is the last guard of the user's work: every token is the same, and so is every comment apart from its spaces. */
function hasSameContent(before: readonly Piece[], after: readonly Piece[]): boolean {
  const content = ({ kind, text }: Piece): string => (kind === 'comment' ? text.replace(/[\0- ]+/g, '') : text)
  return before.length === after.length && before.every((piece, index) => content(piece) === content(after[index]))
}
