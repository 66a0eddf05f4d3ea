import type { Plugin, Rule, Task, TaskContext } from '@modbuild/contract'
import codes from '../codes.json' with { type: 'json' }
import { modelFormat } from './format.ts'
import { MODEL_NAME, PACKETS_NAME } from './model.ts'

const supermodel: Task<string | null> = {
  name: 'supermodel',
  run: async (context: TaskContext, path: string): Promise<string | null> =>
    (await import('./tasks.ts')).runSupermodel(context, path),
}

const check: Task<void> = {
  name: 'check',
  run: async (context: TaskContext, path: string): Promise<void> =>
    (await import('./tasks.ts')).runModel(context, path, supermodel),
}

const checkPackets: Task<void> = {
  name: 'check-nwn2',
  run: async (context: TaskContext, path: string): Promise<void> =>
    (await import('./nwn2/check.ts')).runPackets(context, path),
}

/** Packs models, walkmeshes and terrain as they are, and checks those of Neverwinter Nights and its sequel. */
export function modelsPlugin(): Plugin {
  const rule = (pattern: RegExp, task: Task<void>): Rule => ({
    claim: (fileName: string): string | undefined => (pattern.test(fileName) ? fileName : undefined),
    task,
  })
  const rules = [rule(MODEL_NAME, check), rule(PACKETS_NAME, checkPackets)]
  return { name: 'models', version: '1', codes, rules, tasks: [supermodel], formats: [modelFormat] }
}
