import { execFileSync } from 'node:child_process'
import { mkdirSync, truncateSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { killBuilds } from '../kill-builds.ts'
import { apply, editsOf, startWatch } from './edits.ts'
import { median, peakMegabytes, seconds, sideBySide } from './measure.ts'
import { copyOf, duration, modbuildJob, type Row, remove, type Scenario, type Setting } from './scenario.ts'

function emptyProject({ scratch }: Setting, name: string, out: string): string {
  const root = join(scratch, name)
  remove(root)
  mkdirSync(join(root, 'src'), { recursive: true })
  writeFileSync(join(root, 'modbuild.yaml'), `targets:\n  all: { out: ${out}, sources: src }\n`)
  return root
}

/** Scripts, blueprints and plain files in equal parts, with an include to each folder of 300. */
function generated(setting: Setting, sources: number): string {
  const root = emptyProject(setting, `generated-${sources}`, 'all.hak')
  for (let i = 0; i < sources; i++) {
    const group = Math.floor(i / 300)
    const write = (name: string, text: string): void => writeFileSync(join(root, `src/${group}`, name), text)
    if (i % 300 === 0) {
      mkdirSync(join(root, `src/${group}`))
      write(`inc${group}.nss`, `int Value() { return ${group}; }\n`)
    } else if (i % 3 === 0)
      write(`s${i}.nss`, `#include "inc${group}"\nvoid main() { PrintInteger(Value() + ${i}); }\n`)
    else if (i % 3 === 1) write(`t${i}.txt`, `${i}`)
    else write(`i${i}.uti.json`, JSON.stringify({ __data_type: 'UTI ', Tag: { type: 'cexostring', value: `${i}` } }))
  }
  return root
}

export const scale: Scenario = {
  name: 'scale',
  *run(setting: Setting): Iterable<Row> {
    const roots = [generated(setting, 60_000), generated(setting, 6000)]
    const warm = roots.map((root) => modbuildJob(setting, root))
    const cold = warm.map((job, i) => ({
      ...job,
      prepare: () => remove(join(roots[i], '.modbuild'), join(roots[i], 'dist')),
    }))
    for (const [work, [large, small]] of [
      ['cold', cold],
      ['nothing changed', warm],
    ] as const) {
      const { ours, theirs } = sideBySide(large, small, setting.runs)
      const result = `${(ours / theirs).toFixed(1)}× its time`
      yield { work: `60,000 sources: ${work}`, ours: duration(ours), peer: `6,000 sources ${duration(theirs)}`, result }
    }
    remove(...roots)
  },
}

export const largeHak: Scenario = {
  name: 'large-hak',
  *run(setting: Setting): Iterable<Row> {
    const root = emptyProject(setting, 'large-hak', 'large.hak')
    const add = (name: string, size: number): void => {
      writeFileSync(join(root, 'src', name), name)
      truncateSync(join(root, 'src', name), size)
    }
    add('huge.txt', 500e6)
    for (let i = 0; i < 1000; i++) add(`t${i}.txt`, 1e6)
    const job = modbuildJob(setting, root)
    const peak = peakMegabytes(job)
    yield {
      work: '1.5 GB hak: peak memory',
      ours: peak ? `${peak.toFixed(0)} MB` : 'needs GNU time',
      peer: '',
      result: '',
    }

    let size = 1000
    // Beside its place and then renamed, as a build must.
    const copy = "fs.copyFileSync('dist/large.hak', 'part'); fs.renameSync('part', 'copy')"
    const command = [process.execPath, '-e', copy]
    const { ours, theirs } = sideBySide(
      { ...job, prepare: () => add('t5.txt', size++) },
      { command, cwd: root },
      setting.runs,
    )
    const result = `${(ours / theirs).toFixed(1)}× its time`
    yield { work: '1.5 GB hak: one file changed', ours: duration(ours), peer: `a copy ${duration(theirs)}`, result }

    for (let i = 0; i < 3; i++) add(`more${i}.txt`, 1e9)
    yield { work: '4.5 GB hak: refused', ours: duration(seconds({ ...job, exits: [1] })), peer: '', result: '' }
    remove(root)
  },
}

export const kills: Scenario = {
  name: 'kills',
  async *run({ scratch }: Setting): AsyncIterable<Row> {
    const faults = await killBuilds(join(scratch, 'kills'), 100)
    yield { work: '100 builds killed', ours: `${faults.length} faults`, peer: '', result: faults.join('; ') }
  },
}

function residentMegabytes(pid: number): number {
  return process.platform === 'win32'
    ? Number(execFileSync('powershell', ['-NoProfile', '-Command', `(Get-Process -Id ${pid}).WorkingSet64`])) / 2 ** 20
    : Number(execFileSync('ps', ['-o', 'rss=', '-p', `${pid}`])) / 1024
}

const REBUILDS = 1000
const ROUNDS_PER_READING = 100

export const watchMemory: Scenario = {
  name: 'watch-memory',
  async *run(setting: Setting): AsyncIterable<Row> {
    for (const mod of setting.mods) {
      const copy = copyOf(setting, mod, 'modbuild')
      const [leaf, blueprint, comment, body] = editsOf(mod)
      const watch = await startWatch(setting, copy)
      const sizes: number[] = []
      const readings: number[] = []
      let ran = 0
      try {
        for (let i = 0; i < REBUILDS; i++) {
          const edit = i % 25 === 0 ? body : [leaf, blueprint, comment][i % 3]
          const { ok, tasks } = await watch.after(() => apply(edit, copy), 600_000)
          if (!ok) throw new Error(`The build failed after an edit to ${edit.label}.`)
          ran += tasks.ran
          // A report holds every finding, which is half a megabyte for a large mod.
          watch.rounds.length = 0
          sizes.push(residentMegabytes(Number(watch.child.pid)))
          if (sizes.length % ROUNDS_PER_READING > 0) continue
          // Memory rises and falls with each collection of garbage, so one size alone would say little.
          readings.push(median(sizes.splice(0)))
          console.error(`${i + 1} rebuilds, ${ran} tasks: ${readings.at(-1)?.toFixed(0)} MB`)
        }
      } finally {
        await watch.stop()
      }
      // The first hundred are still filling the caches.
      const [early, late] = [readings[1], readings[readings.length - 1]]
      yield {
        work: `${basename(mod)}: watch, memory after 1,000 rebuilds`,
        ours: `${late.toFixed(0)} MB`,
        peer: `after 200, ${early.toFixed(0)} MB`,
        result: `${(late / early).toFixed(2)}× as much`,
      }
    }
  },
}
