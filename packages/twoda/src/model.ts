import { InputError } from '@modbuild/contract'

/** V2.0 is text, V2.b is KotOR's binary form, and GDA is Dragon Age's. */
export type TableFormat = 'V2.0' | 'V2.b' | 'GDA'

/** The types are in the order of their ids in a GDA. */
export const COLUMN_TYPES = ['string', 'int', 'float', 'bool', 'resource'] as const

export type ColumnType = (typeof COLUMN_TYPES)[number]

export interface Column {
  readonly name: string
  /** Only a GDA has types. */
  readonly type?: ColumnType
}

export interface Row {
  /** The label is usually the row's number, but the games go by position and ignore it. */
  readonly label: string
  /** There is one cell for each column. A blank is the empty string. */
  readonly cells: readonly string[]
}

export interface Table {
  readonly columns: readonly Column[]
  readonly rows: readonly Row[]
  /** The game gives this value for a row or a column that is not there. */
  readonly defaultValue?: string
}

export const BLANK = '****'

/** The game's largest table has about a hundredth of this. */
const CELL_LIMIT = 50_000_000

export function checkSize(rows: number, columns: number): void {
  if (rows * Math.max(columns, 1) <= CELL_LIMIT) return
  throw new InputError('2da/too-large', `${rows} rows of ${columns} columns pass the limit of 50 million cells`)
}
