import { posix } from 'node:path'
import { compareText, type Diagnostic } from '@modbuild/contract'
import type { Contents } from './contents.ts'
import { findRowBreaks } from './rows.ts'

export interface Change {
  readonly change: 'added' | 'changed' | 'removed'
  readonly name: string
  /** The output that has it, or had it. */
  readonly place: string
}

export interface Comparison {
  readonly changes: readonly Change[]
  /** What would break saved games. Their `file` is a resource's name. */
  readonly warnings: readonly Diagnostic[]
}

const MOST_WARNINGS_PER_TABLE = 20

export function outputName({ place }: Contents): string {
  return posix.basename(place).toLowerCase()
}

function byResource(outputs: readonly Contents[]): Map<string, Contents[]> {
  const holders = new Map<string, Contents[]>()
  for (const output of outputs) {
    for (const name of Object.keys(output.resources)) holders.set(name, [...(holders.get(name) ?? []), output])
  }
  return holders
}

/** Outputs of one name first, then the rest in order: an archive may be renamed, or a resource move to another. */
function pairUp(old: readonly Contents[], now: readonly Contents[]): [Contents | undefined, Contents | undefined][] {
  const spare = now.filter((output) => !old.some((other) => outputName(other) === outputName(output)))
  const pairs = old.map((output): [Contents, Contents | undefined] => [
    output,
    now.find((other) => outputName(other) === outputName(output)) ?? spare.shift(),
  ])
  return [...pairs, ...spare.map((output): [undefined, Contents] => [undefined, output])]
}

export function compareContents(old: readonly Contents[], now: readonly Contents[]): Comparison {
  const [before, after] = [byResource(old), byResource(now)]
  const changes: Change[] = []
  const warnings: Diagnostic[] = []
  for (const name of [...new Set([...before.keys(), ...after.keys()])].sort(compareText)) {
    const holders = after.get(name) ?? []
    for (const [was, is] of pairUp(before.get(name) ?? [], holders)) {
      if (was?.resources[name] === is?.resources[name]) continue
      changes.push({
        change: !was ? 'added' : is ? 'changed' : 'removed',
        name,
        place: (is ?? (was as Contents)).place,
      })
      const rows = was?.tables[name]
      // With one copy of a table gone, the game reads another.
      if (rows) warnings.push(...tableWarnings(name, rows, (is ?? holders[0])?.tables[name]))
    }
  }
  return { changes, warnings }
}

function tableWarnings(file: string, old: readonly string[], now: readonly string[] | undefined): Diagnostic[] {
  const hint =
    'Saved games and characters hold the numbers of rows. Keep each row in its place, and add new ones at the end.'
  const warning = (code: string, message: string): Diagnostic => ({ severity: 'warning', code, message, hint, file })
  if (!now) return old.some(Boolean) ? [warning('release/row-removed', `${file} is gone, with all its rows.`)] : []
  const breaks = findRowBreaks(old, now)
  return breaks.slice(0, MOST_WARNINGS_PER_TABLE).map(({ kind, text }, index) => {
    const unshown = index === MOST_WARNINGS_PER_TABLE - 1 ? breaks.length - MOST_WARNINGS_PER_TABLE : 0
    const message = `${text} in ${file}${unshown > 0 ? `, and there are ${unshown} more such changes` : ''}.`
    return warning(kind === 'moved' ? 'release/row-moved' : 'release/row-removed', message)
  })
}
