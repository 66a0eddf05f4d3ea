import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { BuildReport } from '@modbuild/core'
import { scratchFolder } from '../official.ts'

export interface Job {
  readonly command: readonly string[]
  /** These commands run after the first, and their time counts too. */
  readonly followedBy?: readonly (readonly string[])[]
  readonly cwd?: string
  readonly env?: Readonly<Record<string, string>>
  /** This step is not timed. */
  prepare?(): void
  /** The exit codes of a run that did its work. Only 0 unless given. */
  readonly exits?: readonly number[]
}

const GNU_TIME = '/usr/bin/time'

let peakFile: string | undefined

/** Extra certificates double the time that Node takes to start, which would flatter every ratio to it. */
export function benchEnvironment(extra: Job['env'] = {}): NodeJS.ProcessEnv {
  const { NODE_EXTRA_CA_CERTS: _certificates, NODE_OPTIONS: _options, ...env } = process.env
  return { ...env, ...extra }
}

/** The wall time of a whole process. */
export function seconds({ command, followedBy = [], cwd, env, prepare, exits = [0] }: Job): number {
  prepare?.()
  const start = performance.now()
  for (const words of [command, ...followedBy]) {
    const run = spawnSync(words[0], words.slice(1), { cwd, env: benchEnvironment(env), maxBuffer: 1 << 30 })
    if (run.status === null || !exits.includes(run.status))
      throw new Error(`${words.join(' ')} failed: ${run.error ?? `${run.stdout}${run.stderr}`.slice(-2000)}`)
  }
  return (performance.now() - start) / 1000
}

/** Runs a job of modbuild, without timing it. */
export function reportOf({ command: [program, ...args], cwd, prepare }: Job): BuildReport {
  prepare?.()
  const options = { cwd, env: benchEnvironment(), maxBuffer: 1 << 30, stdio: 'pipe' } as const
  return JSON.parse(execFileSync(program, [...args, '--reporter', 'json'], options).toString())
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

export interface Pair {
  readonly ours: number
  readonly theirs: number
  readonly floor?: number
}

/** Runs that are short vary most and cost least, so they are repeated for this long, up to a limit. */
const ENOUGH = { seconds: 4, runs: 41 }

/**
 * Medians of runs taken in turn, so that a machine that slows down affects all sides. Ours runs before and after
 * each of theirs, and a peer that has used up `budget` seconds is not run again.
 */
export function sideBySide(
  ours: Job,
  theirs: Job,
  runs: number,
  { budget = 10, floor }: { readonly budget?: number; readonly floor?: Job } = {},
): Pair {
  const [mine, other, least] = [[seconds(ours)], [] as number[], [] as number[]]
  const sum = (times: readonly number[]): number => times.reduce((total, time) => total + time, 0)
  while (mine.length <= runs || (sum(mine) < ENOUGH.seconds && mine.length < ENOUGH.runs)) {
    if (sum(other) < budget) other.push(seconds(theirs))
    mine.push(seconds(ours))
    if (floor) least.push(seconds(floor))
  }
  return { ours: median(mine), theirs: median(other), floor: floor && median(least) }
}

/** The largest resident size of a process, threads included, where GNU time is there to tell. */
export function peakMegabytes(job: Job): number | undefined {
  if (!existsSync(GNU_TIME)) return undefined
  peakFile ??= join(scratchFolder(), 'peak')
  seconds({ ...job, command: [GNU_TIME, '-f', '%M', '-o', peakFile, ...job.command] })
  return Number(readFileSync(peakFile, 'utf8').trim().split('\n').at(-1)) / 1024
}

/** The first runs of a new copy of modbuild add to V8's code cache, as `bin/load.cjs` says. Users mostly get later ones. */
export function fillCodeCache(job: Job): void {
  for (let run = 0; run < 3; run++) seconds(job)
}
