import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { defineConfig } from 'vitest/config'
import { ROOT } from '../root.ts'

/** Wine shows the links in `node_modules` as plain folders, so our own packages are named here. */
const alias = readdirSync(join(ROOT, 'packages')).flatMap((name) => {
  const folder = join(ROOT, 'packages', name)
  const entries: Record<string, string> = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).exports ?? {}
  return Object.entries(entries).map(([entry, file]) => ({
    find: new RegExp(`^@modbuild/${name}${entry.slice(1)}$`),
    replacement: join(folder, file).replaceAll('\\', '/'),
  }))
})

export default defineConfig({
  root: ROOT,
  resolve: { alias },
  test: {
    include: [
      'packages/*/test/**/*.windows.ts',
      'packages/cli/test/{build,install,store,unpack,watch}.test.ts',
      'packages/files/test/*.test.ts',
      'packages/workflows/test/release/release.test.ts',
    ],
    testTimeout: 240_000,
    hookTimeout: 120_000,
    pool: 'threads',
    maxWorkers: '100%',
  },
})
