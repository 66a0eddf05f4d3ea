import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { InputError, type MergedFile, type Versions } from '@modbuild/contract'
import { ScratchFolder } from '@modbuild/files'
import { askGit } from '../release/git.ts'

/** Git takes a file for binary if it has a NUL among this many bytes. */
const SNIFFED_BYTES = 8000

/** Runs git's own merge on copies. `cwd` decides which style of markers it uses. */
export function mergeByLines(cwd: string, versions: Versions<Buffer>, ...flags: string[]): MergedFile {
  if (versions.some((bytes: Buffer): boolean => bytes.subarray(0, SNIFFED_BYTES).includes(0))) {
    return { bytes: versions[1], conflicts: [{ name: 'the whole file', text: 'both sides have changed it' }] }
  }
  const scratch = new ScratchFolder()
  try {
    const [base, ours, theirs] = versions.map((bytes: Buffer, side: number): string => {
      const path = join(scratch.path, String(side))
      writeFileSync(path, bytes)
      return path
    })
    const labels = ['ours', 'base', 'theirs'].flatMap((label: string): string[] => ['-L', label])
    const { text, complaint } = askGit(cwd, ['merge-file', ...flags, ...labels, ours, base, theirs])
    const bytes = readFileSync(ours)
    if (text !== undefined) return { bytes, conflicts: [] }
    const lines = bytes.toString('latin1').split('\n')
    const starts = [...lines.keys()].filter((at: number): boolean => lines[at].startsWith('<<<<<<< ours'))
    if (starts.length === 0)
      throw new InputError('merge/no-git', `The file could not be merged by lines: ${complaint}.`)
    const conflicts = starts.map((at: number) => ({
      name: 'these lines',
      text: 'both sides have changed them',
      line: at + 1,
    }))
    return { bytes, conflicts }
  } finally {
    scratch.remove()
  }
}
