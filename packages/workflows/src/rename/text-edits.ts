import { SourceText } from '@modbuild/contract'
import { isBinary } from '../mod-sources.ts'
import type { Subject } from './subject.ts'

/** A stretch of a file's old text, and what takes its place. Lines and columns count from 1. */
export interface TextEdit {
  readonly line: number
  readonly column: number
  readonly endLine: number
  readonly endColumn: number
  readonly old: string
  readonly text: string
}

/**
 * Works out the edits that lead from one version of a source to the next, so that every form gives them alike. Each
 * is one name where that can be told. A binary file has none.
 */
export function editsBetween(before: Buffer, after: Buffer, { from, to }: Subject): TextEdit[] | undefined {
  const source = SourceText.of(before)
  const [old, next] = [source.text, SourceText.of(after).text]
  if (isBinary(old)) return undefined
  const edits: TextEdit[] = []
  const isAt = (text: string, at: number, name: string): boolean =>
    text.slice(at, at + name.length).toLowerCase() === name.toLowerCase()
  const keepsLines = old.split('\n').length === next.split('\n').length
  const endOf = (text: string, at: number): number => (keepsLines ? `${text}\n`.indexOf('\n', at) : text.length)
  for (let [i, j] = [0, 0]; i < old.length || j < next.length; ) {
    let same = 0
    while (i + same < old.length && old[i + same] === next[j + same]) same++
    if (i + same === old.length && j + same === next.length) break
    let back = Math.min(same, from.length, to.length)
    while (back >= 0 && !(isAt(old, i + same - back, from) && isAt(next, j + same - back, to))) back--
    const [start, newStart] = [i + same - Math.max(back, 0), j + same - Math.max(back, 0)]
    ;[i, j] = back >= 0 ? [start + from.length, newStart + to.length] : [endOf(old, start), endOf(next, newStart)]
    if (back < 0) for (; i > start && j > newStart && old[i - 1] === next[j - 1]; i--) j--
    // A table's spaces grow or shrink with the name.
    const [gap, newGap] = [old.slice(i, i + 200), next.slice(j, j + 200)].map((text) => text.search(/[^ ]|$/))
    if (gap !== newGap) [i, j] = [i + gap, j + newGap]
    const { line: endLine, column: endColumn } = source.locate(i)
    edits.push({ ...source.locate(start), endLine, endColumn, old: old.slice(start, i), text: next.slice(newStart, j) })
  }
  return edits
}
