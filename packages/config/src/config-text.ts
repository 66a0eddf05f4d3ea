import { readFileSync } from 'node:fs'
import { ConfigError, isInputError, SourceText, toDiagnostic } from '@modbuild/contract'
import { type DecodeOptions, decodeText } from '@modbuild/io'
import { fatal, type LazyPlace } from './config-error.ts'
import { displayPath } from './paths.ts'

/** A config file, decoded. */
export interface ConfigText {
  /** The path is absolute. */
  readonly path: string
  readonly bytes: Buffer
  /** Every line ends with LF, however the file was saved. */
  readonly text: string
  /** With no offset, the file as a whole. */
  where(offset?: number, length?: number): LazyPlace
  /** The line and the column count from 1. */
  offsetOf(line: number, column: number): number
}

export function readConfigText(path: string, root: string, options?: DecodeOptions): ConfigText {
  const file = displayPath(path, root)
  const bytes = readBytes(path, file)
  const text = decode(bytes, file, options).replace(/\r\n?/g, '\n')
  const source = new SourceText(withoutPasswords(text))
  const where =
    (offset?: number, length?: number): LazyPlace =>
    () => ({ file, ...(offset !== undefined && source.framedPlace(offset, length)) })
  return { path, bytes, text, where, offsetOf: (line: number, column: number): number => source.offsetOf(line, column) }
}

/** Messages quote lines of the config, and logs are often public. Each character gets a star, so places stay right. */
function withoutPasswords(text: string): string {
  return text.replace(
    /(:\/\/[^\s/:@]*:)([^\s/]{1,999})(?=@)/g,
    (_, start, password) => start + '*'.repeat(password.length),
  )
}

function readBytes(path: string, file: string): Buffer {
  try {
    return readFileSync(path)
  } catch (error) {
    throw fatal(
      () => ({ file }),
      'config/unreadable',
      `The file cannot be read (${(error as NodeJS.ErrnoException).code})`,
    )
  }
}

function decode(bytes: Buffer, file: string, options?: DecodeOptions): string {
  try {
    return decodeText(bytes, options)
  } catch (error) {
    if (!isInputError(error)) throw error
    const frame = error.line === undefined ? undefined : SourceText.of(bytes).frame(error.line, error.column)
    throw new ConfigError([{ ...toDiagnostic(error, file), frame }])
  }
}

/** Git's markers are the likelier cause of whatever a parser would say about them. */
export function refuseMergeConflict(source: ConfigText): void {
  const conflict = new SourceText(source.text).mergeConflict()
  if (conflict)
    throw fatal(
      source.where(source.offsetOf(conflict.line ?? 1, 1), conflict.length),
      conflict.code,
      conflict.message,
      conflict.hint,
    )
}
