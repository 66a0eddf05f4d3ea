// What a palette needs of each other file is the value of a task. So an edit that leaves that value alone stops there.
import type { Task, TaskContext } from '@modbuild/contract'
import type { Entry } from './build.ts'

export const paletteEntry: Task<Entry | undefined> = {
  name: 'palette-entry',
  run: async (context: TaskContext, blueprint: string): Promise<Entry | undefined> =>
    (await import('./build.ts')).readEntry(context, blueprint),
}

export const factionNames: Task<string[]> = {
  name: 'faction-names',
  run: async (context: TaskContext, resource: string): Promise<string[]> =>
    (await import('./build.ts')).readFactionNames(context, resource),
}

export function rebuildsPalettes(context: TaskContext): boolean {
  return context.setting<{ palettes?: string }>('module')?.palettes === 'rebuild'
}
