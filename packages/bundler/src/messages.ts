// Diagnostics in the shapes that bundlers print.
import { resolve } from 'node:path'
import { type Diagnostic, isLibraryFile, printable } from '@modbuild/contract'
import type { PartialMessage } from 'esbuild'

/** This many of each severity are shown. Bundlers print all that they get, and a large mod has thousands. */
const MAX_SHOWN = 50

export interface Sorted {
  readonly errors: readonly Diagnostic[]
  readonly warnings: readonly Diagnostic[]
}

/** Notes are left out, and paths made absolute, but for those of a library's files. */
export function sortOut(diagnostics: readonly Diagnostic[], root: string): Sorted {
  const shown = (severity: Diagnostic['severity']): Diagnostic[] => {
    const all = diagnostics.filter((diagnostic) => diagnostic.severity === severity)
    const first = all.slice(0, MAX_SHOWN).map(({ file, ...rest }) => ({
      ...rest,
      file: file === undefined || isLibraryFile(file) ? file : resolve(root, file),
    }))
    if (all.length === first.length) return first
    const message = `There are ${all.length - first.length} more ${severity}s. "modbuild check" shows them.`
    return [...first, { severity, code: '', message }]
  }
  return { errors: shown('error'), warnings: shown('warning') }
}

function textOf({ message, code }: Diagnostic): string {
  return printable(code ? `${message} [${code}]` : message)
}

export interface RollupLog {
  readonly message: string
  readonly pluginCode: string
  readonly id?: string
  readonly loc?: { readonly file?: string; readonly line: number; readonly column: number }
  readonly frame?: string
}

function toRollupLog(diagnostic: Diagnostic): RollupLog {
  const { code, file, line, column = 1, length = 1, frame, hint } = diagnostic
  const gutter = `${line}: `
  const marks = (text: string, caret: number): string =>
    text.slice(0, caret).replace(/[^\t]/g, ' ') + '^'.repeat(Math.max(1, Math.min(length, text.length - caret)))
  return {
    message: [textOf(diagnostic), ...(hint ? [printable(hint)] : [])].join('\n'),
    pluginCode: code,
    id: file,
    loc: line === undefined ? undefined : { file, line, column: column - 1 },
    frame: frame && `${gutter}${printable(frame.text)}\n${' '.repeat(gutter.length)}${marks(frame.text, frame.caret)}`,
  }
}

export function withPlace({ message, id, loc, frame }: RollupLog): string {
  const place = loc ? `${id}:${loc.line}:${loc.column + 1}` : id
  return [place ? `${printable(place)}: ${message}` : message, ...(frame ? [frame] : [])].join('\n')
}

/** Rollup and Vite stop at one error, so the first carries the others in its text. */
export function forRollup({ errors, warnings }: Sorted): { error?: RollupLog; warnings: RollupLog[] } {
  const [first, ...others] = errors
  const lines = others.map((other) => {
    const place = [other.file && printable(other.file), other.line, other.column].filter(Boolean).join(':')
    return place ? `${place}: ${textOf(other)}` : textOf(other)
  })
  const error = first && toRollupLog(first)
  return {
    error: error && lines.length > 0 ? { ...error, message: [error.message, '', 'Also:', ...lines].join('\n') } : error,
    warnings: warnings.map(toRollupLog),
  }
}

function toEsbuildMessage(diagnostic: Diagnostic): PartialMessage {
  const { code, file, line, length = 0, frame, hint, column = 1 } = diagnostic
  const lineText = printable(frame?.text ?? '')
  // esbuild counts in UTF-8 bytes.
  const bytesTo = (end: number): number => Buffer.byteLength(lineText.slice(0, end))
  const start = frame ? bytesTo(frame.caret) : column - 1
  const span = { line, lineText, column: start, length: frame ? bytesTo(frame.caret + length) - start : 0 }
  return {
    id: code,
    text: printable(diagnostic.message),
    location: file === undefined ? undefined : { file, ...(line === undefined ? {} : span) },
    notes: hint ? [{ text: printable(hint) }] : [],
  }
}

export function forEsbuild({ errors, warnings }: Sorted): { errors: PartialMessage[]; warnings: PartialMessage[] } {
  return { errors: errors.map(toEsbuildMessage), warnings: warnings.map(toEsbuildMessage) }
}
