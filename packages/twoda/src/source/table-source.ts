import type { Place } from '@modbuild/contract'
import { NAME, parseReference } from '@modbuild/games'
import { isFormulaError, looksLikeFormula, unguardCell } from '@modbuild/io'
import { COLUMN_TYPES, type Column, type ColumnType } from '../model.ts'
import { mayBeDamaged } from './damage.ts'

export interface SourceColumn extends Column {
  /** A patch marks a column as new if the table beneath it lacks that column. */
  readonly isNew: boolean
  readonly isDeleted?: boolean
  readonly place: Place
}

export interface SourceRow {
  /** The key is a number or a name, or is empty. */
  readonly key: string
  /** A patch has `(delete)` after the key. */
  readonly isDeleted?: boolean
  /** The cells are as they were written. A cell that is left out is `undefined`. */
  readonly cells: readonly (string | undefined)[]
  /** Gives the place of a cell, or else of the row's key. */
  place(column?: number): Place
}

/** Holds a table or a patch as someone wrote it. No cell has been mended, checked or looked up yet. */
export interface TableSource {
  readonly columns: readonly SourceColumn[]
  readonly rows: readonly SourceRow[]
  readonly defaultValue?: string
  readonly defaultPlace?: Place
}

/** In a patch, this column names a row to start from. */
export const COPY_OF = 'copy-of'
/** In a patch, this column gives the word that a 2DA has in place of the row's number. */
export const ROW_LABEL = 'row-label'
/** In a YAML patch, these two keys stand for the rows that a sheet has above its body. */
export const DEFAULT_KEY = 'DEFAULT:'
export const COLUMNS_KEY = 'COLUMNS:'

const DELETE = /\s\(delete\)$/i
const TYPED = new RegExp(`^(.+):(${COLUMN_TYPES.join('|')})$`, 'i')

/** Says whether a cell would be taken for anything but its text, by a spreadsheet or by us. */
export function isSpecialCell(cell: string): boolean {
  return looksLikeFormula(cell) || mayBeDamaged(cell) || isFormulaError(cell) || parseReference(cell) !== undefined
}

export function isSpecialHeading(name: string): boolean {
  return looksLikeFormula(name) || /^#|[\s:]|^$/.test(name) || name.toLowerCase() === COPY_OF
}

export function isSpecialLabel(label: string): boolean {
  return !/^\d+$/.test(label)
}

/** Gives the row number that a key gives, if it is one. Programs that hold numbers as floats write `12.0`. */
export function keyNumber(key: string): number | undefined {
  return /^\d+([.,]0{1,2})?$/.test(key) ? Number.parseInt(key, 10) : undefined
}

export function isRowName(key: string): boolean {
  return NAME.test(key)
}

/** Reads the first cell of a patch's row, which may be `12 (delete)`. */
export function parseRowKey(written: string): Pick<SourceRow, 'key' | 'isDeleted'> {
  return DELETE.test(written) ? { key: written.replace(DELETE, '').trimEnd(), isDeleted: true } : { key: written }
}

/** Reads `Cost`, `Cost:int`, `Cost (new)` or `Cost (delete)`. */
export function parseHeading(heading: string, place: Place): SourceColumn {
  const literal = unguardCell(heading, isSpecialHeading)
  if (literal !== heading) return { name: literal, isNew: false, place }
  if (DELETE.test(heading)) return { name: heading.replace(DELETE, '').trimEnd(), isNew: false, isDeleted: true, place }
  const bare = heading.replace(/\s\(new\)$/i, '')
  const [, name = bare, type] = TYPED.exec(bare) ?? []
  return { name: name.trimEnd(), type: type?.toLowerCase() as ColumnType | undefined, isNew: bare !== heading, place }
}
