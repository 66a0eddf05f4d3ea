export type Severity = 'error' | 'warning' | 'info'

/** A range in a file. Lines and columns count from 1. A problem with a whole file has neither. */
export interface Place {
  /** The path from the project's folder, with `/`; or a library's file, such as `game:nwscript.nss`. */
  readonly file?: string
  readonly line?: number
  readonly column?: number
  /** How many characters to underline. For a range within one line, this is all that a plugin needs to give. */
  readonly length?: number
  readonly endLine?: number
  /** The column of the first character after the range. */
  readonly endColumn?: number
}

export interface Diagnostic extends Place {
  readonly severity: Severity
  /** A stable name of the form `family/what-happened`. */
  readonly code: string
  readonly message: string
  /** Says what to do about it. */
  readonly hint?: string
  /** Other places that explain it, such as the first of two definitions. */
  readonly related?: readonly RelatedPlace[]
  /** Edits that would mend it. Each is a choice of its own. */
  readonly fixes?: readonly Fix[]
  /** A word in the range, and the word that was probably meant. The report turns this into a fix. */
  readonly suggestion?: readonly [wrong: string, right: string]
  /** A name that was not found, and that missing game data may have. Many such findings are reported as one error. */
  readonly fromGame?: string
  /** The engine fills this in and keeps it with the result, so that a cached message needs no file read. */
  readonly frame?: CodeFrame
  /** A linker may give this in place of a line. Its `place` hook then finds the line, if the finding is shown. */
  readonly clue?: string
}

export interface RelatedPlace extends Place {
  readonly message: string
}

export interface Fix {
  readonly title: string
  /** Each replaces its range with its text. An edit that names no file is in the diagnostic's file. */
  readonly edits: readonly (Place & { readonly text: string })[]
}

/** The line that a diagnostic points at, cut down if it is long. */
export interface CodeFrame {
  readonly text: string
  /** The index in `text` of the diagnostic's column. */
  readonly caret: number
}

/** What is wrong, without saying where or how badly. */
export type Problem = Pick<Diagnostic, 'code' | 'message' | 'hint' | 'suggestion'>

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === 'error')
}

/** Turns warnings into errors if `--strict` was given. */
export function hardenIf(isStrict: boolean | undefined, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.map((one) => (isStrict && one.severity === 'warning' ? { ...one, severity: 'error' } : one))
}

/** Compares by code units, which gives the same order on every machine, whatever its locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0
}

export function comparePlaces(a: Place, b: Place): number {
  return compareText(a.file ?? '', b.file ?? '') || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0)
}

const RANK: Readonly<Record<Severity, number>> = { error: 0, warning: 1, info: 2 }

/**
 * Sorts by place and keeps one of each message, at its highest severity: a fault in an include is met by every
 * script that uses it.
 */
export function tidyDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const unique = new Map<string, Diagnostic>()
  for (const diagnostic of diagnostics) {
    const key = [diagnostic.file, diagnostic.line, diagnostic.column, diagnostic.code, diagnostic.message].join('\0')
    const known = unique.get(key)
    if (!known || RANK[diagnostic.severity] < RANK[known.severity]) unique.set(key, diagnostic)
  }
  return [...unique.values()].sort(
    (a, b) => comparePlaces(a, b) || compareText(a.code, b.code) || compareText(a.message, b.message),
  )
}

/** The diagnostic as a report gives it: with the end of its range, and with its suggestion turned into a fix. */
export function completed(given: Diagnostic): Diagnostic {
  // Leaving keys out is slow, and a build with nothing to do may repeat thousands of findings that have no place yet.
  if (given.line === undefined && !('suggestion' in given || 'fromGame' in given)) return { ...given }
  const { suggestion, fromGame: _, ...diagnostic } = given
  const { line, column, length, frame, endLine, fixes = [] } = diagnostic
  if (line === undefined || column === undefined || !length) return diagnostic
  const marked = frame?.text.slice(frame.caret, frame.caret + length)
  const ended = endLine ? diagnostic : { ...diagnostic, endLine: line, endColumn: column + length }
  // A source often names a resource without its extension.
  for (const [wrong, text] of suggestion ? [suggestion, suggestion.map((word) => word.replace(/\.\w+$/, ''))] : []) {
    const start = column + (marked?.toLowerCase().indexOf(wrong.toLowerCase()) ?? -1)
    if (start < column) continue
    const edit = { line, column: start, endLine: line, endColumn: start + wrong.length, text }
    return { ...ended, fixes: [...fixes, { title: `Change to "${text}"`, edits: [edit] }] }
  }
  return ended
}
