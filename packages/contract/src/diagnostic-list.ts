import type { Diagnostic } from './diagnostic.ts'
import { InputError, type InputErrorDetails } from './errors.ts'

/** One fault in a column is usually in every row, and the first few say all that there is to say. */
const SHOWN_PER_CODE = 25
/** Ends the message of the last diagnostic that is kept of one code. */
export const MORE_NOT_SHOWN = ' (any more are not shown)'

/** Collects diagnostics, so that a reader can go on after a fault and one run can report them all. */
export class DiagnosticList {
  /** Holds the diagnostics, unless there is a listener. */
  readonly all: Diagnostic[] = []
  readonly #listener: (diagnostic: Diagnostic) => void
  readonly #counts = new Map<string, number>()
  #hasErrors = false

  constructor(listener?: (diagnostic: Diagnostic) => void) {
    this.#listener = listener ?? ((diagnostic: Diagnostic): void => void this.all.push(diagnostic))
  }

  /** A list that throws the first error and drops warnings. */
  static throwing(): DiagnosticList {
    return new DiagnosticList(throwIfError)
  }

  get hasErrors(): boolean {
    return this.#hasErrors
  }

  error(code: string, message: string, details: InputErrorDetails = {}, hint: string | undefined = details.hint): void {
    this.add({ severity: 'error', code, message, ...details, hint })
  }

  warn(code: string, message: string, details: InputErrorDetails = {}, hint: string | undefined = details.hint): void {
    this.add({ severity: 'warning', code, message, ...details, hint })
  }

  add(diagnostic: Diagnostic): void {
    if (diagnostic.severity === 'error') this.#hasErrors = true
    const key = `${diagnostic.severity} ${diagnostic.code} ${diagnostic.file}`
    const count = (this.#counts.get(key) ?? 0) + 1
    this.#counts.set(key, count)
    if (count < SHOWN_PER_CODE) this.#listener(diagnostic)
    if (count === SHOWN_PER_CODE) this.#listener({ ...diagnostic, message: diagnostic.message + MORE_NOT_SHOWN })
  }
}

/** Runs a conversion that goes on after faults. All but the last error go to `report`, and that one is thrown. */
export async function failingOnErrors<Result>(
  report: ((diagnostic: Diagnostic) => void) | undefined,
  work: (findings: DiagnosticList) => Promise<Result>,
): Promise<Result> {
  let held: Diagnostic | undefined
  const findings = new DiagnosticList((diagnostic: Diagnostic): void => {
    const passed = diagnostic.severity === 'error' ? held : diagnostic
    if (diagnostic.severity === 'error') held = diagnostic
    if (passed) report?.(passed)
  })
  const result = await work(findings).catch((error: unknown): never => {
    if (held) report?.(held)
    throw error
  })
  if (held) throwIfError(held)
  return result
}

export function throwIfError({ severity, code, message, ...details }: Diagnostic): void {
  if (severity === 'error') throw new InputError(code, message, details)
}

/** Text from a file, fit to stand in a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text)
}
