import type { Diagnostic, MergeConflict } from '@modbuild/contract'
import { oneLine } from '../diff/report.ts'

const MARKED = 'All other changes are merged. Keep the lines that you want here, and delete the three marker lines.'
const UNMARKED = 'This file cannot hold markers, so it has our side there. Change that if you want theirs.'

export function conflictDiagnostics(file: string, conflicts: readonly MergeConflict[]): Diagnostic[] {
  return conflicts.map(({ name, text, line }: MergeConflict): Diagnostic => {
    const message = oneLine(`Conflict in ${name}: ${text}.`)
    return { severity: 'error', code: 'merge/conflict', message, hint: line ? MARKED : UNMARKED, file, line }
  })
}
