import type { Plugin, Task, TaskContext } from '@modbuild/contract'
import type { GameId } from '@modbuild/games'
import codes from '../codes.json' with { type: 'json' }
import type { TableState } from './facts.ts'
import { xtblFormat } from './format.ts'
import { tableOf } from './names.ts'
import type { Tasks } from './tasks.ts'

/** Builds XML tables from whole files and row patches, and checks them with those of the game. */
export function xtblPlugin(game: GameId): Plugin {
  const tasks: Tasks = {
    table: {
      name: 'table',
      run: async (context: TaskContext, name: string): Promise<TableState> =>
        (await import('./tasks.ts')).buildTable(context, name, game, tasks),
    },
    describe: {
      name: 'describe',
      run: async (context: TaskContext, name: string): Promise<void> =>
        (await import('./tasks.ts')).describeTable(context, name, game),
    },
  }
  const check: Task<void> = {
    name: 'check',
    run: async (context: TaskContext): Promise<void> => (await import('./tasks.ts')).checkTarget(context, game, tasks),
  }
  return {
    name: 'xtbl',
    version: '1',
    codes,
    options: game,
    rules: [{ claim: tableOf, task: tasks.table, gathers: true }],
    tasks: [tasks.describe],
    formats: [xtblFormat],
    targetTasks: [check],
  }
}
