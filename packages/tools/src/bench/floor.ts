// The floor of a job is a process of Node that does only its work on files, on one thread, and computes nothing.
import { writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import fastGlob from 'fast-glob'
import { type Job, reportOf } from './measure.ts'
import { modbuildJob, remove, type Setting } from './scenario.ts'

/** Lists of absolute paths. */
export interface FileWork {
  readonly stat?: readonly string[]
  readonly read?: readonly string[]
  /** Copying an output stands for writing it. */
  readonly copy?: readonly string[]
}

/** It is plain JavaScript, since a loader for TypeScript would take longer than the work. */
const PROGRAM = `
const { stat = [], read = [], copy = [] } = JSON.parse(fs.readFileSync(process.argv[1], 'utf8'))
for (const path of stat) fs.statSync(path)
for (const path of read) fs.readFileSync(path)
fs.mkdirSync(process.argv[2])
copy.forEach((path, index) => fs.copyFileSync(path, process.argv[2] + '/' + index))
`

/** Each call replaces the job that the last one gave. */
export function floorJob({ scratch }: Setting, work: FileWork): Job {
  const [list, out] = [join(scratch, 'floor.json'), join(scratch, 'floor')]
  writeFileSync(list, JSON.stringify(work))
  return { command: [process.execPath, '-e', PROGRAM, list, out], prepare: (): void => remove(out) }
}

export function sourcesOf(project: string): string[] {
  return fastGlob.sync('src/**/*.{nss,json}', { cwd: project, absolute: true, caseSensitiveMatch: false })
}

/** Builds the project to find out. */
export function outputsOf(setting: Setting, project: string): string[] {
  return reportOf(modbuildJob(setting, project)).outputs.map((path) => resolve(project, path))
}
