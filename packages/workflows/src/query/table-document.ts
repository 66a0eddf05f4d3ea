import { isDeepStrictEqual } from 'node:util'
import { DiagnosticList, InputError, isInputError, memoize, once, type Place } from '@modbuild/contract'
import { guardCell, quoteText, unguardCell, writeCsv } from '@modbuild/io'
import { plainText } from '@modbuild/nwn-checks'
import {
  BLANK,
  cellFault,
  formatOf,
  isSpecialCell,
  readSource,
  readTable,
  type TableName,
  type TableOptions,
  type TableSource,
  WORD,
  writeTable,
} from '@modbuild/twoda'
import { SourceEditor, type Splice } from '../source-editor.ts'
import type { Document, Operation, Outcome, Steps } from './document.ts'

type Cell = string | number | null

export interface TableFile {
  readonly path: string
  readonly bytes: Buffer
  readonly name: TableName
  readonly options: TableOptions
}

/** Each row has its number or name under this key, unless a column is called so. */
const ROW = 'row'
const NUMBER = /^-?(0|[1-9]\d{0,14})(\.\d+)?$/

/** A table is a list of rows. A patch has only the rows and cells that it sets. */
export class TableDocument implements Document {
  readonly data: Record<string, Cell>[]
  readonly #file: TableFile
  readonly #table: TableSource
  readonly #changes: { readonly row: number; readonly column: number; readonly text: string }[] = []
  readonly #isWhole = memoize((name: string): boolean => {
    const column = this.#table.columns.findIndex((each) => each.name === name)
    return !this.#table.rows.some(({ cells }) => /^-?\d*\.\d/.test(cells[column] ?? ''))
  })

  static async open(file: TableFile): Promise<TableDocument> {
    return new TableDocument(file, await read(file))
  }

  private constructor(file: TableFile, table: TableSource) {
    this.#file = file
    this.#table = table
    this.data = table.rows.map(({ key, cells }, index) => {
      const entries = table.columns.flatMap(({ name }, column): [string, Cell][] =>
        file.name.isPatch && cells[column] === undefined ? [] : [[name, this.#cellOf(cells[column])]],
      )
      return { [ROW]: key === '' ? index : this.#cellOf(key), ...Object.fromEntries(entries) }
    })
  }

  #cellOf(written: string | undefined): Cell {
    if (!written || written === BLANK) return null
    if (NUMBER.test(written)) return Number(written)
    return this.#file.name.form === 'plain' ? written : unguardCell(written, isSpecialCell)
  }

  change(steps: Steps, operation: Operation): Outcome | undefined {
    const [row, name] = steps as [number, string]
    const column = this.#table.columns.findLastIndex((each) => each.name === name)
    if (steps.length !== 2 || column < 0 || operation.kind === 'append') {
      const hint = 'To add or delete rows and columns, write a patch.'
      throw new InputError('edit/bad-change', 'In a table, the path must lead to a cell, as $[12].Label does', { hint })
    }
    const from = this.data[row][name] ?? null
    const text = operation.kind === 'delete' ? '' : operation.valueFor(from, this.#isWhole(name))
    if (text === undefined || this.#cellOf(text) === from) return undefined
    const fault = cellFault(text, this.#file.options)
    if (fault) throw new InputError('2da/cannot-hold', `The new value is refused: ${fault.cause}`, { hint: fault.hint })
    this.#changes.push({ row, column, text: text === BLANK ? '' : text })
    return { from, to: this.#cellOf(text) }
  }

  /** The result is read back, and is given only if it holds the old cells with just these changes. */
  async save(): Promise<Buffer> {
    const { bytes, name, options } = this.#file
    const refusal = (cause: string, hint: string): InputError =>
      new InputError('edit/cannot-edit', `This table cannot be changed in place: ${cause}`, { hint })
    if (name.form === 'xlsx')
      throw refusal('a workbook would lose its formatting', 'Change it in a spreadsheet, or keep it as CSV.')
    const wanted = this.#table.rows.map(({ cells }) => [...cells])
    for (const { row, column, text } of this.#changes) wanted[row][column] = text
    if (name.form === 'plain' && formatOf(bytes) !== 'V2.0') {
      const table = readTable(bytes, options)
      const rows = table.rows.map(({ label }, index) => ({ label, cells: wanted[index] as string[] }))
      return writeTable({ ...table, rows }, { ...options, format: formatOf(bytes) })
    }
    const editor = new SourceEditor(this.#file.path, bytes, options.encoding)
    const meaning = (rows: readonly (readonly (string | undefined)[])[]): Cell[][] =>
      rows.map((cells) => this.#table.columns.map((_, column) => this.#cellOf(cells[column])))
    const edited = editor.apply(editor.arrange(name.form === 'plain' ? this.#inPlain(editor) : this.#inSheet(editor)))
    const again = await read({ ...this.#file, bytes: edited }).catch((error: unknown): undefined => {
      if (!isInputError(error)) throw error
    })
    if (again && isDeepStrictEqual(meaning(again.rows.map(({ cells }) => cells)), meaning(wanted))) return edited
    throw refusal('a row does not have the cell, or has an unusual layout', 'Make the change by hand.')
  }

  #inSheet(editor: SourceEditor): Splice[] {
    const { form, isPatch } = this.#file.name
    return this.#changes.map(({ row, column, text }): Splice => {
      const cell = text === '' && (isPatch || this.#table.rows[row].key === '') ? BLANK : guardCell(text)
      const [stretch] = editor.stretchesOf(this.#table.rows[row].place(column))
      const old = editor.source.text.slice(stretch.start, stretch.end)
      if (form !== 'yaml') return { ...stretch, text: /^ */.exec(old)?.[0] + writeCsv([[cell]]).slice(0, -1) }
      const space = old === '' && editor.source.text[stretch.start - 1] === ':' ? ' ' : ''
      return { ...stretch, text: space + (/^-?[\w.]+$/.test(cell) && !/^null$/i.test(cell) ? cell : quoteText(cell)) }
    })
  }

  /** A row may end early, and then gets blank cells up to the new one. */
  #inPlain(editor: SourceEditor): Splice[] {
    const { bytes, options } = this.#file
    const { source } = editor
    const lines = once(() => plainText(bytes)?.rows ?? [])
    const isUnicode = bytes[0] >= 0xef
    const filled = new Map<number, number>()
    const sorted = this.#changes.toSorted((a, b) => a.column - b.column)
    return sorted.map(({ row, column, text }): Splice => {
      const start = source.offsetOf(lines()[row].line, 1)
      const line = /.*/.exec(source.text.slice(start, start + lines()[row].text.length))?.[0] ?? ''
      const words = [...line.matchAll(WORD)]
      const word = text === '' ? BLANK : /[ \t]/.test(text) ? `"${text}"` : text
      const stored = isUnicode ? word : asStrayBytes(options.encoding.encode(word))
      const old = words.at(column + 1)
      if (old) return { start: start + old.index, end: start + old.index + old[0].length, text: stored }
      const gap = ` ${BLANK}`.repeat(column + 1 - (filled.get(row) ?? words.length))
      filled.set(row, column + 2)
      const end = start + line.trimEnd().length
      return { start: end, end, text: `${gap} ${stored}` }
    })
  }
}

/** The editor writes each of these characters as the one byte that it stands for. */
function asStrayBytes(bytes: Buffer): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte < 0x80 ? byte : 0xdc00 + byte)).join('')
}

async function read({ bytes, name, options }: TableFile): Promise<TableSource> {
  const { form } = name
  if (form !== 'plain') return readSource(bytes, { ...name, form }, options, DiagnosticList.throwing())
  const { columns, rows } = readTable(bytes, options)
  return {
    columns: columns.map((column) => ({ ...column, isNew: false, place: {} })),
    // The games go by a row's position, whatever its label says.
    rows: rows.map(({ cells }, index) => ({ key: String(index), cells, place: (): Place => ({}) })),
  }
}
