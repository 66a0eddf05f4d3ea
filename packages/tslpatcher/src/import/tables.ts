// Turns what a 2DAList says of one table into a patch source.
import { DiagnosticList, type Place, quoted } from '@modbuild/contract'
import { inFile, parseReference } from '@modbuild/games'
import { guardCell, type Printed, printYaml } from '@modbuild/io'
import {
  COLUMNS_KEY,
  COPY_OF,
  isRowName,
  isSpecialCell,
  ROW_LABEL,
  readTable,
  type Table,
  tableOptions,
} from '@modbuild/twoda'
import { findRow } from '../apply/tables.ts'
import type { Entry } from '../ini.ts'
import { BLANK, type ColumnStep, type Patch, type RowStep, type TableStep, tokenOf } from '../instructions/model.ts'
import { type NewTarget, nameFrom } from './new-target.ts'

/** Maps a column's name in lower case to its cell. */
type Cells = Map<string, string>

/** One installer may list a table several times, so this takes each listing in turn. */
export class TableImport {
  readonly #target: NewTarget
  readonly #name: string
  readonly #path: string
  /** There is no base if the installer counts on the player's copy. */
  readonly #base: Table | undefined
  /** The keys are what the patch's first column says. */
  readonly #rows = new Map<string, Cells>()
  /** Maps a column's name in lower case to its heading. */
  readonly #headings = new Map<string, string>([COPY_OF, ROW_LABEL].map((word) => [word, word]))
  readonly #newColumns: string[] = []
  readonly #keys = new Map<number, string>()
  readonly #added = new Set<string>()
  /** A new row's name must not be the label of an old one. */
  readonly #taken = new Set<string>()

