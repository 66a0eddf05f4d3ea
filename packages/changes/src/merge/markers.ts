// Writes choices as git writes conflicts: whole lines between markers, and no more lines than differ.
import { firstFew, type MergeConflict } from '@modbuild/contract'
import { equalPairs } from '../align.ts'
import type { Choice, Segment } from './stitch.ts'

export interface MarkedText {
  readonly text: string
  readonly conflicts: readonly MergeConflict[]
}

export function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? []
}

/** Gives the lines that two texts start with, what each has then, and the lines that they end with. */
function withoutCommonEnds(a: string, b: string): [head: string, a: string[], b: string[], tail: string] {
  const [left, right] = [linesOf(a), linesOf(b)]
  const shorter = Math.min(left.length, right.length)
  let [head, tail] = [0, 0]
  while (head < shorter && left[head] === right[head]) head++
  while (tail < shorter - head && left.at(-1 - tail) === right.at(-1 - tail)) tail++
  const middle = (lines: string[]): string[] => lines.slice(head, lines.length - tail)
  return [left.slice(0, head).join(''), middle(left), middle(right), left.slice(left.length - tail).join('')]
}

/** Widens each choice to whole lines. Choices that share a line become one. */
function byLines(segments: readonly Segment[]): Segment[] {
  const result: Segment[] = []
  let line = ''
  let open: Choice | undefined
  const extend = (ours: string, theirs: string, conflicts: readonly MergeConflict[] = []): Choice => {
    const { sides, conflicts: earlier } = open ?? { sides: [line, line], conflicts: [] }
    return { sides: [sides[0] + ours, sides[1] + theirs], conflicts: [...earlier, ...conflicts] }
  }
  for (const segment of segments) {
    if (typeof segment !== 'string') {
      open = extend(...segment.sides, segment.conflicts)
      continue
    }
    let rest = segment
    if (open) {
      const end = rest.indexOf('\n') + 1
      const toEnd = rest.slice(0, end || undefined)
      open = extend(toEnd, toEnd)
      if (end === 0) continue
      result.push(open)
      ;[open, line, rest] = [undefined, '', rest.slice(end)]
    }
    const whole = rest.lastIndexOf('\n') + 1
    if (whole > 0) result.push(line + rest.slice(0, whole))
    line = (whole > 0 ? '' : line) + rest.slice(whole)
  }
  return [...result, open ?? line]
}

export function markConflicts(segments: readonly Segment[], lineEnd: string): MarkedText {
  if (segments.every((each: Segment): boolean => typeof each === 'string'))
    return { text: segments.join(''), conflicts: [] }
  const conflicts: MergeConflict[] = []
  let [text, line] = ['', 1]
  const write = (more: string): void => {
    text += more
    for (let at = more.indexOf('\n'); at >= 0; at = more.indexOf('\n', at + 1)) line++
  }
  const ended = (lines: readonly string[]): string => lines.join('').replace(/[^\n]$/, `$&${lineEnd}`)
  for (const segment of byLines(segments)) {
    if (typeof segment === 'string') {
      write(segment)
      continue
    }
    const [head, ours, theirs, tail] = withoutCommonEnds(...segment.sides)
    const names = [...new Set(segment.conflicts.map(({ name }: MergeConflict): string => name))]
    // The file may be in any code page, and a name must not start a line.
    const label =
      names.length > 0
        ? `: ${firstFew(names, 3)
            .replaceAll('…', '...')
            .replace(/[^ -~]/gu, '?')}`
        : ''
    write(head)
    for (const conflict of segment.conflicts) conflicts.push({ ...conflict, line })
    write(
      `<<<<<<< ours${label}${lineEnd}${ended(ours)}=======${lineEnd}${ended(theirs)}>>>>>>> theirs${lineEnd}${tail}`,
    )
  }
  return { text, conflicts }
}

/** Gives the choices that turn one text into another, for texts that were written apart because of these conflicts. */
export function choicesBetween(ours: string, theirs: string, conflicts: readonly MergeConflict[]): Segment[] {
  const [head, left, right, tail] = withoutCommonEnds(ours, theirs)
  const segments: Segment[] = [head]
  let [from, to] = [0, 0]
  for (const [i, j] of [...equalPairs(left, right), [left.length, right.length]]) {
    const sides = [left.slice(from, i).join(''), right.slice(to, j).join('')] as const
    if (sides[0] !== sides[1]) segments.push({ sides, conflicts: [] })
    segments.push(left[i] ?? '')
    ;[from, to] = [i + 1, j + 1]
  }
  const choices = segments.filter((each: Segment): boolean => typeof each !== 'string')
  // There is no telling which conflict is in which lines, so the first choice names them all.
  return [...segments, tail].map(
    (each: Segment): Segment => (each === choices[0] ? { ...(each as Choice), conflicts } : each),
  )
}
