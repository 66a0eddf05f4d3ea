import { guardCell, writeCsv } from '@modbuild/io'
import type { JSONValue } from 'json-p3'
import { isHolder, textOf } from './json-path.ts'
import type { Found } from './query.ts'

/** Spells a value for one cell. With `isBrief`, a list or a struct is only counted. */
export function cellText(value: JSONValue, isBrief = false): string {
  const text = textOf(value)
  const strref = text === '' ? (value as { strref?: number | null }).strref : undefined
  if (text !== undefined) return typeof strref === 'number' ? `(string ${strref})` : text
  if (value === null || value === undefined) return ''
  if (Array.isArray(value) && value.length > 0 && value.every((item) => textOf(item) !== undefined)) {
    return value.map((item) => cellText(item)).join(', ')
  }
  if (!isBrief) return JSON.stringify(value)
  return Array.isArray(value) ? `(list of ${value.length})` : `(struct of ${Object.keys(value).length})`
}

/** Lays matches out with a heading. With `isSpread`, each field of a struct or a row has a column of its own. */
export function gridOf(matches: readonly Found[], isSpread: boolean, isBrief: boolean): string[][] {
  const spreads = isSpread && matches.length > 0 && matches.every(({ value }) => isHolder(value))
  const labels = spreads ? [...new Set(matches.flatMap(({ value }) => Object.keys(value as object)))] : ['value']
  const rows = matches.map(({ file, path, value }) => {
    const values = spreads ? labels.map((label) => (value as Record<string, JSONValue>)[label]) : [value]
    return [file, path, ...values.map((each) => cellText(each, isBrief))]
  })
  return [['file', 'path', ...labels], ...rows]
}

/** A spreadsheet must not run a mod's text as a formula. */
export function csvOf(matches: readonly Found[]): string {
  return writeCsv(gridOf(matches, true, false).map((cells) => cells.map((cell) => guardCell(cell))))
}
