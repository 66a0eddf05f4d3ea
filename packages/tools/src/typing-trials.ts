import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { Command } from 'commander'
import fastGlob from 'fast-glob'
import { LanguageClient } from './language/client.ts'
import { encodingOf, reportedFindings, shownFindings, Typist } from './language/typist.ts'
import { scratchFolder } from './official.ts'
import { MODBUILD } from './root.ts'
import { seeded } from './seeded.ts'

const flags = new Command('typing-trials')
  .description('Types at random into a mod through the language server, and compares its findings with those of check.')
  .requiredOption('--mod <folder>', 'a nasher project with its sources in src; it is copied, never changed')
  .requiredOption('--game-data <folders...>', "the game's scripts and tables")
  .option('--keys <n>', 'how many keys to press, each with one request', '10000')
  .option('--rounds <n>', 'how often to compare the findings and to measure the memory', '10')
  .option('--seed <n>', 'for choosing the files and the keys', '1')
  .parse()
  .opts<{ mod: string; gameData: string[]; keys: string; rounds: string; seed: string }>()

/** The memory is level if the last round takes no more than this many times the most of the first half. */
const MOST_GROWTH = 1.25
const MOST_PRINTED = 30
/** This many files of each pattern are typed into. */
const OPENED = { '*.nss': 8, '*{inc,_i0_}*.nss': 3, '*.{utc,uti,dlg}.json': 3 }

const scratch = scratchFolder()
const [edited, saved] = ['edited', 'saved'].map((name): string => {
  for (const part of ['src', 'nasher.cfg'])
    cpSync(join(flags.mod, part), join(scratch, name, part), { recursive: true })
  return join(scratch, name)
})
const gameData = flags.gameData.flatMap((folder) => ['--game-data', resolve(folder)])
const below = seeded(Number(flags.seed))
const texts = new Map<string, string>()
for (const [pattern, amount] of Object.entries(OPENED)) {
  const files = fastGlob.sync(`src/**/${pattern}`, { cwd: edited }).sort()
  for (let left = Math.min(amount, files.length); left > 0; left--) {
    const file = files[below(files.length)]
    texts.set(file, encodingOf(file).decode(readFileSync(join(edited, file))))
  }
}

const client = new LanguageClient(edited, gameData)
await client.ready
const typist = new Typist(client, texts, Number(flags.seed))
const [rounds, megabytes, faults]: [number, number[], string[]] = [Number(flags.rounds), [], []]
/** A run takes minutes, so the first faults are printed at once. */
function noteFault(text: string): void {
  if (faults.push(text) <= MOST_PRINTED) console.log(text)
}
for (let round = 1; round <= rounds; round++) {
  for (let key = 0; key < Number(flags.keys) / rounds; key++)
    await typist.step().catch((error: Error) => noteFault(error.message))
  await client.checked()
  for (const [file, bytes] of typist.saved()) writeFileSync(join(saved, file), bytes)
  const args = [MODBUILD, 'check', '--reporter', 'json', ...gameData]
  const { stdout } = spawnSync(process.execPath, args, { cwd: saved, encoding: 'utf8', maxBuffer: 1 << 28 })
  const [shown, reported] = [
    new Set(shownFindings(client)),
    new Set(reportedFindings(JSON.parse(stdout).diagnostics, typist.saved())),
  ]
  for (const line of shown) if (!reported.has(line)) noteFault(`Only the server has ${line}`)
  for (const line of reported) if (!shown.has(line)) noteFault(`Only check has ${line}`)
  megabytes.push(Math.round(Number(execFileSync('ps', ['-o', 'rss=', '-p', `${client.process.pid}`])) / 1024))
  console.log(`Round ${round}: ${shown.size} findings, ${megabytes.at(-1)} MB, ${faults.length} faults so far.`)
}
await client.stop()

const early = Math.max(...megabytes.slice(0, Math.ceil(rounds / 2)))
if (megabytes[rounds - 1] > early * MOST_GROWTH) noteFault('The memory has grown.')
if (existsSync(join(edited, '.modbuild'))) noteFault('The server has stored something.')
for (const error of client.errors) noteFault(error)
process.exitCode = faults.length > 0 ? 1 : 0
