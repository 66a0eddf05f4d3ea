import { dirname, join } from 'node:path'
import type { Host } from '@modbuild/workspace'
import { ownModules } from './entries.cjs'

const packageRoot = dirname(import.meta.dirname)

/** The running copy. `bin/load.cjs` supplies `import.meta`, whose folder is `dist`. */
export const HOST: Host = {
  buildId: (import.meta as ImportMeta & { buildId: string }).buildId,
  workerFile: join(packageRoot, 'bin', 'worker.cjs'),
  packageRoot,
  modules: ownModules,
}
