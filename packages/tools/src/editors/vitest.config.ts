import { defineConfig } from 'vitest/config'
import { ROOT } from '../root.ts'
import { PATIENCE_MS } from './programs.ts'

export default defineConfig({
  root: ROOT,
  test: {
    include: ['packages/*/test/**/*.editors.ts'],
    testTimeout: 3 * PATIENCE_MS,
    hookTimeout: 5 * PATIENCE_MS,
    expect: { poll: { timeout: PATIENCE_MS, interval: 100 } },
    maxWorkers: '100%',
  },
})
