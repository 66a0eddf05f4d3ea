import { type Diagnostic, isInputProblem, problemToDiagnostic } from '@modbuild/core'

/** For work whose failure stops nothing: a fault in the input becomes a warning, and the result `undefined`. */
export function attempt<Result>(read: () => Result, warn?: (warning: Diagnostic) => void): Result | undefined {
  try {
    return read()
  } catch (error) {
    if (!isInputProblem(error)) throw error
    warn?.({ ...problemToDiagnostic(error), severity: 'warning' })
    return undefined
  }
}
