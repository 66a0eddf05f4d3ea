import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['packages/*/test/**/*.test.ts'],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // The default leaves a core free, which on two cores is half of them.
    maxWorkers: '100%',
    // Loading the sources afresh for each file would take a fifth of the time.
    isolate: false,
    unstubEnvs: true,
  },
})
