// Turns the tables of a target into an installer's 2DAList. The ordinary build has already checked each patch and
// merged it, so the values are taken from the table that it made.
import { type BuiltResource, DiagnosticList, fileNameOf, type Place, quoted } from '@modbuild/contract'
import { type NameReference, parseReference } from '@modbuild/games'
import {
  COPY_OF,
  isRowName,
  keyNumber,
  parseTableName,
  ROW_LABEL,
  readSource,
  readTable,
  type SourceRow,
  type Table,
  type TableName,
  type TableSource,
  tableOptions,
  wholeTable,
  writeTable,
} from '@modbuild/twoda'
import type { Entry } from '../ini.ts'
import { BLANK, type Patch, type RowStep, type TableStep } from '../instructions/model.ts'
import { isRowKeyword } from '../instructions/read-steps.ts'
import { type Draft, spotOf } from './draft.ts'

/** A table whose named rows have their tokens. */
export interface TableDraft {
  readonly resource: string
  readonly built: BuiltResource
  /** This is the path of the target's own whole table, and its source if that is a sheet. */
  readonly whole?: { readonly path: string; readonly source?: TableSource }
  readonly patches: readonly TableSource[]
}

export async function openTable(draft: Draft, resource: string, built: BuiltResource): Promise<TableDraft> {
  const options = tableOptions(resource, draft.options)
  const patches: TableSource[] = []
  let whole: TableDraft['whole']
  for (const path of draft.context.sources(resource)) {
    const { form, ...name } = parseTableName(path) as TableName
    const read = (): Buffer => draft.context.read(path).bytes
    const source =
      form === 'plain' ? undefined : await readSource(read(), { ...name, form }, options, new DiagnosticList(), path)
    if (source && name.isPatch) patches.push(source)
    else whole = { path, source }
  }
  for (const { key } of patches.flatMap(({ rows }) => rows))
    draft.tokens.assign({ space: resource, name: key.toLowerCase() })
  return { resource, built, whole, patches }
}

/** Gives nothing if the table can be copied as it is, or if it is at fault. */
export async function tablePatchOf(draft: Draft, table: TableDraft): Promise<Patch<TableStep> | undefined> {
  const { resource, built, whole, patches } = table
  const options = tableOptions(resource, draft.options)
  const [spot, place] = [spotOf(resource), { file: draft.context.sources(resource)[0] }]
  const merged = readTable(built.read(), options, new DiagnosticList())
  const named = patches.length > 0 && whole?.source?.rows.find(({ key }) => isRowName(key))
  if (named) {
    draft.refuse(
      'A table that the installer patches cannot have named rows itself',
      named.place(),
      'Move them into the patch.',
    )
    return undefined
  }
  const deleted = patches.flatMap(({ columns, rows }) => [
    ...columns.flatMap((column) => (column.isDeleted ? column.place : [])),
    ...rows.flatMap((row) => (row.isDeleted ? row.place() : [])),
  ])
  for (const each of deleted)
    draft.refuse('An installer cannot delete a row or a column', each, 'Make its cells blank with ****.')
  if (deleted.length > 0) return undefined
  const base = patches.length === 0 ? merged : await baseOf(draft, table)
  const rows = new RowSteps(draft, resource, base, merged)
  if (whole?.source) rows.addNamesOf(whole.source)
  for (const patch of patches) rows.addPatch(patch)
  const columns = merged.columns
    .slice(base.columns.length)
    .map(
      ({ name }): TableStep => ({ kind: 'AddColumn', column: name, defaultValue: BLANK, cells: [], stores: [], place }),
    )
  const steps = [...columns, ...rows.steps]
  // TSLPatcher's 2DAList cannot replace a file, so a whole table is copied first.
  const content = patches.length === 0 ? built : draft.contentOf(writeTable(base, options))
  const isCopied = patches.length === 0 || draft.replaces(spot)
  const file = isCopied ? draft.copy(spot, content, place) : { ...spot, source: draft.ship(spot, content), place }
  return steps.length === 0 ? undefined : { ...file, replaces: false, steps }
}

async function baseOf({ context, options: settings, tokens }: Draft, { resource, whole }: TableDraft): Promise<Table> {
  const [options, findings] = [tableOptions(resource, settings), new DiagnosticList()]
  const resolve = (name: NameReference): number => tokens.numberOf(name) ?? 0
  if (whole?.source) return wholeTable(whole.source, { options, findings, resolve })
  const file = whole ? context.read(whole.path) : await context.resource(resource, { beneath: true })
  return readTable(file?.bytes ?? Buffer.alloc(0), options, findings)
}

interface RowEdit {
  readonly row?: Entry
  readonly token?: string
  readonly place: Place
  copyOf?: string
  label?: Entry
  readonly cells: Map<number, Entry>
}

/** Gathers what the sources of one table say of each row. */
class RowSteps {
  readonly #draft: Draft
  readonly #space: string
  readonly #base: Table
  readonly #merged: Table
  readonly #columns: ReadonlyMap<string, number>
  readonly #labels = new Map<string, number>()
  readonly #edits = new Map<number, RowEdit>()

