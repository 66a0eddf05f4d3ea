import { basename, join, relative } from 'node:path'
import { floorJob, outputsOf, sourcesOf } from './floor.ts'
import { type Job, peakMegabytes, seconds, sideBySide } from './measure.ts'
import {
  copyOf,
  costRow,
  forEachMod,
  modbuildJob,
  nasherJob,
  type Row,
  remove,
  type Scenario,
  type Setting,
  speedRow,
} from './scenario.ts'

/** As in a fresh clone, there is neither a cache nor an output. */
export function coldBuild(setting: Setting, mod: string): Job {
  const copy = copyOf(setting, mod, 'modbuild')
  const outputs = outputsOf(setting, copy)
  return { ...modbuildJob(setting, copy), prepare: (): void => remove(join(copy, '.modbuild'), ...outputs) }
}

export function coldRow(setting: Setting, mod: string): Row {
  const [mine, other] = [copyOf(setting, mod, 'modbuild'), copyOf(setting, mod, 'nasher')]
  const outputs = outputsOf(setting, mine)
  const made = ['.nasher', ...outputs.map((path) => relative(mine, path))].map((path) => join(other, path))
  const theirs = { ...nasherJob(setting, other, 'pack'), prepare: (): void => remove(...made) }
  const floor = floorJob(setting, { read: sourcesOf(mine), copy: outputs })
  const times = sideBySide(coldBuild(setting, mod), theirs, setting.runs, { floor })
  return speedRow(`${basename(mod)}: cold build`, 'nasher pack', times)
}

export function memoryRow(setting: Setting, mod: string): Row {
  const copy = copyOf(setting, mod, 'modbuild')
  remove(join(copy, '.modbuild'))
  const figure = peakMegabytes(modbuildJob(setting, copy, 'build', 'all'))
  const ours = figure === undefined ? 'needs GNU time' : `${figure.toFixed(0)} MB`
  return { work: `${basename(mod)}: peak memory, cold build of all targets`, ours, peer: '', result: '', figure }
}

export function noOpRow(setting: Setting, mod: string): Row {
  const copy = copyOf(setting, mod, 'modbuild')
  const build = modbuildJob(setting, copy)
  seconds(build)
  const floor = floorJob(setting, { stat: sourcesOf(copy) })
  const times = sideBySide(build, { command: [process.execPath, '-e', '0'] }, setting.runs, { floor })
  return costRow(`${basename(mod)}: nothing changed`, 'node -e 0', times)
}

export const cold: Scenario = forEachMod('cold', coldRow)
export const memory: Scenario = forEachMod('memory', memoryRow)
export const noOp: Scenario = forEachMod('no-op', noOpRow)
