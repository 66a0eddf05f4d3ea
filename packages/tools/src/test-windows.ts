import { spawnSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { Command } from 'commander'
import { scratchFolder } from './official.ts'
import { ROOT } from './root.ts'
import { recordBuilds } from './windows/same-bytes.ts'
import { copyForWindows, missingForWine, Wine } from './windows/wine.ts'

const VITEST = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'packages/tools/src/windows/vitest.config.ts']

const program = new Command('test:windows')
  .description('Runs the end-to-end tests with the Node of Windows: natively there, and under Wine elsewhere.')
  .argument('[filter...]', 'run the test files that have these words in their paths')
  .option('--node <file>', 'the node.exe for Wine (default: MODBUILD_WINDOWS_NODE)')
  .option('--require', 'fail, and do not skip, if Wine or node.exe is missing')
  .option('--mod <folder...>', 'under Wine, compare the builds of these projects too with those of this system')
  .option('--game-data <folder>', 'for those projects')
  .option('--keep <folder>', 'set Wine up here, and use that again the next time')
  .parse()
const flags = program.opts<{ node?: string; require?: boolean; mod?: string[]; gameData?: string; keep?: string }>()
const given = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path)

function runUnderWine(): number | null {
  const node = flags.node ?? process.env.MODBUILD_WINDOWS_NODE
  const missing = [...missingForWine(), ...(node ? [] : ['node.exe'])]
  if (!node || missing.length > 0) {
    console.log(`The Windows tests are skipped, for lack of ${missing.join(' and ')}. CONTRIBUTING.md says more.`)
    return flags.require ? 1 : 0
  }
  const folder = flags.keep ? given(flags.keep) : scratchFolder()
  mkdirSync(folder, { recursive: true })
  const [checkout, builds] = [join(folder, 'modbuild'), join(folder, 'builds.json')]
  copyForWindows(checkout)
  writeFileSync(
    builds,
    JSON.stringify(recordBuilds(flags.mod?.map(given) ?? [], flags.gameData && given(flags.gameData))),
  )
  const wine = new Wine(folder)
  try {
    wine.setUp()
    if (!wine.servesGit([given(node), join(checkout, 'bin', 'modbuild.cjs')])) return 1
    return wine.run([given(node), ...VITEST, ...program.args], checkout, { MODBUILD_HOST_BUILDS: builds })
  } finally {
    wine.stop()
  }
}

const runNatively = (): number | null =>
  spawnSync(process.execPath, [...VITEST, ...program.args], { cwd: ROOT, stdio: 'inherit' }).status

process.exitCode = (process.platform === 'win32' ? runNatively() : runUnderWine()) ?? 1