  constructor(draft: Draft, space: string, base: Table, merged: Table) {
    this.#draft = draft
    this.#space = space
    this.#base = base
    this.#merged = merged
    this.#columns = new Map(merged.columns.map(({ name }, index) => [name.toLowerCase(), index] as const).reverse())
    for (const [number, { label, cells }] of [...merged.rows.entries(), ...base.rows.entries()]) {
      for (const word of [label, cells[this.#columns.get('label') ?? -1]]) {
        if (word) this.#labels.set(word.normalize('NFC').toLowerCase(), number)
      }
    }
  }

  /** A copy is made first, since a patch copies a row as the base has it. */
  get steps(): RowStep[] {
    const steps = Array.from(this.#edits, ([number, edit]) => this.#step(number, edit))
    return [...steps.filter(({ kind }) => kind === 'CopyRow'), ...steps.filter(({ kind }) => kind !== 'CopyRow')]
  }

  /** The cells of a whole table that hold a token are set after it is copied. */
  addNamesOf({ columns, rows }: TableSource): void {
    const hasNames = rows.some(({ key }) => isRowName(key))
    for (const [index, row] of rows.entries()) {
      const number = hasNames ? (this.#draft.tokens.numberOf(this.#nameOf(row)) ?? keyNumber(row.key) ?? index) : index
      for (const [at, { name }] of columns.entries()) {
        const reference = parseReference(row.cells[at] ?? '')
        if (reference && this.#draft.tokens.use(reference, row.place(at)))
          this.#set(number, this.#edit(number, row), row, at, name)
      }
    }
  }

  addPatch({ columns, rows }: TableSource): void {
    for (const row of rows) {
      const name = this.#nameOf(row)
      const named = this.#draft.tokens.numberOf(name)
      if (named === undefined && parseReference(row.key)) this.#draft.tokens.use(name, row.place())
      const number = named ?? keyNumber(row.key) ?? this.#labels.get(row.key.normalize('NFC').toLowerCase())
      if (number === undefined) continue
      if (named === undefined && number >= this.#base.rows.length) {
        const message = `The table has no row ${number}, and an installer adds a row wherever the player's table ends`
        this.#draft.refuse(message, row.place(), 'Give the row a name in place of its number.')
        continue
      }
      const edit = this.#edit(number, row, named === undefined ? undefined : this.#draft.tokens.assign(name))
      for (const [at, { name: column }] of columns.entries()) {
        if (row.cells[at] !== undefined) this.#set(number, edit, row, at, column)
      }
    }
  }

  #nameOf({ key }: SourceRow): NameReference {
    return parseReference(key) ?? { space: this.#space, name: key.toLowerCase() }
  }

  #edit(number: number, row: SourceRow, token?: string): RowEdit {
    const place = row.place()
    const edit = this.#edits.get(number) ?? {
      row: token ? undefined : this.#selector(number, row),
      token,
      place,
      cells: new Map(),
    }
    this.#edits.set(number, edit)
    return edit
  }

  /** A row that is chosen by its label is looked for by that label, in case another mod has moved it. */
  #selector(number: number, row: SourceRow): Entry {
    const column = this.#base.columns.findIndex(({ name }) => name === 'label')
    const cell = this.#base.rows[number]?.cells[column]
    const isLabel = keyNumber(row.key) === undefined && cell?.toLowerCase() === row.key.toLowerCase()
    return { key: isLabel ? 'LabelIndex' : 'RowIndex', value: isLabel ? cell : String(number), place: row.place() }
  }

  #set(number: number, edit: RowEdit, row: SourceRow, at: number, heading: string): void {
    const [written = '', place] = [row.cells[at], row.place(at)]
    const column = this.#columns.get(heading.toLowerCase())
    const reference = parseReference(written)
    const token = reference && this.#draft.tokens.use(reference, place)
    if (column === undefined) {
      if (heading.toLowerCase() === ROW_LABEL) {
        if (edit.token) edit.label = { key: 'RowLabel', value: token ?? this.#merged.rows[number].label, place }
        else this.#draft.refuse('An installer cannot change the label of a row that is already there', place)
      }
      if (heading.toLowerCase() === COPY_OF && written !== BLANK) edit.copyOf = token ?? String(keyNumber(written))
      return
    }
    const key = this.#merged.columns[column].name
    if (isRowKeyword(key))
      this.#draft.refuse(`An installer would take the column ${quoted(key)} for an instruction`, place)
    const value = this.#merged.rows[number].cells[column] || BLANK
    edit.cells.set(column, token ? { key, value: token, place } : this.#draft.literal(key, value, place))
  }

  #step(number: number, { row, token, place, copyOf, label, cells }: RowEdit): RowStep {
    if (token === undefined) {
      // An installer copies only into a new row, so an old one gets each of the cells.
      const copied = copyOf === undefined ? [] : this.#merged.columns
      const values = this.#merged.rows[number].cells
      const all = copied.map(({ name }, at): Entry => cells.get(at) ?? { key: name, value: values[at] || BLANK, place })
      return { kind: 'ChangeRow', row, cells: all.length > 0 ? all : [...cells.values()], stores: [], place }
    }
    return {
      kind: copyOf === undefined ? 'AddRow' : 'CopyRow',
      row: copyOf === undefined ? undefined : { key: 'RowIndex', value: copyOf, place },
      label,
      exclusive: this.#exclusive(cells, place),
      cells: [...cells.values()],
      stores: [{ key: token, value: 'RowIndex' }],
      place,
    }
  }

  #exclusive(cells: RowEdit['cells'], place: Place): Entry | undefined {
    const settings = Object.entries(this.#draft.settings.exclusive ?? {})
    const column = settings.find(([table]) => table.toLowerCase() === fileNameOf(this.#space))?.[1]
    const cell = cells.get(this.#columns.get(column?.toLowerCase() ?? '') ?? -1)
    if (column !== undefined && (!cell || cell.value === BLANK)) {
      this.#draft.refuse(
        `This new row needs a value in ${quoted(column)}, which is the table's exclusive column`,
        place,
      )
    }
    return cell && { key: 'ExclusiveColumn', value: cell.key, place }
  }
}
