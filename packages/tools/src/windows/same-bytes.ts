import { execFileSync } from 'node:child_process'
import { hash } from 'node:crypto'
import { cpSync, mkdirSync, readFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import fastGlob from 'fast-glob'
import { TEMPLATES } from '../installs/trials.ts'
import { scratchFolder } from '../official.ts'
import { MODBUILD } from '../root.ts'

/** A template, or the project in the folder `mod`. */
export interface Sample {
  readonly name: string
  readonly mod?: string
  readonly gameData?: string
}

export interface RecordedBuild extends Sample {
  readonly files: Readonly<Record<string, string>>
}

/** Makes, builds and releases a sample in a new folder. It gives the hash of each file that this wrote. */
export function buildSample({ name, mod, gameData }: Sample, folder: string): Record<string, string> {
  const env = { PATH: process.env.PATH, HOME: folder, USERPROFILE: folder, windir: folder }
  const run = (...args: string[]): unknown =>
    execFileSync(process.execPath, [MODBUILD, ...args], { cwd: folder, env, stdio: 'pipe', maxBuffer: 1 << 28 })
  // Under Wine, this adds the drive that stands for the system around it.
  const data = gameData ? ['--game-data', resolve(gameData)] : []
  mkdirSync(folder, { recursive: true })
  if (mod) cpSync(mod, folder, { recursive: true, filter: (path) => !/^\.(git|modbuild)$/.test(basename(path)) })
  else run('init', name)
  run('build', '--out', 'made/built', ...data)
  run('release', '--version', '1.0', '--out', 'made/released', ...data)
  const written = fastGlob.sync(mod ? 'made/**' : '**', { cwd: folder, dot: true, ignore: ['.modbuild/**'] })
  return Object.fromEntries(written.map((path) => [path, hash('sha256', readFileSync(join(folder, path)))]))
}

export function recordBuilds(mods: readonly string[], gameData: string | undefined): RecordedBuild[] {
  const samples: Sample[] = [
    ...TEMPLATES.map((name) => ({ name })),
    ...mods.map((mod) => ({ name: basename(mod), mod, gameData })),
  ]
  const scratch = scratchFolder()
  return samples.map((sample) => ({ ...sample, files: buildSample(sample, join(scratch, sample.name)) }))
}
