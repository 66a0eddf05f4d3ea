import {
  type InputError,
  isInputError,
  memoize,
  NameIndex,
  once,
  suggesting,
  type Task,
  type TaskContext,
  toDiagnostic,
} from '@modbuild/contract'
import type { GameId } from '@modbuild/games'
import { checkDescription, type Fault, type Lookup, warningsFor } from './description.ts'
import { absentDlc } from './dlc.ts'
import type { Element } from './document.ts'
import { defineNames, referToRows, type TableState } from './facts.ts'
import { fillNumbers } from './numbers.ts'
import { readXtbl } from './reader.ts'
import { checkRules } from './rules.ts'
import { DECLARED_FILES, dlcPrefixesOf, KINDS, specOf } from './schema.ts'
import { KEY_LIKE, referToStrings } from './string-keys.ts'
import { loadTable, type Table } from './table.ts'
import { writeXtbl } from './writer.ts'

export interface Tasks {
  /** Builds and checks one table, be it the mod's or only the game's. */
  readonly table: Task<TableState>
  /** Checks one of the mod's tables against its TableDescription. */
  readonly describe: Task<void>
}

/** Tells a fault in a table's text from one in the archive around it, which makes all the game data unreliable. */
function isFaultOfText(error: unknown): error is InputError {
  return isInputError(error) && /^(xtbl|text)\//.test(error.code)
}

/** A table of the game that cannot be read, and that the mod leaves alone, is no reason to stop. */
async function loadOrWarn(context: TaskContext, name: string): Promise<Table | undefined> {
  try {
    return await loadTable(context, name)
  } catch (error) {
    if (!isFaultOfText(error) || context.sources(name).length > 0) throw error
    context.report({ ...toDiagnostic(error), severity: 'warning' })
    return undefined
  }
}

export async function buildTable(context: TaskContext, name: string, game: GameId, tasks: Tasks): Promise<TableState> {
  const table = await loadOrWarn(context, name)
  if (!table) return { isWhole: false, removed: [] }
  const spec = specOf(name, game)
  const sources = context.sources(name)
  if (sources.length > 0) {
    for (const numbers of spec.numbers) fillNumbers(context, table, spec.table, numbers)
    const { file, top } = table.document
    if (file.origin === 'mod' && !top.isEdited) context.emitFile(name, file.path as string)
    else if (table.isWhole) context.emit(name, writeXtbl(table.document))
    for (const diagnostic of checkRules(table, spec.rules)) context.report(diagnostic)
  }
  const stateOf = async (file: string): Promise<TableState | undefined> =>
    context.find(file) === undefined ? undefined : context.get(tasks.table, file)
  for (const reference of spec.references) await referToRows(context, table, reference, stateOf, game)
  await referToStrings(context, table, spec, stateOf)
  return defineNames(context, table, spec)
}

/** Brings in the tables that the mod does not touch, for what they define and use. */
export async function checkTarget(context: TaskContext, game: GameId, tasks: Tasks): Promise<void> {
  for (const file of DECLARED_FILES) if (context.find(file) !== undefined) await context.get(tasks.table, file)
  for (const name of context.list('xtbl'))
    if (specOf(name, game).rules.length === 0) await context.get(tasks.describe, name)
}

/** Gives the rows of a table as it is built. One that cannot be read is reported by its own task. */
async function builtRows(context: TaskContext, name: string): Promise<readonly Element[] | undefined> {
  try {
    const file = await context.resource(name)
    return file && readXtbl(file.bytes, file.path).table?.children
  } catch (error) {
    if (isFaultOfText(error)) return undefined
    throw error
  }
}

/** Past this many misses, a field's description is out of date, and no name is looked for. */
const MOST_SLIPS = 3

/** `isPartial` says that more rows may lie in DLC. */
function unmet(lookup: Lookup, rows: readonly Element[], isPartial: boolean): Fault[] {
  const { table, path, uses, isKeyList } = lookup
  const inRow = path.slice(path.indexOf('/') + 1)
  const known = new Set(rows.flatMap((row) => row.select(inRow)).map(({ text }) => text.toLowerCase()))
  const isBad = ({ text }: Element): boolean => !known.has(text.toLowerCase()) && (!isKeyList || KEY_LIKE.test(text))
  // Descriptions go stale, and then name a path at which the other table has nothing.
  const bad = known.size === 0 ? [] : uses.filter(isBad)
  const index = once(() => new NameIndex(known))
  return bad.map((element): Fault => {
    const meant = (): string | undefined => index().nearest(element.text.toLowerCase())
    return {
      element,
      kind: 'reference',
      rule: lookup,
      detail: element.text.toLowerCase(),
      message: `"${element.text}" is not in ${table}.`,
      isSlip: (): boolean =>
        (bad.length === 1 && !isPartial && !isKeyList) || (bad.length <= MOST_SLIPS && meant() !== undefined),
      advise: () => suggesting(element.text, meant()),
    }
  })
}

/** This is a task of its own, since descriptions may refer to each other's tables in a circle. */
export async function describeTable(context: TaskContext, name: string, game: GameId): Promise<void> {
  const table = await loadTable(context, name)
  if (!table) return
  const { faults, lookups } = checkDescription(table)
  const declared = specOf(name, game).references.map(({ kind }) => `${KINDS.get(kind)?.table}.xtbl`)
  const rowsOf = memoize((other: string) => builtRows(context, other))
  const broken: Fault[][] = []
  for (const lookup of lookups) {
    const other = lookup.table
    const use = lookup.uses.find((element) => table.blame(element))
    if (!use || !other.endsWith('.xtbl') || declared.includes(other)) continue
    const rows = await rowsOf(other)
    if (!rows) {
      context.refer({ ...use.place, kind: 'resource', name: other, missing: other })
      continue
    }
    const parts = [rows]
    for (const prefix of dlcPrefixesOf(game)) parts.push((await rowsOf(prefix + other)) ?? [])
    broken.push(unmet(lookup, parts.flat(), absentDlc(context, other, game).length > 0))
  }
  for (const diagnostic of warningsFor(table, [faults, ...broken].flat())) context.report(diagnostic)
}
