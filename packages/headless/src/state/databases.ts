// A world's SQLite databases. They live in memory, and their time and dice are the world's own.
import { Script } from 'node:vm'
import { once } from '@modbuild/contract'
import { openLoadedSqlite, SQL_TOKEN, type SqliteDatabase } from '@modbuild/io'
import { ScriptError } from '@modbuild/nwscript/vm'
import { roll } from '../actions/maths.ts'
import type { World } from '../world.ts'
import { perWorld } from './per-world.ts'

export type SqlValue = null | bigint | number | string | Uint8Array

/** SQLite refused a query. Scripts see that through `SqlGetError`, and go on. */
export class SqlError extends Error {}

/** For SQL's `'now'`, each world starts at this moment. */
const START = Date.UTC(2025, 0, 1)
const MAX_ROWS = 1_000_000
const MAX_SECONDS = 10
/** This limit holds for each of a database, SQLite's working memory, and the result of a query. */
const MAX_MEGABYTES = 256
const MAX_BYTES = MAX_MEGABYTES * 2 ** 20
const PAGE_SIZE = 4096
const LIMITS = `PRAGMA hard_heap_limit = ${MAX_BYTES}; PRAGMA max_page_count = ${MAX_BYTES / PAGE_SIZE}; PRAGMA temp_store = MEMORY`
const OUT_OF_MEMORY = 'out of memory'

/** A world from `createWorld` is never closed, and SQLite's memory is not collected with it. */
const leftOpen = new FinalizationRegistry(closeAll)

const databasesOf = perWorld((world: World): Map<string, SqliteDatabase> => {
  const databases = new Map<string, SqliteDatabase>()
  leftOpen.register(world, databases)
  return databases
})

function closeAll(databases: Map<string, SqliteDatabase>): void {
  for (const database of databases.values()) database.close()
  databases.clear()
}

export function closeDatabases(world: World): void {
  closeAll(databasesOf(world))
}

export function destroyDatabase(world: World, name: string): void {
  databasesOf(world).get(name)?.close()
  databasesOf(world).delete(name)
}

function tooLarge(): ScriptError {
  return new ScriptError('vm/action-failed', `An SQL query needed more than the limit of ${MAX_MEGABYTES} MB.`)
}

function randomBytes(world: World, size: number): Uint8Array {
  // The library passes a thrown string on as the query's error.
  if (size > MAX_BYTES / 2) throw OUT_OF_MEMORY
  return new Uint8Array(Math.max(Math.trunc(size) || 1, 1)).map(() => roll(world, 256))
}

function open(world: World, name: string): SqliteDatabase {
  const known = databasesOf(world).get(name)
  if (known) return known
  world.scripts.files.needSqlite?.()
  const database = openLoadedSqlite()
  if (!database) throw new Error('SQLite needs WebAssembly, and Node is running without it.')
  // A strong hold on the world would keep it from being collected.
  const dice = new WeakRef(world)
  database.create_function('random', () => roll(dice.deref() as World, 2 ** 32) - 2 ** 31)
  database.create_function('randomblob', (size: number) => randomBytes(dice.deref() as World, size))
  database.run(LIMITS)
  databasesOf(world).set(name, database)
  return database
}

/** SQLite asks `Date.now` for the time, and has no other way to be told. */
function asking<Result>(world: World, work: () => Result): Result {
  const { now } = Date
  Date.now = (): number => START + Math.round(world.clock.seconds * 1000)
  try {
    return work()
  } catch (error) {
    if (error instanceof ScriptError) throw error
    // For a text without a statement, the library throws a string.
    const message = error instanceof Error ? error.message : String(error)
    // The game lacks these limits, so a script must not take them for faults of its query.
    throw [OUT_OF_MEMORY, 'database or disk is full'].includes(message) ? tooLarge() : new SqlError(message)
  } finally {
    Date.now = now
  }
}

const callOfQuery = once(() => new Script("globalThis[Symbol.for('modbuild.query')]()"))

/** A view or a trigger can make any query run for ever, and only a timeout of V8 can stop SQLite then. */
function limited<Result>(seconds: number, work: () => Result): Result {
  const key = Symbol.for('modbuild.query')
  Reflect.set(globalThis, key, work)
  try {
    return callOfQuery().runInThisContext({ timeout: seconds * 1000, displayErrors: false })
  } catch (error) {
    if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error
    throw new ScriptError('vm/action-failed', `An SQL query was stopped after ${seconds} seconds. It may have no end.`)
  } finally {
    Reflect.deleteProperty(globalThis, key)
  }
}

function wordsOf(sql: string): string {
  return sql.replace(SQL_TOKEN, ' ')
}

/** The library's files are in memory too, but they would outlast the test. So would a new limit on its memory. */
function isRefused(sql: string): boolean {
  const words = wordsOf(sql)
  const setsLimit = /\bpragma\b/i.test(words) && /heap_limit|max_page_count|temp_store_directory/i.test(sql)
  return setsLimit || /^[\s;]*(attach\b|vacuum\b[^;]*\binto\b)/i.test(words)
}

function sizeOf(value: SqlValue): number {
  return typeof value === 'string' || value instanceof Uint8Array ? value.length : 8
}

/** Checks a query, and gives the names of its columns. */
export function columnsOf(world: World, name: string, sql: string): string[] {
  const database = open(world, name)
  if (isRefused(sql)) throw new SqlError('not authorized')
  return asking(world, (): string[] => {
    const statement = database.prepare(sql)
    const columns = statement.getColumnNames()
    statement.free()
    return columns
  })
}

/** As in the game, a transaction that a script leaves open is undone. */
function rollBackLater(world: World, name: string): void {
  world.afterScript.push((): void => {
    try {
      databasesOf(world).get(name)?.run('ROLLBACK')
    } catch {
      // The script has ended the transaction itself.
    }
  })
}

/** Runs a query to its end, so that no statement stays open. A `bigint` is bound as an integer, and a number as a float. */
export function rowsOf(
  world: World,
  name: string,
  sql: string,
  binds: ReadonlyMap<string, SqlValue>,
  seconds: number = MAX_SECONDS,
): SqlValue[][] {
  const database = open(world, name)
  // The library binds a whole number as an integer.
  const text = sql.replace(SQL_TOKEN, (token) => (typeof binds.get(token) === 'number' ? `(${token} + 0.0)` : token))
  const values = Array.from(binds, ([key, value]) => [key, typeof value === 'bigint' ? Number(value) : value])
  const run = (): SqlValue[][] => {
    const statement = database.prepare(text, Object.fromEntries(values))
    const get = statement.get.bind(statement) as (binds: null, options: object) => SqlValue[]
    const rows: SqlValue[][] = []
    let bytes = 0
    try {
      while (statement.step()) {
        const row = get(null, { useBigInt: true })
        for (const value of row) bytes += sizeOf(value)
        if (bytes > MAX_BYTES) throw tooLarge()
        if (rows.push(row) > MAX_ROWS)
          throw new ScriptError('vm/action-failed', `An SQL query gave more than the limit of ${MAX_ROWS} rows.`)
      }
    } finally {
      statement.free()
    }
    return rows
  }
  if (/^[\s;]*(begin|savepoint)\b/i.test(wordsOf(sql))) rollBackLater(world, name)
  return asking(world, (): SqlValue[][] => limited(seconds, run))
}
