import { isInputError, type LinkContext, once, type SourceFile } from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import { readTable, type TableOptions, type TableSettings, tableOptions } from '@modbuild/twoda'
import { StandIn } from '../data-index/stand-in.ts'
import { type Kind, RESOURCE_KINDS } from '../kinds.ts'
import { inOverride } from '../override.ts'
import { baseItemFaults, type RowFault } from './baseitems.ts'
import { strayCells } from './number-columns.ts'
import { plainText, wordAt } from './plain-text.ts'
import { Cells, type ColumnRule, marksUnused, schemaOf, type TableSchema } from './schema.ts'

export interface Cell {
  readonly row: number
  readonly column: string
}

export interface CellMention extends Cell {
  readonly kind: Kind
  readonly name: string
  /** The game's own table has the same cell, so it is not the mod's to answer for. */
  readonly isInherited?: boolean
}

/** What a mod's table holds that is wrong in itself, and what it names. */
export interface TableReview {
  readonly faults: readonly (RowFault & Cell)[]
  readonly mentions: readonly CellMention[]
}

/** What others need to know of a table to name its rows. */
export interface Extent {
  readonly rows: number
  readonly columns: number
  /** The names of the columns, in lower case. */
  readonly names: readonly string[]
  readonly unused: readonly number[]
}

export const ROW_LIMIT = '2da/row-limit'

export function optionsFor({ settings }: LinkContext, resource: string): TableOptions {
  return tableOptions(resource, settings as TableSettings)
}

/** A table that cannot be read is for the task that builds it to report. */
function cellsOf(context: LinkContext, resource: string, file: SourceFile | undefined): Cells | undefined {
  try {
    return file && new Cells(readTable(file.bytes, optionsFor(context, resource)))
  } catch (error) {
    if (isInputError(error)) return undefined
    throw error
  }
}

/** The copy that the game would load, if it is at hand. */
export function loadedTable(context: LinkContext, resource: string): SourceFile | undefined {
  const table = strongestTable(context, resource)
  return table instanceof StandIn ? undefined : table
}

/** The copy that the game would load, or what stands in for the library that has it. */
function strongestTable(context: LinkContext, resource: string): SourceFile | StandIn | undefined {
  const source = context.sourceOf(resource)
  if (source) return source.hasFailed ? undefined : context.resource(resource)
  const path = inOverride(context, resource)
  const library = context.libraries.find((one) => (path === undefined || one.kind === 'hak') && one.locate(resource))
  if (!library) return path === undefined ? undefined : context.read(path)
  return library instanceof StandIn ? library : context.resource(resource, library.id)
}

export async function extentOf(context: LinkContext, resource: string): Promise<Extent | null> {
  const file = strongestTable(context, resource)
  if (!file) return null
  if (file instanceof StandIn) return file.extentOf(resource)
  return context.remember(`extent ${resource} ${file.hash}`, (): Extent | null => measure(resource, file.bytes))
}

export function measure(resource: string, bytes: Buffer): Extent | null {
  const table = plainText(bytes)
  if (!table) return null
  const { columns, rows } = table
  const key = columns.indexOf(schemaOf(resource)?.usedIf?.toLowerCase() ?? '')
  const isUnused = (row: number): boolean => marksUnused(wordAt(rows[row].text, key + 1)?.[0].replaceAll('"', '') ?? '')
  return {
    rows: rows.length,
    columns: columns.length,
    names: columns,
    unused: key < 0 ? [] : [...rows.keys()].filter(isUnused),
  }
}

export async function reviewOf(context: LinkContext, resource: string): Promise<TableReview | null> {
  const file = context.sourceOf(resource)?.hasFailed ? undefined : context.resource(resource)
  return file ? reviewFile(context, resource, file, context.resource(resource, 'game')) : null
}

/** `base` is the game's own copy of the table. */
export function reviewFile(
  context: LinkContext,
  resource: string,
  file: SourceFile,
  base?: SourceFile,
): Promise<TableReview | null> {
  return context.remember(`review ${resource} ${file.hash} ${base?.hash}`, (): TableReview | null => {
    const cells = cellsOf(context, resource, file)
    if (!cells) return null
    const { nwnRules, classicLimits } = profileOf(context.settings).features
    const schema = nwnRules ? schemaOf(resource) : undefined
    const inGame = once(() => cellsOf(context, resource, base))
    const { faults = [], mentions = [] } = schema ? review(resource, schema, cells, inGame(), classicLimits) : {}
    const ruled = new Set(Object.keys(schema?.columns ?? {}).map((column) => column.toLowerCase()))
    const strays = strayCells(
      cells,
      cells.columns.filter((column) => !ruled.has(column.toLowerCase())),
    ).filter(
      ({ row, column }) =>
        (!schema || cells.isUsed(row, schema)) && inGame()?.text(row, column) !== cells.text(row, column),
    )
    return { faults: [...faults, ...strays], mentions }
  })
}

/** `isClassic` is for the game as it was before the Enhanced Edition, which lifted some limits. */
export function review(
  resource: string,
  schema: TableSchema,
  cells: Cells,
  base?: Cells,
  isClassic: boolean = false,
): TableReview {
  const faults: (RowFault & Cell)[] = []
  const mentions: CellMention[] = []
  const rules = Object.entries(schema.columns).filter(([column]) => cells.has(column))
  let maxRows = (isClassic ? schema.classicMaxRows : undefined) ?? schema.maxRows ?? Infinity
  for (let row = 0; row < cells.count; row++) {
    if (!cells.isUsed(row, schema)) continue
    if (row >= maxRows) {
      const message = `Row ${row} is in use, but the game can use only rows 0 to ${maxRows - 1} of ${resource}.`
      faults.push({ row, column: '', code: ROW_LIMIT, message })
      maxRows = Infinity
    }
    for (const [column, rule] of rules) {
      const text = cells.text(row, column)
      if (
        text === '' ||
        Object.entries(rule.unless ?? {}).some(([key, is]) => cells.text(row, key).toLowerCase() === is)
      ) {
        continue
      }
      const isInherited = base?.text(row, column) === text || undefined
      const kind = rule.names
      if (kind !== undefined && kind in RESOURCE_KINDS) {
        const name = (rule.pattern?.split('*').join(text) ?? text).toLowerCase()
        mentions.push({ row, column, kind, name, isInherited })
        continue
      }
      const value = cells.number(row, column)
      const wanted = expectation(value, isClassic ? { max: rule.classicMax, ...rule } : rule)
      if (wanted === undefined) {
        const name = String(rule.mask === undefined ? value : value & rule.mask)
        if (kind !== undefined && value >= 0) mentions.push({ row, column, kind, name, isInherited })
      } else if (!isInherited) {
        const message = `${column} of row ${row} is "${text}", but it must be ${wanted}.`
        faults.push({ row, column, code: '2da/bad-value', message })
      }
    }
    if (resource === 'baseitems.2da')
      for (const fault of baseItemFaults(cells, row, isClassic)) faults.push({ row, ...fault })
  }
  return { faults, mentions }
}

/** What the number should have been, if it is not that. */
function expectation(value: number, { min, max, values, isFloat }: ColumnRule): string | undefined {
  if (isFloat ? Number.isNaN(value) : !Number.isInteger(value)) return isFloat ? 'a number' : 'a whole number'
  if (values && !values.includes(value)) return `one of ${values.join(', ')}`
  if (value >= (min ?? -Infinity) && value <= (max ?? Infinity)) return undefined
  return max === undefined ? `${min} or more` : `from ${min} to ${max}`
}
