import { availableParallelism, cpus } from 'node:os'
import { resolve } from 'node:path'
import { Command, Option } from 'commander'
import { audio } from './bench/audio.ts'
import { cold, memory, noOp } from './bench/build.ts'
import { checks } from './bench/checks.ts'
import { compileAll, compileOne } from './bench/compile.ts'
import { editor } from './bench/editor.ts'
import { edits } from './bench/edits.ts'
import { kills, largeHak, scale, watchMemory } from './bench/endurance.ts'
import { machine } from './bench/machine.ts'
import { merge } from './bench/merge.ts'
import { release } from './bench/release.ts'
import { remoteCache } from './bench/remote-cache.ts'
import { saintsRowScale } from './bench/saints-row.ts'
import type { Row, Scenario, Setting } from './bench/scenario.ts'
import { tables } from './bench/tables.ts'
import { targets } from './bench/targets.ts'
import { unpack } from './bench/unpack.ts'
import { scratchFolder } from './official.ts'

const SCENARIOS: readonly Scenario[] = [
  compileOne,
  compileAll,
  cold,
  checks,
  memory,
  noOp,
  remoteCache,
  unpack,
  merge,
  release,
  tables,
  saintsRowScale,
  audio,
  edits,
  editor,
  scale,
  largeHak,
  kills,
  watchMemory,
  machine,
]

const program = new Command('bench')
  .description('Times modbuild beside the existing tools, as whole processes with all cores.')
  .requiredOption('--peers <folder>', 'holds nasher, nwn_script_comp, nwn_gff and nwn_erf')
  .requiredOption('--game-data <folder>', "nwscript.nss and the game's includes")
  .requiredOption('--mod <folder...>', 'nasher projects; they are copied, never changed')
  .option('--peer-server <file>', "server.js of PhilippeChab's language server, for the editor scenario")
  .addOption(new Option('--only <scenario...>').choices(SCENARIOS.map(({ name }) => name)))
  .addOption(new Option('--targets', 'run only the work that has a target for speed or memory').conflicts('only'))
  .option('--runs <n>', 'how often to run each side at least; a slow peer is run less often', '3')
  .parse()
const flags = program.opts<{
  peers: string
  peerServer?: string
  gameData: string
  mod: string[]
  only?: string[]
  targets?: true
  runs: string
}>()
const setting: Setting = {
  peers: resolve(flags.peers),
  peerServer: flags.peerServer && resolve(flags.peerServer),
  gameData: resolve(flags.gameData),
  mods: flags.mod.map((mod) => resolve(mod)),
  runs: Number(flags.runs),
  scratch: scratchFolder(),
}

console.log(`${availableParallelism()} cores, ${cpus()[0].model}, Node ${process.versions.node}\n`)
const columns: (keyof Row)[] = [
  'work',
  'ours',
  'floor',
  'peer',
  'result',
  ...(flags.targets ? ['target' as const] : []),
]
const print = (cells: readonly unknown[]): void => console.log(`| ${cells.join(' | ')} |`)
print(columns.map((name) => (name === 'ours' ? 'modbuild' : name)))
print(columns.map(() => '---'))
for (const scenario of flags.targets ? [targets] : SCENARIOS.filter(({ name }) => flags.only?.includes(name) ?? true)) {
  for await (const row of scenario.run(setting)) print(columns.map((name) => row[name]))
}
