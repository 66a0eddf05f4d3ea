import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { stampOf, statOf } from '@modbuild/files'
import fastGlob from 'fast-glob'
import { WatchProcess } from '../watch-process.ts'
import { floorJob, outputsOf, sourcesOf } from './floor.ts'
import { benchEnvironment, median, seconds, sideBySide } from './measure.ts'
import { copyOf, modbuildJob, nasherJob, type Row, remove, type Scenario, type Setting, speedRow } from './scenario.ts'

export interface Edit {
  readonly label: string
  readonly path: string
  /** The file's text, different for each `serial`. */
  text(serial: number): string
}

/** `watch` warms its compiler up for a few seconds after it starts. */
const WARM_UP_MS = 8000
const PAUSE_MS = 700
const OUR_RUNS = 5
const SLOW_MS = 600_000

function withStatement(text: string, brace: number, serial: number): string {
  return `${text.slice(0, brace + 1)} PrintInteger(${serial});${text.slice(brace + 1)}`
}

/** The same four edits for any mod, chosen by what its sources include and call. */
export function editsOf(mod: string): Edit[] {
  const read = (pattern: string): { path: string; text: string }[] =>
    fastGlob
      .sync(pattern, { cwd: mod })
      .sort()
      .map((path) => ({ path, text: readFileSync(join(mod, path), 'latin1') }))
  const files = new Map(read('src/**/*.nss').map((file) => [basename(file.path, '.nss').toLowerCase(), file]))
  const includes = new Map(
    [...files].map(([name, { text }]) => [
      name,
      [...text.matchAll(/^#include\s+"([^"]+)"/gm)].map((match) => match[1].toLowerCase()),
    ]),
  )
  const users = new Map<string, number>()
  const calls = new Map<string, number>()
  const MAIN = /^void main\(\)\s*\{/m
  const scripts = [...files].filter(([, { text }]) => MAIN.test(text))
  for (const [name, { text }] of scripts) {
    const reached = new Set(includes.get(name))
    for (const include of reached) for (const next of includes.get(include) ?? []) reached.add(next)
    for (const include of reached) if (files.has(include)) users.set(include, (users.get(include) ?? 0) + 1)
    for (const call of new Set(text.match(/\w+(?=\()/g))) calls.set(call, (calls.get(call) ?? 0) + 1)
  }
  const common = [...users].sort((a, b) => b[1] - a[1]).flatMap(([name]) => files.get(name) ?? [])
  // nasher does not see includes whose names start with a digit, and would rebuild none of their users.
  const [body] = common
    .filter(({ path }) => /^[a-z_]\w*\.nss$/.test(basename(path)))
    .flatMap((file) =>
      [...file.text.matchAll(/^\w+ (\w+)\([^;{}]*\)\s*\{/gm)].map((match) => ({
        file,
        name: match[1],
        brace: match.index + match[0].length - 1,
      })),
    )
    .filter(({ name }) => name !== 'main')
    .sort((a, b) => (calls.get(b.name) ?? 0) - (calls.get(a.name) ?? 0))
  const leaves = scripts.filter(([name]) => !users.has(name) && includes.get(name)?.length)
  const leaf = leaves[leaves.length >> 1][1]
  const main = MAIN.exec(leaf.text) as RegExpExecArray
  const [blueprint] = read('src/**/*.uti.json')
  const TAG = /("Tag":\s*\{[^}]*"value":\s*")[^"]*/
  return [
    {
      label: `a leaf script, ${basename(leaf.path)}`,
      path: leaf.path,
      text: (n) => withStatement(leaf.text, main.index + main[0].length - 1, n),
    },
    {
      label: `a blueprint, ${basename(blueprint.path)}`,
      path: blueprint.path,
      text: (n) => blueprint.text.replace(TAG, `$1tag${n}`),
    },
    {
      label: `a comment in ${basename(common[0].path)}`,
      path: common[0].path,
      text: (n) => `// ${n}\n${common[0].text}`,
    },
    {
      label: `the body of ${body.name}`,
      path: body.file.path,
      text: (n) => withStatement(body.file.text, body.brace, n),
    },
  ]
}

let serial = 0

export function apply(edit: Edit, copy: string): void {
  writeFileSync(join(copy, edit.path), edit.text(++serial), 'latin1')
}

export async function startWatch(setting: Setting, copy: string): Promise<WatchProcess> {
  const userDir = join(setting.scratch, 'user')
  remove(userDir)
  const watch = new WatchProcess(
    copy,
    ['--install', '--user-dir', userDir, '--game-data', setting.gameData],
    benchEnvironment(),
  )
  await watch.until(() => watch.rounds.length > 0, SLOW_MS, 50)
  await sleep(WARM_UP_MS)
  return watch
}

/** Times a save until the last of the files that it changes is in place, by the file system's clock. */
async function reloadSeconds(watch: WatchProcess, edit: Edit, copy: string): Promise<number> {
  const savedAt = Date.now()
  const { ok, reloaded = [] } = await watch.after(() => apply(edit, copy), SLOW_MS)
  if (!ok || reloaded.length === 0) throw new Error(`Nothing was reloaded after an edit to ${edit.label}.`)
  const placedAt = Math.max(...reloaded.map((path) => stampOf(statOf(path))[2]))
  await sleep(PAUSE_MS)
  // That clock lags by up to a tick, so the file's own stamp is the fairer start.
  return (placedAt - Math.min(savedAt, stampOf(statOf(join(copy, edit.path)))[2])) / 1000
}

export interface EditTimes {
  readonly edit: Edit
  readonly watch: number
  readonly oneShot: number
  readonly floor: number
}

/** Medians of our side. */
export async function timeEdits(setting: Setting, mod: string): Promise<EditTimes[]> {
  const copy = copyOf(setting, mod, 'modbuild')
  const edits = editsOf(mod)
  const build = modbuildJob(setting, copy)
  const least = floorJob(setting, { stat: sourcesOf(copy), copy: outputsOf(setting, copy) })
  const floor = median(Array.from({ length: OUR_RUNS }, () => seconds(least)))
  const oneShots = edits.map((edit) =>
    median(Array.from({ length: OUR_RUNS }, () => seconds({ ...build, prepare: () => apply(edit, copy) }))),
  )
  const watch = await startWatch(setting, copy)
  try {
    const times: EditTimes[] = []
    for (const [index, edit] of edits.entries()) {
      const runs: number[] = []
      while (runs.length < OUR_RUNS) runs.push(await reloadSeconds(watch, edit, copy))
      times.push({ edit, watch: median(runs), oneShot: oneShots[index], floor })
    }
    return times
  } finally {
    await watch.stop()
  }
}

/** One build after an edit to a script that nothing includes. */
export function leafEditRow(setting: Setting, mod: string): Row {
  const [leaf] = editsOf(mod)
  const [mine, other] = [copyOf(setting, mod, 'modbuild'), copyOf(setting, mod, 'nasher')]
  const [build, pack] = [modbuildJob(setting, mine), nasherJob(setting, other, 'pack')]
  if (!existsSync(join(other, '.nasher'))) seconds(pack)
  const floor = floorJob(setting, { stat: sourcesOf(mine), copy: outputsOf(setting, mine) })
  const times = sideBySide(
    { ...build, prepare: (): void => apply(leaf, mine) },
    { ...pack, prepare: (): void => apply(leaf, other) },
    setting.runs,
    { floor },
  )
  return speedRow(`${basename(mod)}: one build after an edit to ${leaf.label}`, 'nasher pack', times)
}

export const edits: Scenario = {
  name: 'edits',
  async *run(setting: Setting): AsyncIterable<Row> {
    for (const mod of setting.mods) {
      const copy = copyOf(setting, mod, 'nasher')
      const pack = nasherJob(setting, copy, 'pack')
      seconds(pack)
      for (const { edit, watch, oneShot, floor } of await timeEdits(setting, mod)) {
        const theirs = seconds({ ...pack, prepare: () => apply(edit, copy) })
        const work = `${basename(mod)}: ${edit.label}`
        yield speedRow(`${work}; watch, save to development/`, 'nasher pack', { ours: watch, theirs })
        yield speedRow(`${work}; one build`, 'nasher pack', { ours: oneShot, theirs, floor })
      }
    }
  },
}
