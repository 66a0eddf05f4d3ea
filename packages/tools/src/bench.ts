import { availableParallelism, cpus } from 'node:os'
import { resolve } from 'node:path'
import { Command, Option } from 'commander'
import { audio } from './bench/audio.ts'
import { cold, compileAll, memory, noOp } from './bench/build.ts'
import { edits } from './bench/edits.ts'
import { kills, largeHak, scale, watchMemory } from './bench/endurance.ts'
import { machine } from './bench/machine.ts'
import { release } from './bench/release.ts'
import { remoteCache } from './bench/remote-cache.ts'
import { saintsRowScale } from './bench/saints-row.ts'
import type { Scenario, Setting } from './bench/scenario.ts'
import { tables } from './bench/tables.ts'
import { unpack } from './bench/unpack.ts'
import { scratchFolder } from './official.ts'

const SCENARIOS: readonly Scenario[] = [
  compileAll,
  cold,
  memory,
  noOp,
  remoteCache,
  unpack,
  release,
  tables,
  saintsRowScale,
  audio,
  edits,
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
  .addOption(new Option('--only <scenario...>').choices(SCENARIOS.map(({ name }) => name)))
  .option('--runs <n>', 'how often to run each side; a slow peer is run less often', '3')
  .parse()
const flags = program.opts<{ peers: string; gameData: string; mod: string[]; only?: string[]; runs: string }>()
const setting: Setting = {
  peers: resolve(flags.peers),
  gameData: resolve(flags.gameData),
  mods: flags.mod.map((mod) => resolve(mod)),
  runs: Number(flags.runs),
  scratch: scratchFolder(),
}

console.log(`${availableParallelism()} cores, ${cpus()[0].model}, Node ${process.versions.node}\n`)
console.log('| work | modbuild | peer | result |\n| --- | --- | --- | --- |')
for (const scenario of SCENARIOS.filter(({ name }) => flags.only?.includes(name) ?? true)) {
  for await (const { work, ours, peer, result } of scenario.run(setting)) {
    console.log(`| ${[work, ours, peer, result].join(' | ')} |`)
  }
}
