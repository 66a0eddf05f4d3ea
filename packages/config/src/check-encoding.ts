import { type DiagnosticList, isInputError } from '@modbuild/contract'
import { getEncoding } from '@modbuild/io'
import type { LazyPlace } from './config-error.ts'

/** A slip here would otherwise be reported once for every source that has text. */
export function checkEncoding(name: string, where: LazyPlace, findings: DiagnosticList): void {
  try {
    getEncoding(name)
  } catch (error) {
    if (!isInputError(error)) throw error
    findings.error(error.code, error.message, where(), error.hint)
  }
}
