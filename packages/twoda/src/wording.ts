import {
  digestOf,
  fieldsIn,
  isSameNumber,
  leaf,
  numberRepeats,
  pairAnywhere,
  record,
  remarkOf,
  tellTree,
} from '@modbuild/changes'
import {
  type Change,
  type ComparedFile,
  count,
  type DiagnosticList,
  type FormatContext,
  failingOnErrors,
  firstFew,
  groupBy,
  type Naming,
  type Remark,
  type Step,
  type Tree,
  type Wording,
} from '@modbuild/contract'
import { type FormatOptions, inFile, parseReference } from '@modbuild/games'
import { tableComparer } from './changes/comparer.ts'
import { BLANK } from './model.ts'
import { parseTableName, tableFormOf } from './names.ts'
import { tableOptions } from './options.ts'
import { namingColumn } from './row-labels.ts'
import { readSource } from './source/read-source.ts'
import { isRowName, ROW_LABEL, type SourceRow, type TableSource } from './source/table-source.ts'

interface Row {
  /** This is the row's number, or its name. */
  readonly key: string
  readonly cells: ReadonlyMap<string, Tree>
  readonly label: string
  /** No other row of its table has this label. */
  isUnique?: boolean
}

const rowLists = new WeakMap<Tree, Map<string, Row>>()

/** Gives the rows that hold anything. The number that a file prints before a row means nothing. */
function rowsOf(table: Tree): Map<string, Row> {
  const known = rowLists.get(table)
  if (known) return known
  const columns = [...fieldsIn(table, 'columns').keys()]
  const labelColumn = columns[namingColumn(columns)] ?? ''
  const rows = [...fieldsIn(table, 'rows')].flatMap(([key, { fields = new Map() }]): Row | [] => {
    const cells = new Map([...fields].filter(([name]): boolean => name !== ROW_LABEL))
    return cells.size > 0 ? { key, cells, label: cells.get(labelColumn)?.value ?? '' } : []
  })
  for (const [label, [row, twin]] of groupBy(rows, (each: Row): string => each.label)) row.isUnique = !!label && !twin
  return rowLists.set(table, new Map(rows.map((row: Row) => [row.key, row]))).get(table) as Map<string, Row>
}

function numbered({ key, label }: Row): string {
  return `row ${key}${label && ` (${label})`}`
}

function nameOfRow(row: Row): string {
  return row.isUnique ? row.label : numbered(row)
}

/** Gives for each edited row the row that it was. A line that is put into a table moves all the rows below it. */
function pairRows(base: ReadonlyMap<string, Row>, edited: ReadonlyMap<string, Row>): Map<Row, Row> {
  const origins = new Map<Row, Row>()
  const content = ({ cells }: Row): string => digestOf({ type: '', fields: cells })
  const keys = [
    (row: Row): string => `${row.key} ${row.label || content(row)}`,
    (row: Row): string | undefined => (row.isUnique ? row.label : undefined),
    (row: Row): string | undefined => (row.label ? undefined : content(row)),
    (row: Row): string => row.key,
  ]
  for (const keyOf of keys) {
    const taken = new Set(origins.values())
    const old = [...base.values()].filter((row: Row): boolean => !taken.has(row))
    const now = [...edited.values()].filter((row: Row): boolean => !origins.has(row))
    for (const [from, to] of pairAnywhere(old.map(keyOf), now.map(keyOf))) origins.set(now[to], old[from])
  }
  return origins
}

/** The game knows a row by its number, so a move is told. But all neighbours that moved alike are one change. */
function tellMoves(moves: readonly (readonly [now: Row, old: Row])[]): Remark[] {
  const shift = ([now, old]: readonly [Row, Row]): number => Number(now.key) - Number(old.key)
  const runs: (readonly [Row, Row])[][] = []
  for (const [at, move] of moves.entries()) {
    if (move[0].key === move[1].key) continue
    if (at > 0 && shift(moves[at - 1]) === shift(move)) runs[runs.length - 1].push(move)
    else runs.push([move])
  }
  return runs.map((run): Remark => {
    const [[now, old], [lastNow, lastOld]] = [run[0], run[run.length - 1]]
    const text =
      run.length === 1
        ? `${numbered(old)} is now row ${now.key}`
        : `rows ${old.key} to ${lastOld.key} are now rows ${now.key} to ${lastNow.key}`
    return { op: 'move', path: numbered(old), text, from: old.key, to: now.key }
  })
}

function changeAt(path: readonly Step[], old: Tree | undefined, value: Tree | undefined): Change | undefined {
  if (old?.value === value?.value || isSameNumber(old?.value, value?.value)) return undefined
  return { op: old ? (value ? 'set' : 'delete') : 'add', path, old, value }
}

/** A new column is one change, however many rows it fills. */
function tellColumns(base: Tree, edited: Tree): Remark[] {
  const [old, now] = [fieldsIn(base, 'columns'), fieldsIn(edited, 'columns')]
  return [...new Set([...old.keys(), ...now.keys()])].flatMap((name: string): Remark | [] => {
    const path = `column ${name}`
    const change = changeAt([name], old.get(name), now.get(name))
    if (!change || change.op === 'set') return change ? remarkOf(change, { part: `the type of ${path}` }, path) : []
    if (change.op === 'delete') return { op: 'delete', path, text: `removed ${path}` }
    const filled = [...rowsOf(edited).values()].filter(({ cells }: Row): boolean => cells.has(name))
    const values = Array.from(
      groupBy(filled, ({ cells }: Row): string => tellTree(cells.get(name) as Tree)),
      ([value, rows]): string => `${value} in ${rows.length > 1 ? count(rows.length, 'row') : nameOfRow(rows[0])}`,
    )
    return { op: 'add', path, text: `added ${path}${values.length > 0 ? `: ${firstFew(values, 8)}` : ''}` }
  })
}

