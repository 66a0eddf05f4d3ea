import { sqlParameters } from '@modbuild/io'
import { type EngineStructure, OBJECT_INVALID, type Vector } from '@modbuild/nwscript/vm'
import { dumpValue, parseValue } from '../../json-value.ts'
import { idOf, type Location } from '../../objects.ts'
import { canBeCopied, restore, type Snapshot, snapshotOf } from '../../state/copies.ts'
import { columnsOf, destroyDatabase, rowsOf, SqlError, type SqlValue } from '../../state/databases.ts'
import { place } from '../../state/inventory.ts'
import { perWorld } from '../../state/per-world.ts'
import type { Actions, World } from '../../world.ts'
import { type Json, json } from '../json.ts'

/** The copies of an `sqlquery` variable share one of these. */
interface Query {
  readonly database: string
  readonly sql: string
  readonly binds: Map<string, SqlValue>
  columns: readonly string[]
  error: string
  /** It has no rows until its first step. */
  rows?: readonly SqlValue[][]
  row: number
}

function newQuery(database: string, sql: string, error: string = ''): Query {
  return { database, sql, binds: new Map(), columns: [], error, row: -1 }
}

export const QUERY_STRUCTURE: EngineStructure<Query> = {
  create: (): Query => newQuery('', '', 'The query is not prepared.'),
}

/** A stored object is a blob that holds its place in this list. */
const storedOf = perWorld((): Snapshot[] => [])

export function campaignDatabase(name: string): string {
  return `campaign ${name.toLowerCase()}`
}

/** As in the game, a fault goes to the log and ends the query, and the script goes on. */
function attempt(world: World, query: Query, work: () => void): Query {
  try {
    if (!query.error) work()
  } catch (error) {
    if (!(error instanceof SqlError)) throw error
    query.error = world.encode(error.message)
    world.print(`(SQL error: ${query.error}, in: ${world.encode(query.sql)})`)
  }
  return query
}

function prepare(world: World, database: string | undefined, sql: string): Query {
  const query = newQuery(database ?? '', world.decode(sql))
  return attempt(world, query, (): void => {
    if (!database) throw new SqlError('only the module and players have a database')
    query.columns = columnsOf(world, database, query.sql)
  })
}

function databaseOf(world: World, id: number): string | undefined {
  return id === world.module || world.objects.get(id)?.isPlayer ? `object ${id}` : undefined
}

function binding(convert: (world: World, ...args: never[]) => SqlValue): Actions[string] {
  return ({ world }, query: Query, name: string, ...args: unknown[]): void =>
    void attempt(world, query, (): void => {
      if (!sqlParameters(query.sql).includes(name)) throw new SqlError(`the query has no parameter ${name}`)
      query.binds.set(name, convert(world, ...(args as never[])))
    })
}

function reading(convert: (value: SqlValue, world: World, ...args: never[]) => unknown): Actions[string] {
  return ({ world }, { rows, row }: Query, column: number, ...args: unknown[]): unknown =>
    convert(rows?.[row]?.[column] ?? null, world, ...(args as never[]))
}

/** SQLite writes a float with 15 digits, and always with a point. */
function textOf(value: SqlValue): string {
  if (typeof value === 'number') return String(Number(value.toPrecision(15))).replace(/^(-?\d+)(e|$)/, '$1.0$2')
  return value instanceof Uint8Array ? Buffer.from(value).toString() : String(value ?? '')
}

function integerOf(value: SqlValue): number {
  const whole = typeof value === 'number' ? Math.trunc(value) : (/^\s*([-+]?\d+)/.exec(textOf(value))?.[1] ?? 0)
  return Math.abs(Number(whole)) === Number.POSITIVE_INFINITY ? 0 : Number(BigInt.asIntN(32, BigInt(whole)))
}

function jsonOf(value: SqlValue): Json {
  try {
    return json(parseValue(textOf(value)))
  } catch (error) {
    return json(undefined, (error as Error).message)
  }
}

export const sqlActions: Actions = {
  SqlPrepareQueryObject: ({ world }, id: number, sql: string): Query => prepare(world, databaseOf(world, id), sql),
  SqlPrepareQueryCampaign: ({ world }, name: string, sql: string): Query => prepare(world, campaignDatabase(name), sql),
  SqlDestroyDatabase: ({ world }, id: number): void => destroyDatabase(world, databaseOf(world, id) ?? ''),
  SqlGetError: (_, { error }: Query): string => error,
  SqlStep: ({ world }, query: Query): boolean => {
    attempt(world, query, (): void => {
      query.rows ??= rowsOf(world, query.database, query.sql, query.binds)
    })
    return !query.error && ++query.row < (query.rows?.length ?? 0)
  },
  SqlResetQuery: (_, query: Query, clearsBinds: number): void => {
    Object.assign(query, { rows: undefined, row: -1 })
    if (clearsBinds) query.binds.clear()
  },
  SqlGetColumnCount: (_, { columns }: Query): number => columns.length,
  SqlGetColumnName: ({ world }, { columns }: Query, nth: number): string => world.encode(columns[nth] ?? ''),

  SqlBindInt: binding((_, value: number) => BigInt(value)),
  SqlBindFloat: binding((_, value: number) => value),
  SqlBindString: binding((world, text: string) => world.decode(text)),
  SqlBindJson: binding((_, { value }: Json) => dumpValue(value)),
  SqlBindVector: binding((_, vector: Vector) => new Uint8Array(Float32Array.from(vector).buffer)),
  SqlBindObject: binding((world, id: number, withState: number) => {
    const object = world.objects.get(id)
    if (!canBeCopied(object)) throw new SqlError('this object cannot be stored')
    return Buffer.from(`object ${storedOf(world).push(snapshotOf(world, object, Boolean(withState))) - 1}`)
  }),
  SqlGetInt: reading(integerOf),
  SqlGetFloat: reading((value) => (typeof value === 'number' ? value : Number.parseFloat(textOf(value)) || 0)),
  SqlGetString: reading((value, world) => world.encode(textOf(value))),
  SqlGetJson: reading(jsonOf),
  SqlGetVector: reading((value) =>
    value instanceof Uint8Array && value.length === 12 ? [...new Float32Array(value.slice().buffer)] : [0, 0, 0],
  ),
  SqlGetObject: reading((value, world, location: Location, owner: number, withState: number) => {
    const saved = value instanceof Uint8Array && storedOf(world)[Number(/^object (\d+)$/.exec(textOf(value))?.[1])]
    return saved ? idOf(place(world, restore(world, saved, Boolean(withState)), location, owner)) : OBJECT_INVALID
  }),
}
