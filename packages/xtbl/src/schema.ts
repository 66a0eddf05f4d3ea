import type { Severity } from '@modbuild/contract'
import type { GameId } from '@modbuild/games'
import customization from '../../../schemas/saints-row/customization.json' with { type: 'json' }

// These types mirror `schemas/xtbl-checks.schema.json`, which explains each key. A test holds the data to it.

interface ForGames {
  readonly games?: readonly string[]
}

export interface Kind {
  readonly table: string
  readonly paths: readonly string[]
  readonly within?: string
}

export interface ReferenceSpec extends ForGames {
  readonly path: string
  readonly kind: string
  readonly owner?: string
  readonly ownerInStep?: string
  readonly note?: { readonly code: string; readonly message: string }
}

export interface StringSpec {
  readonly path: string
  readonly list?: string
  readonly plain?: boolean
  readonly severity?: Severity
}

export interface NumberSpec extends ForGames {
  readonly path: string
  readonly from: number
  readonly namedBy?: string
  readonly shared?: boolean
}

export interface Rule extends ForGames {
  readonly code: string
  readonly severity: Severity
  readonly test: string
  readonly message: string
  readonly each?: string
  readonly path?: string
  readonly other?: string
  readonly factors?: readonly string[]
  readonly unless?: { readonly path: string; readonly value: string }
  readonly values?: readonly string[]
  readonly min?: number
  readonly max?: number
  readonly multipleOf?: number
  readonly not?: number
}

export interface TableSpec {
  /** This is the table's name, without prefix or extension. */
  readonly table: string
  readonly references: readonly ReferenceSpec[]
  readonly strings: readonly StringSpec[]
  readonly numbers: readonly NumberSpec[]
  readonly rules: readonly Rule[]
}

const { prefixes, dlc, kinds, tables } = customization as {
  readonly dlc: { readonly counts: Readonly<Record<string, number>>; readonly tables: readonly string[] }
  readonly prefixes: readonly string[]
  readonly kinds: Readonly<Record<string, Kind>>
  readonly tables: Readonly<Record<string, Partial<TableSpec>>>
}

export const KINDS: ReadonlyMap<string, Kind> = new Map(Object.entries(kinds))

/** Holds the tables whose rows are the names of string keys. */
export const KEY_LISTS: ReadonlySet<string> = new Set(
  Object.values(tables).flatMap(({ strings = [] }) => strings.flatMap(({ list }) => list ?? [])),
)

/** Gives the files that may hold rows of a table: its own first, then those of DLC. */
export function filesOf(table: string): string[] {
  return ['', ...prefixes].map((prefix) => `${prefix}${table}.xtbl`)
}

/** Holds the tables that DLC is known to add rows to. */
export const DLC_TABLES: ReadonlySet<string> = new Set(dlc.tables)

export function dlcPrefixesOf(game: GameId): string[] {
  return prefixes.slice(0, dlc.counts[game] ?? 0)
}

/** Lists every file that defines or uses a declared name. */
export const DECLARED_FILES: readonly string[] = [
  ...new Set([...Object.keys(tables), ...Object.values(kinds).map(({ table }) => table), ...KEY_LISTS]),
].flatMap(filesOf)

export function specOf(fileName: string, game: GameId): TableSpec {
  const prefix = prefixes.find((known) => fileName.startsWith(known)) ?? ''
  const table = fileName.slice(prefix.length, -'.xtbl'.length)
  const declared: Partial<TableSpec> = Object.hasOwn(tables, table) ? tables[table] : {}
  const { references, strings = [], numbers, rules } = declared
  const ofGame = <Spec extends ForGames>(specs: readonly Spec[] = []): Spec[] =>
    specs.filter(({ games }) => games?.includes(game) ?? true)
  return { table, references: ofGame(references), strings, numbers: ofGame(numbers), rules: ofGame(rules) }
}
