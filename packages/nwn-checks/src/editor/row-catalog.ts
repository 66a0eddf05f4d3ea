import {
  count,
  type Fact,
  groupBy,
  type LinkContext,
  memoize,
  type NameCatalog,
  type NameChoice,
  type NameSlot,
  type Place,
  type SourceFile,
  SourceText,
  unlessFaulty,
} from '@modbuild/contract'
import { kindOfName, labelKey } from '@modbuild/games'
import { findField } from '@modbuild/gff'
import { namingColumn, readTable } from '@modbuild/twoda'
import { FACTIONS, STRREF } from '../kinds.ts'
import { locateInTable } from '../tables/locate.ts'
import { plainText } from '../tables/plain-text.ts'
import { loadedTable, optionsFor } from '../tables/review.ts'
import { Cells, schemaOf } from '../tables/schema.ts'
import { gffIn } from './resource-catalog.ts'
import { namedIn, type StringCatalog } from './string-catalog.ts'

const MOST_CELLS = 16

interface Rows {
  readonly file?: SourceFile
  readonly columns: readonly string[]
  readonly cells: Cells
  /** The cell of this column says best what a row is. */
  readonly labelColumn: string
}

/** Knows the rows and the columns of tables, and the factions, which are numbered like rows. */
export class RowCatalog implements NameCatalog {
  readonly #context: LinkContext
  readonly #strings: StringCatalog
  readonly #rowsOf = memoize((table: string): Rows | null => {
    const file = table === FACTIONS ? undefined : loadedTable(this.#context, table)
    const read = file
      ? unlessFaulty(() => readTable(file.bytes, optionsFor(this.#context, table)))
      : this.#factions(table)
    if (!read) return null
    const columns = read.columns.map(({ name }) => name)
    const labelled = [/^label$/i, /label$/i, /resref$|resource$/i, /^name$/i].map((one) =>
      columns.find((name) => one.test(name)),
    )
    return { file, columns, cells: new Cells(read), labelColumn: labelled.find(Boolean) ?? columns[0] ?? '' }
  })

  constructor(context: LinkContext, strings: StringCatalog) {
    this.#context = context
    this.#strings = strings
  }

  knows(kind: string): boolean {
    return kind === 'column' || kind === FACTIONS || /^[\w-]+\.(2da|gda)$/.test(kind)
  }

  factsOf(slot: NameSlot): Pick<Fact, 'kind' | 'name'>[] {
    const { kind, name, owner } = slot
    if (kind === 'column') return [{ kind, name: `${owner}:${name}` }]
    const row = this.#numberOf(slot)
    const named = namedIn(this.#context, kind).filter(({ number }) => number === row)
    return [{ kind: 'row', name: `${kind}:${row}` }, ...named.map(({ name }) => ({ kind: kindOfName(kind), name }))]
  }

  choices({ kind, name, owner = '', takesLabel }: NameSlot): NameChoice[] {
    if (kind === 'column') return (this.#rowsOf(owner)?.columns ?? []).map((column) => ({ name: column }))
    const rows = this.#rowsOf(kind)
    const names = new Map(namedIn(this.#context, kind).map((one) => [one.number, `${kind}:${one.name}`]))
    const all = name.includes(':') ? [...names.keys()] : [...Array(rows?.cells.count ?? 0).keys()]
    const labels = takesLabel && rows ? writableLabels(rows) : []
    return all.flatMap((row): NameChoice | [] => {
      const label = rows?.cells.text(row, rows.labelColumn)
      const isUsed = rows?.cells.isUsed(row, schemaOf(kind) ?? { columns: {} })
      if (!names.has(row) && !(isUsed && rows?.columns.some((column) => rows.cells.text(row, column)))) return []
      if (labels[row] && !names.has(row)) return { name: labels[row], detail: `row ${row}` }
      return { name: names.get(row) ?? String(row), label }
    })
  }

  explain(slot: NameSlot): string[] {
    const { kind, name, owner = kind } = slot
    const rows = this.#rowsOf(owner)
    if (!rows) return /^\d+$/.test(name) ? [`This is row ${name} of ${owner}, which is not at hand.`] : []
    const { cells, columns, labelColumn, file } = rows
    const table = this.#context.sourceOf(owner) || !file ? owner : file.path
    if (kind === 'column') {
      const filled = [...Array(cells.count).keys()].filter((row) => cells.text(row, name) !== '')
      return cells.has(name)
        ? [`This column of ${table} has a value in ${count(filled.length, 'row')} of ${cells.count}.`]
        : []
    }
    const row = this.#numberOf(slot)
    if (!(row >= 0 && row < cells.count)) return []
    const rules = Object.entries(schemaOf(kind)?.columns ?? {})
    const isString = (column: string): boolean =>
      rules.some(([key, { names }]) => names === STRREF && key.toLowerCase() === column.toLowerCase())
    const lines = columns.flatMap((column) => {
      const text = column === labelColumn ? '' : cells.text(row, column)
      const string = text && isString(column) ? this.#strings.textOf(Number(text))?.replace(/\s+/g, ' ') : undefined
      return text
        ? `${column}: ${text}${string ? ` "${string.length > 80 ? `${string.slice(0, 80)}…` : string}"` : ''}`
        : []
    })
    const label = cells.text(row, labelColumn) || (lines.length === 0 ? 'blank' : '')
    const more = lines.length > MOST_CELLS ? [`and ${count(lines.length - MOST_CELLS, 'more cell')}`] : []
    return [
      `${label ? `Row ${row} of ${table} is ${label}` : `This is row ${row} of ${table}`}.`,
      [...lines.slice(0, MOST_CELLS), ...more].join('\n'),
    ]
  }

  async definitions(slot: NameSlot): Promise<Place[]> {
    const { kind, name, owner = kind } = slot
    const context = this.#context
    const [rows, source, row] = [this.#rowsOf(owner), context.sourceOf(owner), this.#numberOf(slot)]
    if (!rows || !(kind === 'column' ? rows.cells.has(name) : row >= 0 && row < rows.cells.count)) return []
    const isWord = kind === 'column' || kind === FACTIONS
    const [own] = source && !isWord ? await locateInTable(context, source, [{ row, column: '' }]) : []
    if (own?.line !== undefined) return [own]
    // A patch has only some of the rows and columns, and the table beneath it has the others.
    const files = source
      ? [...source.paths.map(context.read), context.resource(owner, 'hak') ?? context.resource(owner, 'game')]
      : [rows.file]
    for (const file of files) {
      const place =
        file &&
        (isWord ? wordIn(file, kind === 'column' ? name : rows.cells.text(row, rows.labelColumn)) : rowIn(file, row))
      if (place) return [{ file: file.path, ...place }]
    }
    return files[0] ? [{ file: files[0].path }] : []
  }

  /** A row may be given by its number, its name or its label. */
  #numberOf({ kind, name }: NameSlot): number {
    if (/^(\d+|0x[\da-f]+)$/i.test(name)) return Number(name)
    const word = name.slice(name.indexOf(':') + 1).toLowerCase()
    const named = namedIn(this.#context, kind).find((one) => one.name === word)
    const rows = kind === 'column' || word === '' ? null : this.#rowsOf(kind)
    const isIt = (row: number): boolean => rows?.cells.text(row, rows.labelColumn).toLowerCase() === word
    return named?.number ?? [...Array(rows?.cells.count ?? 0).keys()].findIndex(isIt)
  }

  #factions(table: string): ReturnType<typeof readTable> | undefined {
    const root = table === FACTIONS ? gffIn(this.#context, FACTIONS) : undefined
    const rows = (root && findField(root, 'FactionList', 'list')?.value)?.map((faction, row) => ({
      label: String(row),
      cells: [findField(faction, 'FactionName', 'cexostring')?.value ?? ''],
    }))
    return rows && { columns: [{ name: 'Label' }], rows }
  }
}

/** Gives the label of each row that no other row has, if YAML reads it as a text without quotes. */
function writableLabels({ cells, columns }: Rows): (string | undefined)[] {
  const column: string | undefined = columns[namingColumn(columns)]
  if (column === undefined) return []
  const labels = Array.from({ length: cells.count }, (_, row) => cells.text(row, column))
  const byKey = groupBy(labels, labelKey)
  const isPlain = (label: string): boolean => /^(?!null$)[a-z]\w*( \w+)*$/i.test(label)
  return labels.map((label) => (isPlain(label) && byKey.get(labelKey(label))?.length === 1 ? label : undefined))
}

function rowIn({ bytes }: SourceFile, row: number): Place | undefined {
  const line = plainText(bytes)?.rows[row]?.line
  return line === undefined ? undefined : { line, column: 1 }
}

function wordIn({ bytes }: SourceFile, word: string): Place | undefined {
  const source = SourceText.of(bytes)
  const index = source.text.search(new RegExp(`(?<!\\w)${word.replace(/\W/g, '.')}(?!\\w)`, 'i'))
  return index < 0 ? undefined : source.place(index, word.length)
}
