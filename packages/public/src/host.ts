import { dirname, join } from 'node:path'
import type { Host } from '@modbuild/workspace'
import { ownModules } from './entries.cjs'

/** What `bin/load.cjs` adds to `import.meta`. */
interface LoaderMeta extends ImportMeta {
  readonly buildId: string
  readonly hooks: { aroundLoad<Loaded>(load: () => Loaded): Loaded }
}

export const LOADER_HOOKS: LoaderMeta['hooks'] = (import.meta as LoaderMeta).hooks

const packageRoot = dirname(import.meta.dirname)

/** The running copy. `bin/load.cjs` supplies `import.meta`, whose folder is `dist`. */
export const HOST: Host = {
  buildId: (import.meta as LoaderMeta).buildId,
  workerFile: join(packageRoot, 'bin', 'worker.cjs'),
  packageRoot,
  modules: ownModules,
}
