import { hash } from 'node:crypto'
import type { Diagnostic } from '@modbuild/contract'
import { entriesThatFit, textOf } from './limits.ts'
import { Repository } from './repository.ts'

const SEVERITIES = { error: 'critical', warning: 'minor', info: 'info' } as const

/**
 * A Code Quality report. GitLab tells a new finding from an old one by its fingerprint, and shows only one of those that
 * share a fingerprint. So it is made from the text of the line and not from its number, and equal findings are counted.
 */
export function codeQualityReport(diagnostics: readonly Diagnostic[], root: string): object[] {
  const repository = new Repository(root)
  const seen = new Map<string, number>()
  return entriesThatFit(diagnostics, (diagnostic: Diagnostic): object => {
    const { severity, code, message, file, frame } = diagnostic
    // GitLab stops reading at the first entry that lacks a path or a line.
    const { path = '.', line = 1, label, isExact } = repository.anchor(diagnostic)
    const words = message.replace(/\bline \d+/g, 'line')
    const identity = JSON.stringify([code, isExact ? path : file, words, frame?.text.replace(/\s/g, '')])
    const earlier = seen.get(identity) ?? 0
    seen.set(identity, earlier + 1)
    return {
      description: textOf(diagnostic).replace(/\r?\n/g, ' ') + (!isExact && label ? ` (in ${label})` : ''),
      check_name: code,
      fingerprint: hash('sha256', identity + earlier),
      severity: SEVERITIES[severity],
      location: { path, lines: { begin: line } },
    }
  })
}
