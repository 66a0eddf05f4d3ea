import { cpSync, existsSync, mkdirSync, rmSync } from 'node:fs'
import { basename, delimiter, join } from 'node:path'
import { emptyGame } from '../official.ts'
import { MODBUILD } from '../root.ts'
import type { Job, Pair } from './measure.ts'

/** What the command line gave. Paths are absolute. */
export interface Setting {
  /** The folder of nasher, nwn_script_comp, nwn_gff and nwn_erf. */
  readonly peers: string
  /** The script that starts PhilippeChab's language server. */
  readonly peerServer?: string
  readonly gameData: string
  /** nasher projects, which are only ever copied. */
  readonly mods: readonly string[]
  readonly runs: number
  readonly scratch: string
}

export interface Row {
  readonly work: string
  readonly ours: string
  /** The time of the least that any program for Node would have to do. */
  readonly floor?: string
  readonly peer: string
  readonly result: string
  /** The number in `result`, or in `ours` if that is empty. */
  readonly figure?: number
  readonly target?: string
}

export interface Scenario {
  readonly name: string
  run(setting: Setting): Iterable<Row> | AsyncIterable<Row>
}

export function duration(seconds: number): string {
  if (seconds < 0.01) return `${(seconds * 1000).toFixed(1)} ms`
  return seconds < 1 ? `${(seconds * 1000).toFixed(0)} ms` : `${seconds.toFixed(2)} s`
}

export function speedRow(work: string, peer: string, { ours, theirs, floor }: Pair): Row {
  return {
    work,
    ours: duration(ours),
    floor: floor === undefined ? undefined : duration(floor),
    peer: `${peer} ${duration(theirs)}`,
    result: `${(theirs / ours).toFixed(1)}× as fast`,
    figure: theirs / ours,
  }
}

/** For work that is compared with something simpler, which it cannot beat. */
export function costRow(work: string, peer: string, times: Pair): Row {
  const figure = times.ours / times.theirs
  return { ...speedRow(work, peer, times), result: `${figure.toFixed(1)}× its time`, figure }
}

/** A scenario that has one row for each mod. */
export function forEachMod(name: string, measure: (setting: Setting, mod: string) => Row): Scenario {
  return {
    name,
    *run(setting: Setting): Iterable<Row> {
      for (const mod of setting.mods) yield measure(setting, mod)
    },
  }
}

/** A tool's own copy of a mod, made once for all scenarios: nasher renames files, and both leave caches. */
export function copyOf({ scratch }: Setting, mod: string, tool: 'modbuild' | 'nasher'): string {
  const copy = join(scratch, tool, basename(mod))
  if (!existsSync(copy)) {
    mkdirSync(copy, { recursive: true })
    cpSync(mod, copy, { recursive: true, filter: (path) => !/[/\\]\.(git|nasher|modbuild)$/.test(path) })
  }
  return copy
}

export function remove(...paths: string[]): void {
  for (const path of paths) rmSync(path, { recursive: true, force: true })
}

export function modbuildJob(setting: Setting, cwd: string, ...args: string[]): Job {
  return { command: [process.execPath, MODBUILD, ...args, '--game-data', setting.gameData], cwd }
}

export function nasherJob(setting: Setting, cwd: string, ...args: string[]): Job {
  return {
    command: [
      join(setting.peers, 'nasher'),
      ...args,
      '--yes',
      `--nssFlags:-y --no-keys --no-ovr --dirs ${setting.gameData}`,
    ],
    cwd,
    env: { ...emptyGame(setting.scratch), PATH: `${setting.peers}${delimiter}${process.env.PATH}` },
  }
}
