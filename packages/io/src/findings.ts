import { InputError, type InputErrorDetails } from './input-error.ts'

/** The shape of the engine's diagnostics, which this package does not import. */
export interface Finding extends InputErrorDetails {
  readonly severity: 'error' | 'warning'
  readonly code: string
  readonly message: string
}

/** One fault in a column is usually in every row, and the first few say all that there is to say. */
const SHOWN_PER_CODE = 25

/** Lets a reader go on after a fault, so that one run reports all the bad cells of a sheet. */
export class Findings {
  readonly #report: (finding: Finding) => void
  readonly #counts = new Map<string, number>()
  #hasErrors = false

  /** Without a listener, the first error is thrown and warnings are dropped. */
  constructor(report: (finding: Finding) => void = throwErrors) {
    this.#report = report
  }

  get hasErrors(): boolean {
    return this.#hasErrors
  }

  error(code: string, message: string, place: InputErrorDetails = {}, hint?: string): void {
    this.add({ severity: 'error', code, message, ...place, hint })
  }

  warn(code: string, message: string, place: InputErrorDetails = {}, hint?: string): void {
    this.add({ severity: 'warning', code, message, ...place, hint })
  }

  /** For a finding that is already made. */
  add(finding: Finding): void {
    if (finding.severity === 'error') this.#hasErrors = true
    const key = `${finding.severity} ${finding.code} ${finding.file}`
    const count = (this.#counts.get(key) ?? 0) + 1
    this.#counts.set(key, count)
    if (count < SHOWN_PER_CODE) this.#report(finding)
    if (count === SHOWN_PER_CODE) this.#report({ ...finding, message: `${finding.message} (any more are not shown)` })
  }
}

/** Runs a conversion that goes on after faults. All but the last error go to `report`; that one is thrown. */
export async function failingOnErrors<Result>(
  report: ((finding: Finding) => void) | undefined,
  work: (findings: Findings) => Promise<Result>,
): Promise<Result> {
  let held: Finding | undefined
  const findings = new Findings((finding: Finding): void => {
    const passed = finding.severity === 'error' ? held : finding
    if (finding.severity === 'error') held = finding
    if (passed) report?.(passed)
  })
  const result = await work(findings).catch((error: unknown): never => {
    if (held) report?.(held)
    throw error
  })
  if (held) throwErrors(held)
  return result
}

function throwErrors({ severity, code, message, ...details }: Finding): void {
  if (severity === 'error') throw new InputError(code, message, details)
}

/** Text from a file, fit to stand in a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text)
}
