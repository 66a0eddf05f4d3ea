// What the commands that change sources print alike.
import { count } from '@modbuild/contract'

/** A description can run to pages. */
const LONGEST_SHOWN = 100

/** Shows an old and a new value. Of long ones it shows the part where they begin to differ. */
export function changedValues(from: string, to: string): string {
  const start = firstDifference(from, to)
  return [from, to].map((text) => excerpt(text, start).replace(/\r?\n/g, '\\n')).join(' → ')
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

export function writtenLine(
  { written, backup }: { readonly written: readonly string[]; readonly backup?: string },
  isAsked: boolean | undefined,
): string {
  if (written.length > 0) return `Wrote ${count(written.length, 'file')}. The old versions are in ${backup}.`
  return isAsked ? 'Nothing was written, because of the errors.' : 'Nothing was written. To write, add --write.'
}
