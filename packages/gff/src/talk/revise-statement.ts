// Changes one statement of a file, and leaves as it is all that the change does not concern.
import { groupBy } from '@modbuild/contract'
import type { Statement } from './syntax.ts'
import { WORDS_BY_LABEL } from './vocabulary.ts'
import { type Printed, startsLine } from './writer.ts'

/** The gap is all that stands between an annotation and what comes before it, with the `|`. */
interface Cell {
  readonly gap: string
  readonly text: string
}

const LINE_END = /[\r\n]/

/** Annotations that set the same thing have the same topic. */
function topicOf(annotation: string): string {
  const [, prefix = '', word] = /^(link\.)?(?:(?:no|also)[ \t]+)?([^\s:]*)/.exec(annotation.toLowerCase()) as string[]
  const topic = WORDS_BY_LABEL.get(word) ?? word
  return topic === 'or' || topic === 'if' ? 'if' : prefix + topic
}

export function saysTheSame(a: Printed, b: Printed): boolean {
  return a.head === b.head && a.text === b.text && a.annotations.join('|') === b.annotations.join('|')
}

/**
 * `before` is our own printing of what `own` says, and `after` is what it must say. `newLine` is the line end and the
 * indentation for an annotation that starts a line.
 */
export function reviseStatement(
  file: string,
  own: Statement,
  before: Printed,
  after: Printed,
  newLine: string,
): string {
  const textEnd = own.text.offset + own.text.text.length
  const label = before.head === after.head ? '' : after.head.slice(0, after.head.indexOf(' ') + 1)
  const head = file.slice(own.start, own.text.offset).trimEnd()
  const spoken = before.text === after.text ? file.slice(own.start, textEnd) : head + (after.text && ` ${after.text}`)

  const [old, wanted] = [before, after].map(({ annotations }: Printed) => groupBy(annotations, topicOf))
  const isChanged = (topic: string): boolean => old.get(topic)?.join('|') !== wanted.get(topic)?.join('|')
  const unwritten = new Set([...wanted.keys()].filter(isChanged))
  const cells: Cell[] = []
  let end = textEnd
  for (const { text, offset } of own.annotations) {
    const [topic, gap] = [topicOf(text), file.slice(end, offset)]
    const [first = '', ...rest] = !isChanged(topic) ? [text] : unwritten.delete(topic) ? (wanted.get(topic) ?? []) : []
    cells.push({ gap, text: first }, ...rest.map((each: string): Cell => ({ gap: ' | ', text: each })))
    end = offset + text.length
  }
  for (const text of [...unwritten].flatMap((topic: string): string[] => wanted.get(topic) ?? [])) {
    const firstBreak = cells.findIndex(({ gap }: Cell): boolean => LINE_END.test(gap))
    if (startsLine(text)) cells.push({ gap: `${newLine}| `, text })
    else cells.splice(firstBreak < 0 ? cells.length : firstBreak, 0, { gap: ' | ', text })
  }
  return label + spoken + joinCells(cells) + file.slice(end, own.end)
}

/** A cell with no text is deleted. It hands its line on to the next cell, and the comments above it stay. */
function joinCells(cells: readonly Cell[]): string {
  let [joined, spare] = ['', '']
  const commentsIn = (gap: string): string => (gap.includes('#') ? gap.slice(0, gap.lastIndexOf('|')).trimEnd() : '')
  for (const { gap, text } of cells) {
    if (LINE_END.test(gap)) [joined, spare] = [joined + commentsIn(spare), gap]
    if (text !== '') [joined, spare] = [joined + (spare || gap) + text, '']
  }
  return joined + commentsIn(spare)
}