function remarks(base: Tree, edited: Tree): Remark[] {
  const [old, now] = [rowsOf(base), rowsOf(edited)]
  const origins = pairRows(old, now)
  const kept = new Set(origins.values())
  const columns = [...fieldsIn(base, 'columns').keys()].filter((name) => fieldsIn(edited, 'columns').has(name))
  const whole = (op: 'add' | 'delete', row: Row): Remark => {
    const change = { op, path: [], [op === 'add' ? 'value' : 'old']: record('row', row.cells) }
    return remarkOf(change, { subject: numbered(row) }, op === 'add' ? `row ${row.key}` : numbered(row))
  }
  const tellRow = (row: Row): Remark[] => {
    const was = origins.get(row)
    if (!was) return [whole('add', row)]
    return columns.flatMap((part: string): Remark | [] => {
      const change = changeAt([part], was.cells.get(part), row.cells.get(part))
      return change ? remarkOf(change, { subject: nameOfRow(was), part }, `${numbered(was)}, ${part}`) : []
    })
  }
  const fallback = changeAt(['default'], base.fields?.get('default'), edited.fields?.get('default'))
  return [
    ...(fallback ? [remarkOf(fallback, { part: 'the default' }, 'the default')] : []),
    ...tellColumns(base, edited),
    ...[...old.values()].flatMap((row: Row): Remark | [] => (kept.has(row) ? [] : whole('delete', row))),
    ...[...now.values()].flatMap(tellRow),
    ...tellMoves(
      [...now.values()].flatMap((row) => (origins.has(row) ? [[row, origins.get(row) as Row] as const] : [])),
    ),
  ]
}

function name([part, key, column]: readonly Step[], base: Tree): Naming {
  if (part !== 'rows') return { part: key === undefined ? 'the default' : `column ${key}` }
  const row = rowsOf(base).get(key as string)
  return { subject: row ? nameOfRow(row) : `row ${key}`, part: column as string | undefined }
}

/** Gives a sheet or a patch as it is written, with its names. */
function writtenTree({ columns, rows, defaultValue }: TableSource, isPatch: boolean): Tree {
  const names = numberRepeats(columns.map((column) => column.name + (column.isDeleted ? ' (delete)' : '')))
  const keys = numberRepeats(rows.map(({ key }, index) => (isPatch || isRowName(key) ? key : String(index))))
  const rowOf = ({ cells, isDeleted }: SourceRow, at: number): [string, Tree] => {
    const filled = cells.flatMap((cell, index): [string, Tree][] =>
      cell && (isPatch || cell !== BLANK) ? [[names[index], leaf('cell', cell)]] : [],
    )
    return isDeleted
      ? [`${keys[at]} (delete)`, record('row', [['deleted', leaf('cell', 'yes')]])]
      : [keys[at], record('row', filled)]
  }
  const headings = names.map((each, index): [string, Tree] => [each, leaf('column', columns[index].type ?? 'text')])
  const parts: [string, Tree][] = [
    ['columns', record('columns', headings)],
    ['rows', record('rows', rows.map(rowOf))],
  ]
  return record('table', defaultValue ? [...parts, ['default', leaf('cell', defaultValue)]] : parts)
}

async function read(resource: string, files: readonly ComparedFile[], context: FormatContext): Promise<Tree[]> {
  const sources: (TableSource | undefined)[] = []
  const isPatch = files.some(({ path }): boolean => parseTableName(path)?.isPatch === true)
  for (const { path, bytes } of files) {
    const form = parseTableName(path)?.form ?? tableFormOf(path) ?? 'plain'
    const options = tableOptions(resource, context as FormatOptions)
    const readOne = async (findings: DiagnosticList): Promise<TableSource | undefined> =>
      form === 'plain' ? undefined : readSource(bytes, { resource, form, isPatch }, options, findings, path)
    sources.push(await inFile(path, () => failingOnErrors(undefined, readOne)))
  }
  const hasName = ({ key, cells }: SourceRow): boolean =>
    isRowName(key) || cells.some((cell) => parseReference(cell ?? ''))
  const comparer = tableComparer(resource)
  if (!isPatch && !sources.some((source) => source?.rows.some(hasName))) return comparer.read(files, context)
  const trees: Tree[] = []
  for (const [index, source] of sources.entries()) {
    trees.push(source ? writtenTree(source, isPatch) : (await comparer.read([files[index]], context))[0])
  }
  return trees
}

export function tableWording(resource: string, isPatch: boolean): Wording {
  return {
    title: isPatch ? `patch of ${resource}` : resource,
    name,
    remarks,
    summary: (table: Tree): string => count(rowsOf(table).size, 'row'),
    read: (files, context): Promise<Tree[]> => read(resource, files, context),
  }
}
