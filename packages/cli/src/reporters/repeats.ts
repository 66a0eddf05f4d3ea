import type { Diagnostic } from '@modbuild/contract'

const MOST_LISTED = 3

/** One missing script can be named by hundreds of files, and is one thing to mend. Groups keep their first's order. */
export function groupRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[][] {
  const groups = new Map<unknown, Diagnostic[]>()
  for (const diagnostic of diagnostics) {
    const { severity, code, message, file } = diagnostic
    // Two syntax errors in the same words are still two mistakes, and each needs its own line shown.
    const isOneFault = file !== undefined && (severity !== 'error' || code.startsWith('link/'))
    const key = isOneFault ? `${code}\0${message}` : diagnostic
    if (!groups.has(key)) groups.set(key, [])
    groups.get(key)?.push(diagnostic)
  }
  return [...groups.values()]
}

export function listRepeats(repeats: readonly Diagnostic[], show: (path: string) => string): string {
  const places = repeats
    .slice(0, MOST_LISTED)
    .map(({ file = '', line }) => [show(file), line].filter(Boolean).join(':'))
  return places.join(', ') + (repeats.length > MOST_LISTED ? `, and ${repeats.length - MOST_LISTED} more places` : '')
}
