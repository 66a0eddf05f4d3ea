// Services that show findings drop those past a limit, or refuse the whole report, and say little about it.
import { count, type Diagnostic, type Severity } from '@modbuild/contract'

const SEVERITIES: readonly Severity[] = ['error', 'warning', 'info']

/** GitHub keeps this many results of a SARIF log. GitLab states no number, so its report gets the same. */
const MAX_ENTRIES = 5000
/** GitHub refuses a log of over 10 MB after gzip. This holds before it, and leaves room for what surrounds the entries. */
const MAX_BYTES = 9_000_000
/** GitHub cuts an annotation at 4,096 characters. This leaves room for the finding's place after it. */
const MAX_TEXT = 3000

/** Errors come first, and notes last. Findings of one severity keep their order. */
export function worstFirst(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return SEVERITIES.flatMap((severity) => diagnostics.filter((one) => one.severity === severity))
}

/** A finding's message and hint, cut short if they are very long. */
export function textOf({ message, hint }: Diagnostic): string {
  const text = hint ? `${message}\n${hint}` : message
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT).replace(/[\ud800-\udbff]$/, '')}…` : text
}

/** The note that stands for these findings. `hint` says where they can be seen. */
export function leftOutNote(rest: readonly Diagnostic[], hint: string): Diagnostic {
  const amounts = SEVERITIES.flatMap((severity) => {
    const amount = rest.filter((one) => one.severity === severity).length
    return amount > 0 ? count(amount, severity === 'info' ? 'note' : severity) : []
  })
  const message = `This report is at its limit, and leaves out ${count(rest.length, 'finding')}: ${amounts.join(', ')}.`
  return { severity: 'info', code: 'report/left-out', message, hint }
}

/** Gives the entries of a JSON report, worst first. If not all fit, the last one says how many are left out. */
export function entriesThatFit<Entry>(
  diagnostics: readonly Diagnostic[],
  toEntry: (diagnostic: Diagnostic) => Entry,
): Entry[] {
  const sorted = worstFirst(diagnostics)
  const entries: Entry[] = []
  let bytes = 0
  for (const diagnostic of sorted.length > MAX_ENTRIES ? sorted.slice(0, MAX_ENTRIES - 1) : sorted) {
    const entry = toEntry(diagnostic)
    bytes += Buffer.byteLength(JSON.stringify(entry))
    if (bytes > MAX_BYTES) break
    entries.push(entry)
  }
  const rest = sorted.slice(entries.length)
  return rest.length === 0 ? entries : [...entries, toEntry(leftOutNote(rest, '--reporter json lists them all.'))]
}