  constructor(target: NewTarget, first: Patch<TableStep>, path: string) {
    const bytes = target.baseOf(first, path)
    const read = (): Table | undefined =>
      bytes && readTable(bytes, tableOptions(path, target.options), new DiagnosticList())
    this.#target = target
    this.#name = first.name.toLowerCase()
    this.#path = path
    this.#base = inFile(target.variant.folder(first.source)?.path ?? path, read)
    for (const { name } of this.#base?.columns ?? []) this.#headings.set(name.toLowerCase(), name)
    for (const [number, { label }] of this.#base?.rows.entries() ?? []) {
      for (const word of [label, this.#baseCell(number, 'label') ?? '']) this.#taken.add(word.toLowerCase())
    }
  }

  take({ steps }: Patch<TableStep>): void {
    for (const step of steps) step.kind === 'AddColumn' ? this.#column(step) : this.#row(step)
    const written = Array.from(this.#rows, ([key, cells]) => {
      return [
        key,
        new Map(Array.from(cells, ([column, cell]) => [this.#headings.get(column) ?? column, cell])),
      ] as const
    })
    const patch = new Map<string, Printed>([
      ...(this.#newColumns.length > 0 ? [[COLUMNS_KEY, this.#newColumns] as const] : []),
      ...written,
    ])
    if (patch.size > 0) this.#target.sources.set(`${this.#path}.patch.yaml`, printYaml(patch))
  }

  #baseCell(number: number, column: string): string | undefined {
    return this.#base?.rows[number]?.cells[this.#base.columns.findIndex(({ name }) => name.toLowerCase() === column)]
  }

  #cellsOf(key: string): Cells {
    return this.#rows.get(key) ?? (this.#rows.set(key, new Map()).get(key) as Cells)
  }

  /** Gives a row's key in the patch, and its number if the base has the row. */
  #find({ key, value, place }: Entry): { key: string; number?: number } | undefined {
    const meaning = this.#target.meaningOf({ key, value, place })
    if (meaning === undefined) return undefined
    const reference = tokenOf(value) ? parseReference(meaning) : undefined
    if (reference?.space === this.#name) return { key: reference.name }
    const own =
      key === 'LabelIndex' ? [...this.#added].find((name) => this.#rows.get(name)?.get('label') === meaning) : undefined
    if (own !== undefined) return { key: own }
    const number = this.#base ? findRow(this.#base, key, meaning) : /^\d+$/.test(meaning) ? Number(meaning) : -1
    if (number < 0) {
      const hint = "If another mod adds that row, put that mod's table beside the patch, and write the change there."
      return this.#target.lose(
        `This step is left out, because the installer's ${this.#name} has no row ${quoted(meaning)}`,
        place,
        hint,
      )
    }
    const isLabel = (row: number): boolean => this.#baseCell(row, 'label')?.toLowerCase() === meaning.toLowerCase()
    const isSure =
      key === 'LabelIndex' && isRowName(meaning) && [...(this.#base?.rows.keys() ?? [])].filter(isLabel).length === 1
    if (!this.#keys.has(number)) this.#keys.set(number, isSure ? meaning : String(number))
    return { key: this.#keys.get(number) as string, number }
  }

  #set(cells: Cells, column: string, entry: Entry): void {
    if (!this.#base && !this.#headings.has(column.toLowerCase())) this.#headings.set(column.toLowerCase(), column)
    const meaning = this.#headings.has(column.toLowerCase())
      ? this.#target.meaningOf(entry)
      : this.#target.lose(`This line is left out, because ${this.#name} has no column ${quoted(column)}`, entry.place)
    if (meaning === undefined) return
    const isName = tokenOf(entry.value) && parseReference(meaning)
    cells.set(column.toLowerCase(), isName ? meaning : guardCell(meaning, isSpecialCell) || BLANK)
  }

  #row(step: RowStep): void {
    const chosen = step.row && this.#find(step.row)
    if (step.row && !chosen) return
    const key = step.kind === 'ChangeRow' ? (chosen?.key as string) : this.#newRow(step, chosen)
    const cells = this.#cellsOf(key)
    for (const cell of step.cells) this.#set(cells, cell.key, cell)
    for (const store of step.stores)
      this.#store(store, key, step.kind === 'ChangeRow' ? chosen?.number : undefined, chosen?.number)
  }

  #newRow({ cells, label, exclusive, place }: RowStep, original: { key: string; number?: number } | undefined): string {
    const words = cells.find(({ key }) => /^label$/i.test(key)) ?? cells.find(({ value }) => isRowName(value))
    const name = nameFrom(words?.value ?? '', 'row', this.#taken)
    // A patch copies a row as the base has it, so earlier changes to that row are said again.
    const copyOf: [string, string][] = original?.number === undefined ? [] : [[COPY_OF, String(original.number)]]
    this.#rows.set(name, new Map([...copyOf, ...((original && this.#rows.get(original.key)) ?? [])]))
    if (label) this.#set(this.#cellsOf(name), ROW_LABEL, label)
    const known = this.#target.exclusive[this.#name]
    if (this.#added.size === 0 && exclusive && cells.some(({ key }) => key === exclusive.value))
      this.#target.exclusive[this.#name] = exclusive.value
    else if (known !== exclusive?.value) this.#loseExclusive(place)
    this.#added.add(name)
    return name
  }

  #loseExclusive(place: Place | undefined): void {
    delete this.#target.exclusive[this.#name]
    this.#target.lose(`The new rows of ${this.#name} differ in their ExclusiveColumn, so it is left out for all`, place)
  }

  /** `number` is the row's own, if the base has it. `from` is that of the row that its other cells come from. */
  #store({ key, value, place }: Entry, row: string, number: number | undefined, from: number | undefined): void {
    const column = value.toLowerCase()
    const label = column === 'rowlabel' ? this.#rows.get(row)?.get(ROW_LABEL) : undefined
    const meaning = /^row(index|label)$/.test(column)
      ? (label ?? number?.toString() ?? `${this.#name}:${row}`)
      : tokenOf(value)
        ? this.#target.meaningOf({ key, value, place })
        : (this.#rows.get(row)?.get(column) ?? this.#baseCell(from ?? -1, column))
    if (meaning === undefined || /^high\(\)$/i.test(meaning)) this.#target.meanings.delete(tokenOf(key) as string)
    else this.#target.meanings.set(tokenOf(key) as string, meaning)
  }

  #column({ column, defaultValue, cells, stores, place }: ColumnStep): void {
    if (!this.#headings.has(column.toLowerCase())) this.#newColumns.push(`${column} (new)`)
    this.#headings.set(column.toLowerCase(), this.#headings.get(column.toLowerCase()) ?? column)
    const set = (selector: Entry, entry: Entry): void => {
      const row = this.#find(selector)
      if (row) this.#set(this.#cellsOf(row.key), column, entry)
    }
    const isBlank = defaultValue === '' || defaultValue === BLANK
    const numbers = isBlank ? [] : [...(this.#base?.rows.keys() ?? [])]
    for (const number of numbers)
      set({ key: 'RowIndex', value: String(number), place }, { key: column, value: defaultValue, place })
    if (!isBlank)
      this.#target.lose(
        `Rows that other mods have added now get a blank in ${quoted(column)}, and not its default`,
        place,
      )
    for (const cell of cells)
      set({ ...cell, key: /^i/i.test(cell.key) ? 'RowIndex' : 'RowLabel', value: cell.key.slice(1) }, cell)
    for (const { key, value } of stores) {
      const cell = cells.find((each) => each.key.toLowerCase() === value.toLowerCase())
      const meaning = cell ? this.#target.meaningOf(cell) : defaultValue
      if (meaning !== undefined) this.#target.meanings.set(tokenOf(key) as string, meaning)
    }
  }
}
