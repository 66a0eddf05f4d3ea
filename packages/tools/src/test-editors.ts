import { spawnSync } from 'node:child_process'
import { resolve } from 'node:path'
import { Command } from 'commander'
import { missingFor } from './editors/programs.ts'
import { ROOT } from './root.ts'

const VITEST = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'packages/tools/src/editors/vitest.config.ts']

const program = new Command('test:editors')
  .description('Tries the language server in Neovim, and the extension in code-server through Chromium.')
  .argument('[filter...]', 'run the test files that have these words in their paths')
  .option('--require', 'fail, and do not skip, if a program is missing')
  .option('--screenshots <folder>', 'keep a picture of the window at the end of each test')
  .parse()
const flags = program.opts<{ require?: boolean; screenshots?: string }>()

let isComplete = true
for (const editor of ['Neovim', 'VS Code'] as const) {
  const missing = missingFor(editor)
  if (missing.length === 0) continue
  console.log(`The tests in ${editor} are skipped, for lack of ${missing.join(' and ')}. CONTRIBUTING.md says more.`)
  isComplete = false
}
if (flags.require && !isComplete) process.exit(1)

const screenshots = flags.screenshots && resolve(process.env.INIT_CWD ?? '.', flags.screenshots)
const env = { ...process.env, MODBUILD_SCREENSHOTS: screenshots }
process.exitCode =
  spawnSync(process.execPath, [...VITEST, ...program.args], { cwd: ROOT, env, stdio: 'inherit' }).status ?? 1
