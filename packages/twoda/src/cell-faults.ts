import { InputError, quoted } from '@modbuild/contract'
import { tryEncode } from '@modbuild/io'
import type { ColumnType, Row, Table } from './model.ts'
import type { TableOptions } from './options.ts'

export interface CellFault {
  /** This text completes "Row 3, column Label: …". */
  readonly cause: string
  readonly hint?: string
}

const HARMLESS = /^[ !#-~]*$/

/** Gives the text as the table will hold it. A code page joins separate accents to their letters. */
export function asStored(text: string, { format, encoding }: TableOptions): string {
  const bytes = format === 'GDA' || HARMLESS.test(text) ? undefined : tryEncode(encoding, text)
  return bytes ? encoding.decode(bytes) : text
}

/** Says why the format cannot hold this text, if it cannot. `isHeading` is for a column's name or a row's label. */
export function cellFault(text: string, options: TableOptions, isHeading: boolean = false): CellFault | undefined {
  const { format, encoding } = options
  if (format === 'GDA' || HARMLESS.test(text)) return undefined
  if (text.includes('\0')) return { cause: 'a 2DA cannot hold a NUL character' }
  if (format === 'V2.b' && isHeading && text.includes('\t')) return { cause: 'a name in a 2DA cannot hold a tab' }
  if (format === 'V2.0' && text.includes('"')) {
    return { cause: `a 2DA cannot hold the quote in ${quoted(text)}`, hint: "Use an apostrophe (') instead." }
  }
  if (format === 'V2.0' && /[\r\n]/.test(text)) {
    return { cause: `a 2DA cannot hold the line break in ${quoted(text)}`, hint: 'Put long text in a talk table.' }
  }
  try {
    encoding.encode(text)
    return undefined
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    return { cause: error.message.replace(/^The/, 'the'), hint: error.hint }
  }
}

/** Gives the number that a GDA stores for a cell, if the cell fits the type. A blank cell is stored as 0. */
export function typedNumber(text: string, type: ColumnType): number | undefined {
  if (text === '') return 0
  if (type === 'bool') return /^(1|true)$/i.test(text) ? 1 : /^(0|false)$/i.test(text) ? 0 : undefined
  if (type === 'int') {
    if (/^0x[\da-f]{1,8}$/i.test(text)) return Number(text) | 0
    return /^[-+]?\d+(\.0+)?$/.test(text) && Number(text) === (Number(text) | 0) ? Number(text) | 0 : undefined
  }
  if (/^-?(nan|inf)$/.test(text)) return Number(text.replace('inf', 'Infinity'))
  if (!/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?f?$/i.test(text)) return undefined
  const value = Math.fround(Number.parseFloat(text))
  return Number.isFinite(value) ? value : undefined
}

export function typeFault(text: string, type: ColumnType | undefined): CellFault | undefined {
  if (type === undefined || type === 'string' || type === 'resource' || typedNumber(text, type) !== undefined)
    return undefined
  return { cause: `${quoted(text)} does not fit a column of type ${type}` }
}

/** Throws for the first thing in a table that the format cannot hold. */
export function checkCells({ columns, rows, defaultValue = '' }: Table, options: TableOptions): void {
  const refuse = (where: string, { cause, hint }: CellFault): never => {
    throw new InputError('2da/cannot-hold', `${where}: ${cause}`, { hint })
  }
  for (const name of [defaultValue, ...columns.map((column): string => column.name)]) {
    const fault = cellFault(name, options, true)
    if (fault) refuse('The heading', fault)
  }
  rows.forEach(({ label, cells }: Row, index: number): void => {
    const labelFault = cellFault(label, options, true)
    if (labelFault) refuse(`The label of row ${index}`, labelFault)
    for (let column = 0; column < cells.length; column++) {
      const fault =
        options.format === 'GDA' ? typeFault(cells[column], columns[column].type) : cellFault(cells[column], options)
      if (fault) refuse(`Row ${index}, column ${columns[column].name}`, fault)
    }
  })
}
