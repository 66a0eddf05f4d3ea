// What git asks of an external diff program: to compare two versions of one file, which it has put on the disk.
import { dirname, resolve } from 'node:path'
import { statOf } from '@modbuild/files'
import type { Setup } from '@modbuild/workspace'
import { askGit } from '../release/git.ts'
import { openReading } from './reading.ts'
import type { FileDifference } from './report.ts'
import { tellPair } from './tell-files.ts'
import { type Version, versionAt } from './versions.ts'

export interface GitDifference {
  readonly files: readonly FileDifference[]
  /** These are git's own hunks, for a text whose changes cannot be told in words. */
  readonly hunks: readonly string[]
}

/** `words` are the arguments that git gives: the path, then the file, id and mode of each version, and a new path. */
export async function diffForGit(setup: Setup, words: readonly string[]): Promise<GitDifference> {
  const [path, oldFile, , oldMode, newFile, , newMode, newPath = path] = words
  // A version that does not exist has a dot for its mode.
  const versionOf = (name: string, file: string, mode: string): Version | undefined =>
    mode !== '.' && statOf(resolve(setup.root, file)) ? versionAt(name, { path: resolve(setup.root, file) }) : undefined
  const [base, edited] = [versionOf(path, oldFile, oldMode), versionOf(newPath, newFile, newMode)]
  if (!base && !edited) return { files: [], hunks: [] }
  const reading = await openReading(setup, undefined, dirname(resolve(setup.root, newPath)))
  const files = await tellPair(reading, { base, edited })
  const isUntold = files.some(
    ({ file, change, changes }) => file === newPath && change === 'changed' && !changes.length,
  )
  if (!isUntold) return { files, hunks: [] }
  const flags = ['--no-index', '--no-ext-diff', '--no-textconv', '--no-color']
  const lines = askGit(setup.root, ['diff', ...flags, '--', oldFile, newFile]).output.split(/\r?\n/)
  const first = lines.findIndex((line: string): boolean => line.startsWith('@@'))
  return { files, hunks: first < 0 ? [] : lines.slice(first, -1) }
}
