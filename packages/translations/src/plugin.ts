import type { HasParts, Plugin, Task, TaskContext } from '@modbuild/contract'
import { CATALOG } from '@modbuild/games'
import codes from '../codes.json' with { type: 'json' }

const catalog: Task<HasParts> = {
  name: 'catalog',
  run: async (context: TaskContext, name: string): Promise<HasParts> =>
    name === CATALOG ? (await import('./catalog.ts')).buildCatalog(context) : { parts: {} },
}

/** Reads and checks PO files. Templates and compiled catalogs, which editors leave beside those, are passed over. */
export function translationsPlugin(): Plugin {
  const claim = (fileName: string): string | undefined =>
    fileName.endsWith('.po') ? CATALOG : /\.(pot|mo)$/.test(fileName) ? `${CATALOG}t` : undefined
  return { name: 'translations', version: '1', codes, rules: [{ claim, task: catalog, gathers: true }] }
}
