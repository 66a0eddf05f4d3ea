import type { Remark } from '@modbuild/contract'
import type { FilesReport } from '../input-file.ts'

/** One change as it is reported. */
export interface ShownChange extends Omit<Remark, 'text'> {
  readonly file: string
  /** This says what has happened to the subject. */
  readonly what: string
  /** This says all of the change in one line. */
  readonly text: string
}

/** How two versions of one file differ. */
export interface FileDifference {
  readonly file: string
  /** This is the path that the file had, if that was another. */
  readonly oldFile?: string
  /** With `same`, the bytes differ and the meaning does not. */
  readonly change: 'added' | 'removed' | 'changed' | 'renamed' | 'same'
  /** This says what a new file holds, or what is known of one whose changes cannot be told. */
  readonly summary?: string
  /** This is what an author calls the file. */
  readonly title?: string
  readonly changes: readonly ShownChange[]
}

export interface DiffReport extends FilesReport {
  /** There are none if nothing could be compared. */
  readonly files?: readonly FileDifference[]
}

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }

/** Spells out each character that could start a line, steer a terminal or turn the direction of the text. */
export function oneLine(text: string): string {
  const spell = (each: string): string => ESCAPES[each] ?? `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, spell)
}

export function shownChange(file: string, title: string, { subject, text, ...rest }: Remark): ShownChange {
  const line = oneLine(`${title}${subject ? `, ${subject}` : ''}: ${text}`)
  return { file, ...rest, subject: subject && oneLine(subject), what: oneLine(text), text: line }
}
