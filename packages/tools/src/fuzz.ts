import { hash } from 'node:crypto'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Compiler, decodeNcs, expand, formatInstruction, LEVELS, Unit } from '@modbuild/nwscript'
import { Command } from 'commander'
import { damageProgram, type GeneratedProgram, generateProgram } from './fuzz/programs.ts'
import { OfficialCompiler } from './official.ts'

const READING = { encoding: 'windows-1252' }

const flags = new Command('fuzz')
  .description('Compiles random programs with modbuild and with the official compiler, and compares the bytes.')
  .requiredOption('--official <path>', 'the dist/index.mjs of nwscript-wasm')
  .requiredOption('--game-data <folder>', 'holds nwscript.nss')
  .option('--from <seed>', 'the first seed', '0')
  .option('--count <n>', 'how many programs', '1000')
  .option('--damage', 'change one token of each, to compare what is refused')
  .option('--keep <folder>', 'where to leave the programs that differ')
  .option('--record <file>', "write the official compiler's hashes, for the tests")
  .parse()
  .opts<{
    official: string
    gameData: string
    from: string
    count: string
    damage?: true
    keep?: string
    record?: string
  }>()

const spec = readFileSync(join(flags.gameData, 'nwscript.nss'))
const official = new OfficialCompiler(flags.official, new Map([['nwscript', spec]]))
const api = new Unit('nwscript.nss', spec, { ...READING, allowsDefine: true })
const compilers = LEVELS.map((optimize) => new Compiler({ api, optimize, debug: false }))

function writeProgram(folder: string, { files }: GeneratedProgram): void {
  mkdirSync(folder, { recursive: true })
  for (const [name, text] of files) writeFileSync(join(folder, `${name}.nss`), text, 'latin1')
}

/** `undefined` if the two agree. */
function difference(
  script: string,
  files: ReadonlyMap<string, Buffer>,
  compiler: Compiler,
  theirs: Buffer | undefined,
): string | undefined {
  const unit = (name: string): Unit | undefined =>
    files.has(name) ? new Unit(name, files.get(name) as Buffer, READING) : undefined
  const { ncs, findings } = compiler.compile(expand(unit(script) as Unit, script, unit))
  if (!ncs && !theirs) return flags.damage ? undefined : 'both refuse it, so the generator is at fault'
  if (!theirs) return 'only they refuse it'
  if (!ncs)
    return `only we refuse it: ${findings.slice(0, 1).map((f) => `${f.unit.lineOf(f.problem.start)}: ${f.problem.message}`)}`
  // This is one of the documented differences, and is warned about.
  if (ncs.equals(theirs) || findings.some(({ problem }) => problem.code === 'void-call')) return undefined
  const [a, b] = [ncs, theirs].map((bytes) => decodeNcs(bytes).map((one) => formatInstruction(one).replace(/ @.*/, '')))
  const at = a.findIndex((line, index) => line !== b[index])
  if (at < 0) return `the bytes first differ at ${ncs.findIndex((byte, index) => byte !== theirs[index])}`
  return [a, b].map((lines) => `\n    ${lines.slice(Math.max(0, at - 3), at + 4).join('; ')}`).join('')
}

const tally = { compiled: 0, refused: 0, crashed: 0, different: 0 }
const recorded: string[] = []
const end = Number(flags.from) + Number(flags.count)
for (let seed = Number(flags.from); seed < end; seed++) {
  const program = flags.damage ? damageProgram(seed) : generateProgram(seed)
  const files = new Map([...program.files].map(([name, text]) => [name, Buffer.from(text, 'latin1')]))
  const hashes: string[] = []
  for (const level of LEVELS) {
    const outcome = await official.compile(program.script, level, files)
    const theirs = typeof outcome === 'string' ? undefined : outcome.ncs
    const found = outcome === 'crash' ? undefined : difference(program.script, files, compilers[level], theirs)
    tally[found ? 'different' : outcome === 'crash' ? 'crashed' : theirs ? 'compiled' : 'refused']++
    if (found) console.log(`${program.script} at -O${level}: ${found}`)
    if (found && flags.keep) writeProgram(flags.keep, program)
    hashes.push(theirs ? hash('sha1', theirs).slice(0, 12) : '-')
  }
  recorded.push([seed, ...hashes].join('\t'))
}
if (flags.record) writeFileSync(flags.record, `seed\tO0\tO1\tO2\tO3\n${recorded.join('\n')}\n`)
console.log(
  `Equal bytes: ${tally.compiled}. Refused by both: ${tally.refused}. Crashed the official compiler: ${tally.crashed}. Different: ${tally.different}.`,
)
process.exitCode = tally.different > 0 ? 1 : 0
