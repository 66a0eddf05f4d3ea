import type { Plugin, Task, TaskContext } from '@modbuild/contract'
import type { NamedNumbers } from '@modbuild/games'
import codes from '../codes.json' with { type: 'json' }
import { tableFormat } from './format.ts'
import { parseTableName } from './names.ts'

const table: Task<NamedNumbers | undefined> = {
  name: 'table',
  run: async (context: TaskContext, resource: string): Promise<NamedNumbers | undefined> =>
    (await import('./build.ts')).buildTable(context, resource),
}

/** Gives one target's named rows and strings. Asking for them has them numbered before anything uses them. */
const names: Task<NamedNumbers[]> = {
  name: 'names',
  async run(context: TaskContext): Promise<NamedNumbers[]> {
    const found: (NamedNumbers | undefined)[] = [await context.get<NamedNumbers>('tlk/names', '')]
    for (const resource of [...context.list('2da'), ...context.list('gda')]) {
      const mayHaveNames = (path: string): boolean => (parseTableName(path)?.form ?? 'plain') !== 'plain'
      if (context.sources(resource).some(mayHaveNames)) found.push(await context.get(table, resource))
    }
    return found.filter((each): each is NamedNumbers => each !== undefined && each.names.length > 0)
  },
}

/** A blueprint that names rows by their labels depends on this, and so on no other cell. */
const labels: Task<string[] | undefined> = {
  name: 'row-labels',
  run: async (context: TaskContext, resource: string): Promise<string[] | undefined> =>
    (await import('./row-labels.ts')).readRowLabels(context, resource),
}

const include: Task<void> = {
  name: 'include',
  async run(context: TaskContext): Promise<void> {
    const tables: NamedNumbers[] = []
    for (const target of [undefined, ...(context.setting<string[]>('uses') ?? [])]) {
      tables.push(...((await context.get(names, '', target)) ?? []))
    }
    if (tables.length === 0 || context.list('nss').length === 0) return
    const { INCLUDE_NAME, writeInclude } = await import('./include.ts')
    context.emit(INCLUDE_NAME, writeInclude(context, tables))
  },
}

/** Builds 2DA and GDA tables from sheets and patches, and the include that gives scripts their names. */
export function twodaPlugin(): Plugin {
  const claim = (fileName: string): string | undefined => parseTableName(fileName)?.resource
  return {
    name: 'twoda',
    version: '1',
    codes,
    rules: [{ claim, task: table, gathers: true }],
    tasks: [names, labels],
    formats: [tableFormat],
    targetTasks: [include],
  }
}
