import { once } from '@modbuild/contract'
import type { Database, SqlJsStatic } from 'sql.js'

export type SqliteDatabase = Database

const load = once(async (): Promise<SqlJsStatic> => (await import('sql.js')).default())

/**
 * Opens an empty SQLite database, which lives in memory and cannot reach the disk. The caller must close it. SQLite is
 * WebAssembly and is loaded on the first call, so this gives nothing where Node runs without WebAssembly.
 */
export async function openSqlite(): Promise<SqliteDatabase | undefined> {
  return 'WebAssembly' in globalThis ? new (await load()).Database() : undefined
}
