import type { Diagnostic } from '@modbuild/contract'
import { count } from '../reporters/pretty.ts'
import type { Change, Findings } from './area-changes.ts'

/** A description can run to pages. */
const LONGEST_SHOWN = 100
const MOST_NAMED = 12

export function changeLines(changes: readonly Change[]): string[] {
  return changes.flatMap(({ file, object, tag, blueprint, field, from, to, removed = [], added = [] }, index) => {
    const isNewFile = changes[index - 1]?.file !== file
    const start = firstDifference(from ?? '', to)
    return [
      ...(isNewFile ? [file] : []),
      ...(isNewFile || changes[index - 1].object !== object ? [`  ${object} "${tag}", from ${blueprint}`] : []),
      `    ${field}: ${from === null ? '(absent)' : excerpt(from, start)} → ${excerpt(to, start)}`,
      ...removed.map((item) => `      - ${item}`),
      ...added.map((item) => `      + ${item}`),
    ]
  })
}

function firstDifference(a: string, b: string): number {
  let at = 0
  while (at < a.length && a[at] === b[at]) at++
  return at
}

function excerpt(text: string, difference: number): string {
  const start = difference < LONGEST_SHOWN * 0.8 ? 0 : difference - LONGEST_SHOWN * 0.2
  const end = start + LONGEST_SHOWN
  return (start > 0 ? '…' : '') + text.slice(start, end) + (end < text.length ? '…' : '')
}

function firstFew(words: readonly string[]): string {
  const rest = words.length - MOST_NAMED
  return words.slice(0, MOST_NAMED).join(', ') + (rest > 0 ? `, and ${rest} more` : '')
}

export function summaryLines({ changes, compared, withoutBlueprint }: Findings): string[] {
  const others = [...withoutBlueprint.values()].reduce((sum, number) => sum + number, 0)
  const passedOver = others > 0 ? `, and passed over ${others} whose blueprint the project lacks` : ''
  const extent = `Compared ${count(compared, 'object')}${passedOver}.`
  if (changes.length === 0) return [extent, 'Nothing to change.']
  const byField = new Map<string, number>()
  for (const { field } of changes) byField.set(field, (byField.get(field) ?? 0) + 1)
  const commonest = [...byField].sort((a, b) => b[1] - a[1]).map((entry) => entry.join(' '))
  const objects = new Set(changes.map(({ file, object }) => file + object)).size
  const files = new Set(changes.map(({ file }) => file)).size
  const total = `${count(changes.length, 'change')} to ${count(objects, 'object')} in ${count(files, 'file')}.`
  return ['', `By field: ${firstFew(commonest)}`, extent, total]
}

export function warnings({ outranked, withoutBlueprint }: Findings, wereNamed: boolean): Diagnostic[] {
  const twins = [...outranked].map(
    (label): Diagnostic => ({
      severity: 'warning',
      code: 'sync/outranked',
      message: `NWN:EE reads x${label} in place of ${label}, and that is not among the fields.`,
      hint: `Choose both, with "*${label}".`,
    }),
  )
  const names = wereNamed ? [...withoutBlueprint.keys()].sort() : []
  if (names.length === 0) return twins
  const message = `These blueprints are placed, but could not be read: ${firstFew(names)}.`
  return [
    ...twins,
    { severity: 'warning', code: 'sync/no-blueprint', message, hint: "For the game's own, add --game-data." },
  ]
}
