import type { TaskContext } from '@modbuild/contract'
import type { GameId } from '@modbuild/games'
import { DECLARED_FILES, dlcPrefixesOf } from './schema.ts'

/**
 * Lists the DLC's copies of a table that may exist, but are not at hand. Not every DLC has every table, so one that
 * has other tables in the game data is taken to be complete.
 */
export function absentDlc(context: TaskContext, fileName: string, game: GameId): string[] {
  const isInstalled = (prefix: string): boolean =>
    DECLARED_FILES.some((file) => file.startsWith(prefix) && context.find(file, { beneath: true }) !== undefined)
  return dlcPrefixesOf(game)
    .filter((prefix) => context.find(prefix + fileName) === undefined && !isInstalled(prefix))
    .map((prefix) => prefix + fileName)
}
