import { once } from '@modbuild/contract'
import type { Database, SqlJsStatic } from 'sql.js'

export type SqliteDatabase = Database

let sqlite: SqlJsStatic | undefined

/** SQLite is WebAssembly, so this loads nothing where Node runs without that. */
export const loadSqlite: () => Promise<void> = once(async (): Promise<void> => {
  // The library's own functions are not SQLite's, and they print a warning when they are called.
  if ('WebAssembly' in globalThis) sqlite = await (await import('sql.js')).default({ useOldExtensionFunctions: false })
})

/**
 * Opens an empty SQLite database, which lives in memory and cannot reach the disk. The caller must close it. This gives
 * nothing unless {@link loadSqlite} has loaded SQLite.
 */
export function openLoadedSqlite(): SqliteDatabase | undefined {
  return sqlite && new sqlite.Database()
}

/** Loads SQLite if need be, and opens a database as {@link openLoadedSqlite} does. */
export async function openSqlite(): Promise<SqliteDatabase | undefined> {
  await loadSqlite()
  return openLoadedSqlite()
}
