import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { SAMPLES as ALL_SAMPLES } from '@modbuild/tools/root'

// Real files belong to their authors and are not in the repository.
export const SAMPLES = join(ALL_SAMPLES, 'models')
export const hasSamples = existsSync(SAMPLES)

/** The file, then what is known of it. */
export function sampleRows(pattern) {
  return (hasSamples ? readFileSync(join(SAMPLES, 'SOURCES.md'), 'utf8').split('\n') : [])
    .map((row) => row.split('|').map((cell) => cell.trim()))
    .filter((cells) => pattern.test(cells[1] ?? ''))
    .map((cells) => cells.slice(1, -2))
}
