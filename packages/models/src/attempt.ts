import { type Diagnostic, isInputError, toDiagnostic } from '@modbuild/contract'

/** For work whose failure stops nothing: a fault in the input becomes a warning, and the result `undefined`. */
export function attempt<Result>(read: () => Result, warn?: (warning: Diagnostic) => void): Result | undefined {
  try {
    return read()
  } catch (error) {
    if (!isInputError(error)) throw error
    warn?.({ ...toDiagnostic(error), severity: 'warning' })
    return undefined
  }
}
