import { cpSync, readFileSync, renameSync, rmSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { archivesPlugin } from '@modbuild/archives'
import { loadNasher } from '@modbuild/config'
import type { Diagnostic } from '@modbuild/contract'
import { Builder } from '@modbuild/core'
import { gffPlugin, hakList } from '@modbuild/gff'
import { nwnChecksPlugin } from '@modbuild/nwn-checks'
import { nwscriptPlugin } from '@modbuild/nwscript'
import { Command } from 'commander'
import fastGlob from 'fast-glob'
import { Dice } from './fuzz/dice.ts'
import { scratchFolder } from './official.ts'

const flags = new Command('delete-trials')
  .description('Deletes scripts and blueprints that the GFF files of a mod name, one at a time, and expects a finding.')
  .requiredOption('--mod <folder>', 'a nasher project with JSON sources in src; it is copied, never changed')
  .requiredOption('--game-data <folder>', "the game's scripts")
  .option('--trials <n>', 'how many to delete', '100')
  .option('--seed <n>', 'for choosing them', '1')
  .parse()
  .opts<{ mod: string; gameData: string; trials: string; seed: string }>()

const root = join(scratchFolder(), 'mod')
for (const part of ['src', 'nasher.cfg']) cpSync(join(flags.mod, part), join(root, part), { recursive: true })
const stemOf = (path: string): string => basename(path).split('.')[0].toLowerCase()
const isScript = (path: string): boolean => /\.nss$/i.test(path)

/** Maps each name to the labels under which other files have it. It comes from a text search, not from the checks. */
const labels = new Map<string, Set<string>>()
for (const path of fastGlob.sync('src/**/*.json', { cwd: root })) {
  const fields = readFileSync(join(root, path), 'latin1').matchAll(
    /"(\w+)": \{\s*"type": "resref",\s*"value": "([^"]+)"/g,
  )
  for (const [, label, value] of fields) {
    const name = value.toLowerCase()
    const isOwnName = name === stemOf(path) && /ResRef$/.test(label)
    if (!isOwnName) labels.set(name, (labels.get(name) ?? new Set<string>()).add(label))
  }
}
const inGame = new Set(fastGlob.sync('*', { cwd: flags.gameData }).map(stemOf))
const namesOf = (path: string): string[] =>
  [...(labels.get(stemOf(path)) ?? [])].filter((label) =>
    (isScript(path) ? /On[A-Z]|Script|Active|EndConver/ : /Res(Ref)?$/i).test(label),
  )
// Where the game has a script of the same name, deleting the mod's breaks nothing.
const candidates = fastGlob
  .sync('src/**/*.{nss,ut?.json}', { cwd: root })
  .filter((path) => namesOf(path).length > 0 && !(isScript(path) && inGame.has(stemOf(path))))
  .sort()

const { project } = loadNasher(join(root, 'nasher.cfg'), { cwd: root, cache: false })
const builder = new Builder({
  project: { ...project, settings: { ...project.settings, gameData: [resolve(flags.gameData)] } },
  plugins: [nwscriptPlugin(), gffPlugin(), nwnChecksPlugin(), archivesPlugin({ hakList })],
  cacheDir: join(root, '.modbuild'),
})
const check = async (): Promise<readonly Diagnostic[]> =>
  (await builder.build({ targets: [project.targets[0].name], checkOnly: true, mostShown: 0 })).diagnostics

const before = new Set((await check()).map(({ message }) => message))
const dice = new Dice(Number(flags.seed))
const tally = new Map<string, number>()
for (let trial = 0; trial < Number(flags.trials); trial++) {
  const [path] = candidates.splice(candidates.indexOf(dice.pick(candidates)), 1)
  renameSync(join(root, path), join(root, 'deleted'))
  const found = (await check()).filter(({ message }) => !before.has(message) && message.includes(`"${stemOf(path)}"`))
  renameSync(join(root, 'deleted'), join(root, path))
  const codes = [...new Set(found.map(({ code }) => code))].sort().join(' and ') || 'nothing'
  const outcome = `${isScript(path) ? 'script' : 'blueprint'}: ${codes}`
  tally.set(outcome, (tally.get(outcome) ?? 0) + 1)
  if (found.length > 0) continue
  console.log(`Not reported: ${path}, named as ${namesOf(path).join(', ')}`)
  process.exitCode = 1
}
builder.close()
rmSync(root, { recursive: true })
for (const [outcome, count] of [...tally].sort()) console.log(`${count} × ${outcome}`)
