import type { Problem } from '@modbuild/contract'
import type { Unit } from './unit.ts'

/** A span counts bytes of the source. */
export interface Span {
  readonly start: number
  readonly end: number
}

/**
 * The compiler keeps a diagnostic with byte offsets and no file, so that it is cheap to make and to reuse for
 * every script. `toReported` turns it into a `Diagnostic`, and puts `nss/` or `lint/` before its code.
 */
export interface OffsetDiagnostic extends Span, Problem {
  readonly severity: 'error' | 'warning'
  /** This is set if `nwnsc -e` accepts the code: as a directive for its preprocessor, or just as it was parsed. */
  readonly extension?: 'directive' | 'syntax'
  /** A name is unknown. Its hint is looked for later, among the `nearby` names and the top-level ones. */
  readonly unknown?: { readonly name: string; readonly nearby: readonly string[] }
  /** The lower-case name of an include that was not found. */
  readonly missingInclude?: string
  /** This other place explains it. The place is in the same file, unless `unit` is given. */
  readonly related?: { readonly span: Span; readonly message: string; readonly unit?: Unit }
  /** A top-level name is declared again. Its first declaration differs from script to script, and is found later. */
  readonly redeclared?: { readonly name: string; readonly as: NameKind }
  /** Inserting this text after the span mends the fault. */
  readonly insertion?: string
}

/** Functions and constants share the `reserved` names. Globals and structs each have their own. */
export type NameKind = 'reserved' | 'global' | 'struct'

export type Details = Omit<OffsetDiagnostic, 'severity' | 'code' | 'message' | keyof Span>

/** Says which file the offsets of a diagnostic count in. */
export interface InUnit {
  readonly unit: Unit
  readonly problem: OffsetDiagnostic
}

/** Past this a file is not a script at all, and more messages would only cost time. */
export const MAX_PROBLEMS = 500

/**
 * Brackets, calls and blocks may nest this deep. Real scripts stay under 30. Chains of `?:`, `else if` and binary
 * operators are walked in loops, and do not count.
 */
export const MAX_DEPTH = 400

export const TOO_DEEP = `This is nested more than ${MAX_DEPTH} levels deep.`

/** `details` may be just the text of a hint. */
export function diagnosticAt(
  severity: OffsetDiagnostic['severity'],
  code: string,
  { start, end }: Span,
  message: string,
  details?: string | Details,
): OffsetDiagnostic {
  return { severity, code, start, end, message, ...(typeof details === 'string' ? { hint: details } : details) }
}

export function repeats(span: Span, unit?: Unit): Details {
  return { related: { span, unit, message: 'The other one is here.' } }
}
