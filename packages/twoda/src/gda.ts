import { InputError } from '@modbuild/contract'
import {
  type Gff4Struct,
  type Gff4TypeName,
  type Gff4Value,
  gff4Template,
  gff4Value,
  readGff4,
  writeGff4,
} from '@modbuild/gff/v4'
import { type ExactFloat, formatFixed } from '@modbuild/io'
import { typedNumber } from './cell-faults.ts'
import { columnHash, columnName } from './gda-columns.ts'
import { COLUMN_TYPES, type Column, type ColumnType, checkSize, type Row, type Table } from './model.ts'

const LABELS = { name: 10000, hash: 10001, columns: 10002, rows: 10003, firstCell: 10005, type: 10999 } as const

const STORED_AS: Readonly<Record<ColumnType, Gff4TypeName>> = {
  string: 'string',
  int: 'sint32',
  float: 'float',
  bool: 'uint8',
  resource: 'string',
}

export function readGda(bytes: Uint8Array): Table {
  const gff = readGff4(bytes)
  const structs = (label: number): Gff4Struct[] => {
    const list = gff4Value(gff, gff.root, label)
    const isStruct = (item: Gff4Value): boolean => typeof item === 'object' && item !== null && 'template' in item
    if (gff.fileType === 'G2DA' && (list === null || (Array.isArray(list) && list.every(isStruct)))) {
      return (list ?? []) as Gff4Struct[]
    }
    throw new InputError('2da/not-2da', `This GFF file, of type "${gff.fileType.trim()}", is no GDA table`)
  }
  const stored = structs(LABELS.rows)
  const fields = stored.length > 0 ? gff.templates[stored[0].template].fields : []
  const slotOf = new Map(fields.map(({ label }, slot: number): [number, number] => [label - LABELS.firstCell, slot]))
  const columns = structs(LABELS.columns).map((column: Gff4Struct, index: number): Column => {
    const name = gff4Value(gff, column, LABELS.name)
    const fieldType = fields[slotOf.get(index) ?? -1]?.type
    const type =
      COLUMN_TYPES[Number(gff4Value(gff, column, LABELS.type))] ??
      COLUMN_TYPES.find((each: ColumnType): boolean => STORED_AS[each] === fieldType) ??
      'string'
    return { name: typeof name === 'string' ? name : columnName(Number(gff4Value(gff, column, LABELS.hash))), type }
  })
  checkSize(stored.length, columns.length)
  const rows = stored.map(({ values }: Gff4Struct, row: number): Row => {
    const cells = columns.map(({ name, type }: Column, index: number): string => {
      const value = values[slotOf.get(index) ?? -1] ?? ''
      if (typeof value === 'object') throw new InputError('2da/not-2da', `Row ${row}, column ${name} is no plain value`)
      return type === 'float' && typeof value === 'number' ? floatText(value) : String(value)
    })
    return { label: String(row), cells }
  })
  return { columns, rows }
}

/** Every column must have a type that fits its cells; see {@link withTypes}. */
export function writeGda({ columns, rows, defaultValue }: Table): Buffer {
  if (defaultValue) throw new InputError('2da/cannot-hold', 'A GDA has no place for a DEFAULT value')
  const types = columns.map(({ type = 'string' }: Column): ColumnType => type)
  const storedValue = (cell: string, index: number): Gff4Value =>
    STORED_AS[types[index]] === 'string' ? cell || null : (typedNumber(cell, types[index]) as number)
  const described = columns.map(({ name }: Column, index: number): Gff4Struct => {
    return { template: 1, values: [columnHash(name), COLUMN_TYPES.indexOf(types[index])] }
  })
  const cellFields = types.map((type: ColumnType, at: number) => ({
    label: LABELS.firstCell + at,
    type: STORED_AS[type],
  }))
  const stored = rows.map(({ cells }: Row): Gff4Struct => ({ template: 2, values: cells.map(storedValue) }))
  return writeGff4({
    version: 'V4.0',
    platform: 'PC  ',
    fileType: 'G2DA',
    typeVersion: 'V0.2',
    templates: [
      gff4Template('gtop', [
        { label: LABELS.columns, type: 1, list: true },
        { label: LABELS.rows, type: 2, list: true },
      ]),
      gff4Template('colm', [
        { label: LABELS.hash, type: 'uint32' },
        { label: LABELS.type, type: 'uint8' },
      ]),
      gff4Template('rows', cellFields),
    ],
    root: { template: 0, values: [described, stored] },
  })
}

/** Gives each column that has no type the narrowest type that holds its cells. */
export function withTypes(table: Table): Table {
  const columns = table.columns.map(({ name, type }: Column, index: number): Column => {
    const cells = table.rows.map((row: Row): string => row.cells[index]).filter(Boolean)
    const all = (pattern: RegExp, each: ColumnType): boolean =>
      cells.length > 0 &&
      cells.every((cell: string): boolean => pattern.test(cell) && typedNumber(cell, each) !== undefined)
    // `007` is a code and not a number.
    const isInt = all(/^(0x.*|-?(0|[1-9]\d*))$/i, 'int')
    const isFloat = all(/^-?(0|[1-9]\d*)?(\.|$)/, 'float') && cells.some((cell: string): boolean => cell.includes('.'))
    return { name, type: type ?? (isInt ? 'int' : isFloat ? 'float' : 'string') }
  })
  return { ...table, columns }
}

/** Prints a float with no exponent, because our reader of sheets takes an exponent for damage by a spreadsheet. */
function floatText(value: ExactFloat): string {
  const text = formatFixed(value, 'float', 1)
  const [, sign, digits, power] = /^(-?)([\d.]+)e-(\d+)$/.exec(text) ?? []
  return power ? `${sign}0.${'0'.repeat(Number(power) - 1)}${digits.replace('.', '')}` : text
}
