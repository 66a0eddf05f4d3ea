import { groupBy, nearest, quoted, suggesting } from '@modbuild/contract'
import { labelKey, parseReference } from '@modbuild/games'
import type { Token, ValueReader } from '../text/value-reader.ts'
import { FACTIONS, GENDERS } from './shapes.ts'

type Labels = readonly string[]

const NUMBER = /^[-+]?(?:[\d.,_ ]*|0x[\da-f]+)$/i
/** Every module starts with these. */
const USUAL_FACTIONS: Labels = ['PC', 'Hostile', 'Commoner', 'Merchant', 'Defender']

const indexes = new WeakMap<Labels, Map<string, number[]>>()

function rowsWith(labels: Labels, label: string): readonly number[] {
  const index = indexes.get(labels) ?? groupBy(labels.keys(), (row: number): string => labelKey(labels[row]))
  indexes.set(labels, index)
  return index.get(labelKey(label)) ?? []
}

export function isLabel(text: string): boolean {
  return !NUMBER.test(text) && !parseReference(text)
}

/** Turns the labels of rows into numbers, and back. */
export class Rows {
  /** Holds the tables that were asked for before anything was known of them. */
  readonly unknown = new Set<string>()
  readonly #tables = new Map<string, Labels | undefined>([[GENDERS.table, GENDERS.labels]])

  has(table: string): boolean {
    return this.#tables.has(table)
  }

  /** A table without labels is not at hand. */
  add(table: string, labels: Labels | undefined): void {
    this.unknown.delete(table)
    this.#tables.set(table, table === FACTIONS && !labels?.length ? USUAL_FACTIONS : labels)
  }

  /** Gives a row's label if that reads back as this row, and else its number. */
  spell(table: string | undefined, number: string): string {
    const labels = table === undefined ? undefined : this.#tables.get(table)
    const label = labels?.[Number(number)]
    return label && isLabel(label) && label === label.trim() && rowsWith(labels, label).length === 1 ? label : number
  }

  numberOf(table: string, label: Token, reader: ValueReader): number {
    if (!this.has(table)) this.unknown.add(table)
    const labels = this.#tables.get(table)
    if (!labels) {
      const hint = "Point --game-data at the game, or write the row's number."
      const message = `${quoted(label.text)} would be a label in ${table}, but that table is not at hand`
      throw reader.error('no-table', message, label, { hint, fromGame: table })
    }
    const rows = rowsWith(labels, label.text)
    if (rows.length === 1) return rows[0]
    if (rows.length > 1) {
      const message = `${quoted(label.text)} is the label of ${rows.length} rows of ${table}, such as ${rows[0]} and ${rows[1]}`
      throw reader.error('no-such-row', message, label, "Write the row's number.")
    }
    const near = nearest(label.text, labels)
    const hint = labels.some(Boolean) ? undefined : "This table has no labels. Write the row's number."
    const advice = labels.length < 10 && !hint ? { hint: `These are: ${labels.join(', ')}.` } : { hint }
    const message = `${table} has no row with the label ${quoted(label.text)}`
    throw reader.error('no-such-row', message, label, { ...advice, ...suggesting(label.text, near) })
  }
}
