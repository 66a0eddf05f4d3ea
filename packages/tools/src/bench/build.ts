import { copyFileSync, mkdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import fastGlob from 'fast-glob'
import { officialArguments } from '../official.ts'
import { type Job, peakMegabytes, seconds, sideBySide } from './measure.ts'
import {
  copyOf,
  duration,
  modbuildJob,
  nasherJob,
  type Row,
  remove,
  type Scenario,
  type Setting,
  speedRow,
} from './scenario.ts'

/** Runs this short need many samples. */
const NO_OP_RUNS = 41

export const compileAll: Scenario = {
  name: 'compile',
  *run(setting: Setting): Iterable<Row> {
    const { scratch, gameData, peers } = setting
    for (const mod of setting.mods) {
      const [scripts, out] = [join(scratch, 'flat'), join(scratch, 'ncs')]
      remove(scripts)
      mkdirSync(scripts)
      for (const path of fastGlob.sync('src/**/*.nss', { cwd: mod, absolute: true, caseSensitiveMatch: false })) {
        copyFileSync(path, join(scripts, basename(path).toLowerCase()))
      }
      const prepare = (): void => {
        remove(out)
        mkdirSync(out)
      }
      // Both fail on a broken include, after writing everything else.
      const common = { prepare, exits: [0, 1] }
      const ours = { ...modbuildJob(setting, scratch, 'compile', scripts, '--out', out, '--no-cache'), ...common }
      const command = [join(peers, 'nwn_script_comp'), ...officialArguments({ scripts, gameData, out }, scratch)]
      const times = sideBySide(ours, { command, ...common }, setting.runs, 60)
      yield speedRow(`${basename(mod)}: compile all scripts`, 'nwn_script_comp', times)
    }
  },
}

export function coldBuild(setting: Setting, mod: string): Job {
  const copy = copyOf(setting, mod, 'modbuild')
  return { ...modbuildJob(setting, copy), prepare: (): void => remove(join(copy, '.modbuild')) }
}

export const cold: Scenario = {
  name: 'cold',
  *run(setting: Setting): Iterable<Row> {
    for (const mod of setting.mods) {
      const copy = copyOf(setting, mod, 'nasher')
      const theirs = { ...nasherJob(setting, copy, 'pack'), prepare: (): void => remove(join(copy, '.nasher')) }
      yield speedRow(
        `${basename(mod)}: cold build`,
        'nasher pack',
        sideBySide(coldBuild(setting, mod), theirs, setting.runs),
      )
    }
  },
}

export const memory: Scenario = {
  name: 'memory',
  *run(setting: Setting): Iterable<Row> {
    for (const mod of setting.mods) {
      const peak = peakMegabytes(coldBuild(setting, mod))
      const ours = peak === undefined ? 'needs GNU time' : `${peak.toFixed(0)} MB`
      yield { work: `${basename(mod)}: peak memory, cold build`, ours, peer: '', result: '' }
    }
  },
}

export const noOp: Scenario = {
  name: 'no-op',
  *run(setting: Setting): Iterable<Row> {
    for (const mod of setting.mods) {
      const build = modbuildJob(setting, copyOf(setting, mod, 'modbuild'))
      seconds(build)
      const { ours, theirs } = sideBySide(build, { command: [process.execPath, '-e', '0'] }, NO_OP_RUNS)
      const result = `${(ours / theirs).toFixed(1)}× its time`
      yield {
        work: `${basename(mod)}: nothing changed`,
        ours: duration(ours),
        peer: `node -e 0 ${duration(theirs)}`,
        result,
      }
    }
  },
}
