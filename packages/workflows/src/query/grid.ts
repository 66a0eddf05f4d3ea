import { guardCell, isFormulaError, looksLikeFormula, writeCsv } from '@modbuild/io'
import { mayBeDamaged } from '@modbuild/twoda'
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
function valuesOf(matches: readonly Found[], isSpread: boolean): JSONValue[][] {
  const spreads = isSpread && matches.length > 0 && matches.every(({ value }) => isHolder(value))
  const labels = spreads ? [...new Set(matches.flatMap(({ value }) => Object.keys(value as object)))] : ['value']
  const rows = matches.map(({ file, path, value }) => {
    const values = spreads ? labels.map((label) => (value as Record<string, JSONValue>)[label]) : [value]
    return [file, path, ...values]
  })
  return [['file', 'path', ...labels], ...rows]
}

export function gridOf(matches: readonly Found[], isSpread: boolean, isBrief: boolean): string[][] {
  return valuesOf(matches, isSpread).map((values) => values.map((value) => cellText(value, isBrief)))
}

/** Says whether a spreadsheet would run a text, or show something else for it, as it shows 7 for `007`. */
function wouldChange(text: string): boolean {
  const isOtherNumber = /^-?[\d.]+(e[+-]?\d+)?$/i.test(text) && !Number.isNaN(+text) && String(+text) !== text
  return looksLikeFormula(text.trimStart()) || isFormulaError(text) || mayBeDamaged(text) || isOtherNumber
}

/** A mod's text must stay text in a spreadsheet, and its numbers must stay numbers. */
export function csvOf(matches: readonly Found[]): string {
  const cellOf = (value: JSONValue): string =>
    typeof value === 'number' ? cellText(value) : guardCell(cellText(value), wouldChange)
  return writeCsv(valuesOf(matches, true).map((values) => values.map(cellOf)))
}
