// Each of these errors is recognised by its data, because two copies of modbuild in one process do not share classes.
import { type Diagnostic, tidyDiagnostics } from './diagnostic.ts'

/** Codecs leave `file` out, since their caller knows it. Binary formats name the byte offset in the message. */
export interface InputErrorDetails extends Omit<Diagnostic, 'severity' | 'code' | 'message' | 'clue'> {}

/** A fault in what we were given, as opposed to one of ours. It is shown as a diagnostic, never as a stack trace. */
export class InputError extends Error {
  override readonly name = 'InputError'
  /** Test this, not `instanceof`. */
  readonly isInputError = true
  /** A stable name of the form `family/what-happened`. */
  readonly code: string
  declare readonly file?: string
  declare readonly line?: number
  declare readonly column?: number
  declare readonly length?: number
  declare readonly hint?: string

  constructor(code: string, message: string, details: InputErrorDetails = {}) {
    super(message ?? code)
    this.code = code
    Object.assign(this, details)
  }
}

export function isInputError(error: unknown): error is InputError {
  return (error as InputError | undefined)?.isInputError === true
}

/** Whether the input is at fault, and not the plugin that was reading it. */
export function isInputFault(error: unknown): error is InputError {
  return isInputError(error) && error.code !== 'plugin/crashed'
}

export function toDiagnostic(error: InputError, file?: string): Diagnostic {
  const { code, message, line, column, length, hint } = error
  const { endLine, endColumn, related, fixes, suggestion, fromGame } = error as InputErrorDetails
  const more = Object.entries({ endLine, endColumn, related, fixes, suggestion, fromGame }).filter(([, value]) => value)
  const place = { file: error.file ?? file, line, column, length }
  return { severity: 'error', code, message, ...place, hint, ...Object.fromEntries(more) }
}

/** Gives the result of `work`, or nothing if its input was at fault. `report` is told of that fault. */
export function unlessFaulty<Result>(work: () => Result, report?: (fault: Diagnostic) => void): Result | undefined {
  try {
    return work()
  } catch (error) {
    if (!isInputFault(error)) throw error
    report?.(toDiagnostic(error))
    return undefined
  }
}

/** A config that cannot be used, or a call that does not fit it. It carries all that is wrong, warnings too. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError'
  readonly isConfigError = true
  readonly diagnostics: readonly Diagnostic[]

  constructor(diagnostics: readonly Diagnostic[]) {
    const tidy = tidyDiagnostics(diagnostics)
    super(tidy.find(({ severity }) => severity === 'error')?.message)
    this.diagnostics = tidy
  }
}

export function isConfigError(error: unknown): error is ConfigError {
  return (error as ConfigError | undefined)?.isConfigError === true
}

export function usageError(code: string, message: string, hint?: string): ConfigError {
  return new ConfigError([{ severity: 'error', code: `usage/${code}`, message, hint }])
}

/** What was built rests on something that turned out to be out of date, so the build must be tried again. */
export class StaleError extends Error {
  readonly isStale = true
}

export function isStale(error: unknown): error is StaleError {
  return (error as StaleError | undefined)?.isStale === true
}

/** Turns whatever was thrown into diagnostics. */
export function diagnose(error: unknown): readonly Diagnostic[] {
  if (isConfigError(error)) return error.diagnostics
  if (isInputError(error)) return [toDiagnostic(error)]
  if (process.env.MODBUILD_DEBUG) console.error(error)
  const message = `modbuild or a plugin failed: ${error instanceof Error ? error.message : String(error)}`
  const hint = 'Your files are not at fault. MODBUILD_DEBUG=1 shows where it happened.'
  return [{ severity: 'error', code: 'internal', message, hint }]
}
