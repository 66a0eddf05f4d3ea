import { spawnSync } from 'node:child_process'
import { hash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { bufferSource, readErf, readErfMember } from '@modbuild/archives'
import { compare, showChange } from '@modbuild/changes'
import { gffTree, parseGffName, readGff, textOptions } from '@modbuild/gff'
import { LEVELS } from '@modbuild/nwscript'
import { Command } from 'commander'
import { OfficialCompiler, scratchFolder, scriptsIn } from './official.ts'
import { MODBUILD } from './root.ts'

interface ScriptFlags {
  readonly gameData: string
  readonly official?: string
  readonly reference?: string
  readonly record?: string
  readonly debug?: boolean
}

/** Maps a script to one cell for each level. A cell holds a hash of its output, or why there is none. */
type Table = Map<string, string[]>

function hashOfOutput(ncs: Buffer, ndb: Buffer | undefined): string {
  return [ncs, ...(ndb?.length ? [ndb] : [])].map((bytes) => hash('sha1', bytes)).join('+')
}

function readTable(path: string): Table {
  const rows = readFileSync(path, 'utf8').trim().split(/\r?\n/).slice(1)
  return new Map(rows.map((row) => row.split('\t')).map(([name, ...cells]) => [name.toLowerCase(), cells]))
}

async function officialTable(folder: string, official: string, flags: ScriptFlags): Promise<Table> {
  const scripts = scriptsIn(folder)
  const compiler = new OfficialCompiler(official, new Map([...scriptsIn(flags.gameData), ...scripts]), flags.debug)
  const table: Table = new Map()
  for (const name of [...scripts.keys()].filter((name) => name !== 'nwscript').sort()) {
    const cells: string[] = []
    for (const level of LEVELS) {
      const outcome = cells[0] === 'include' ? 'include' : await compiler.compile(name, level)
      cells.push(typeof outcome === 'string' ? outcome : hashOfOutput(outcome.ncs, outcome.ndb))
    }
    table.set(name, cells)
  }
  const rows = [['script', ...LEVELS.map((level) => `O${level}`)], ...[...table].map((row) => row.flat())]
  if (flags.record) writeFileSync(flags.record, rows.map((row) => `${row.join('\t')}\n`).join(''))
  return table
}

function hashesIn(folder: string): Map<string, string> {
  const read = (name: string): Buffer | undefined =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name)) : undefined
  const files = existsSync(folder) ? readdirSync(folder) : []
  const names = files.filter((name) => name.endsWith('.ncs')).map((name) => name.slice(0, -4))
  return new Map(names.map((name) => [name, hashOfOutput(read(`${name}.ncs`) as Buffer, read(`${name}.ndb`))]))
}

function differences<T>(
  theirs: Map<string, T>,
  ours: Map<string, T>,
  compare: (name: string, a: T, b: T) => string[],
): string[] {
  return [...new Set([...theirs.keys(), ...ours.keys()])].sort().flatMap((name) => {
    const [a, b] = [theirs.get(name), ours.get(name)]
    if (a === undefined || b === undefined) return `${name}: only ${a === undefined ? 'ours' : 'theirs'}`
    return compare(name, a, b).map((difference) => `${name}: ${difference}`)
  })
}

function conclude(summary: string, found: readonly string[]): void {
  console.log(`${summary}; ${found.length} differences`)
  for (const line of found.slice(0, 30)) console.log(`  ${line}`)
  if (found.length > 0) process.exitCode = 1
}

async function compareScripts(folder: string, flags: ScriptFlags): Promise<void> {
  const scratch = scratchFolder()
  const [scripts, gameData] = [resolve(folder), resolve(flags.gameData)]
  let table: Table
  if (flags.official) table = await officialTable(scripts, flags.official, flags)
  else if (flags.reference) table = readTable(flags.reference)
  else throw new Error('Give --official or --reference.')

  for (const level of LEVELS) {
    const out = join(scratch, `O${level}`)
    const modbuild = (path: string): number | null => {
      const rest = ['--out', out, '--game-data', gameData, `-O${level}`, ...(flags.debug ? ['--debug'] : [])]
      return spawnSync(process.execPath, [MODBUILD, 'compile', path, ...rest], { stdio: 'ignore' }).status
    }
    const cells = [...table].map(([name, row]) => [name, row[level]] as const)
    const theirs = new Map(cells.filter(([, cell]) => /^[0-9a-f]{40}/.test(cell)))
    const refused = new Set(cells.flatMap(([name, cell]) => (cell === 'error' ? name : [])))
    const status = modbuild(scripts)
    const found = differences(theirs, hashesIn(out), (_name, a, b) => (a === b ? [] : ['other bytes']))
    if (status !== 0 && (status !== 1 || refused.size === 0)) found.push(`modbuild exited with ${status}`)
    // No output is not enough: each must fail, on its own.
    for (const file of readdirSync(scripts).filter((name) => refused.has(name.replace(/\.nss$/i, '').toLowerCase()))) {
      if (modbuild(join(scripts, file)) !== 1) found.push(`${file}: only they refuse it`)
    }
    conclude(`-O${level}: ${theirs.size} scripts compiled and ${refused.size} files refused`, found)
  }
}

function compareArchives(theirPath: string, ourPath: string): void {
  const [theirs, ours] = [theirPath, ourPath].map((path) => {
    const source = bufferSource(readFileSync(path), path)
    return new Map(readErf(source).members.map((member) => [member.name, readErfMember(source, member)]))
  })
  const found = differences(theirs, ours, (name, a, b): string[] => {
    if (a.equals(b)) return []
    if (!parseGffName(name)) return ['other bytes']
    const [left, right] = [a, b].map((bytes) => gffTree(readGff(bytes), { text: textOptions() }))
    // nasher lists a module's areas in the order in which it finds them.
    return compare(left, right).flatMap((change) =>
      change.op === 'move' && change.path[0] === 'Mod_Area_list' ? [] : showChange(change),
    )
  })
  conclude(`${theirs.size} resources`, found)
}

const program = new Command('compare').description("Holds modbuild's output against that of the existing tools.")
program
  .command('scripts')
  .description('compile a flat folder of scripts at each level, and compare every result')
  .argument('<folder>')
  .requiredOption('--game-data <folder>', "nwscript.nss and the game's includes")
  .option('--official <path>', 'the dist/index.mjs of nwscript-wasm')
  .option('--record <file>', 'write its results as a table')
  .option('--reference <file>', 'read such a table, in place of --official')
  .option('--debug', 'compare .ndb files too')
  .action(compareScripts)
program
  .command('archives')
  .description('compare two archives: GFF as trees, whatever the order of fields and areas, and the rest by bytes')
  .argument('<theirs>')
  .argument('<ours>')
  .action(compareArchives)
await program.parseAsync()
