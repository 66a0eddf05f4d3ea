// Reads files from git's revisions. Paths count from the working folder, and files outside it are left out.
import { spawnSync } from 'node:child_process'
import { InputError, usageError } from '@modbuild/contract'
import { askGit, findCommit } from '../release/git.ts'
import { type Version, versionOnDisk } from './versions.ts'

/** Starting git takes longer than reading a file, so files are fetched together, up to this many bytes. */
const BATCH_BYTES = 16 * 1024 * 1024
const SUBMODULE = '160000'

type Blob = readonly [path: string, id: string, mode: string]

function fieldsOf(cwd: string, ...args: string[]): string[] {
  const { text, complaint } = askGit(cwd, args)
  if (text === undefined) throw new InputError('diff/git', `git could not list the files: ${complaint}`)
  return text.split('\0').slice(0, -1)
}

function catFiles(cwd: string, flag: string, ids: readonly string[]): Buffer {
  const input = ids.map((id: string): string => `${id}\n`).join('')
  const { stdout, stderr, status } = spawnSync('git', ['cat-file', flag], { cwd, input, maxBuffer: 1 << 29 })
  if (status === 0) return stdout
  throw new InputError('diff/git', `git could not give a file: ${String(stderr).split('\n')[0]}`)
}

/** The files are expected to be read in the order in which they are given. */
function versionsOf(cwd: string, blobs: readonly Blob[]): Version[] {
  const ids = blobs.map(([, id]: Blob): string => id)
  const lines = ids.length > 0 ? String(catFiles(cwd, '--batch-check=%(objectsize)', ids)).split('\n') : []
  const sizes = ids.map((_: string, index: number): number => (/^\d+$/.test(lines[index]) ? Number(lines[index]) : -1))
  let fetched = new Map<number, Buffer>()
  const fetchFrom = (first: number): void => {
    const batch = [first]
    for (
      let [next, total] = [first + 1, sizes[first]];
      next < ids.length && total + sizes[next] < BATCH_BYTES;
      next++
    ) {
      if (sizes[next] >= 0) batch.push(next)
      total += sizes[next]
    }
    const bytes = catFiles(
      cwd,
      '--batch',
      batch.map((index: number): string => ids[index]),
    )
    let end = -1
    fetched = new Map()
    for (const index of batch) {
      const start = bytes.indexOf('\n', end + 1) + 1
      end = start + sizes[index]
      fetched.set(index, bytes.subarray(start, end))
    }
  }
  return blobs.map(([path, id, mode]: Blob, index: number): Version => {
    const read = (): Buffer => {
      if (mode === SUBMODULE) return Buffer.from(`${id}\n`)
      if (sizes[index] < 0)
        throw new InputError('diff/git', 'This clone lacks that version of the file', { file: path })
      if (!fetched.has(index)) fetchFrom(index)
      return fetched.get(index) as Buffer
    }
    return { path, id, size: Math.max(sizes[index], 0), read }
  })
}

export function commitOf(cwd: string, word: string): string {
  const commit = findCommit(cwd, word)
  if (commit !== undefined) return commit
  const hint = 'In CI, a checkout has no earlier commits unless it is told to fetch the history.'
  throw usageError('no-such-path', `"${word}" is neither a file or folder nor a git revision.`, hint)
}

/** Reads `A..B` as two revisions, and `A...B` as B and the commit where it left A. */
export function rangeOf(cwd: string, word: string): [base: string, edited: string] | undefined {
  const [, from, dots, to] = /^(.*?)(\.{2,3})(?![/\\.])(.*)$/.exec(word) ?? []
  if (!dots) return undefined
  const [base, edited] = [from, to].map((each: string): string => commitOf(cwd, each || 'HEAD'))
  const fork = dots === '..' ? base : askGit(cwd, ['merge-base', base, edited]).text
  if (fork) return [fork, edited]
  throw usageError('no-such-path', `The two ends of "${word}" have no common commit in this clone.`)
}

/** Gives the file that `REVISION:PATH` names, if the word has that form. As in git, the path counts from the top. */
export function versionInRevision(cwd: string, word: string): Version | undefined {
  const [, revision, path] = /^([^:-][^:]*):(.+)$/.exec(word) ?? []
  if (!path || findCommit(cwd, revision) === undefined) return undefined
  const id = askGit(cwd, ['rev-parse', '--verify', word]).text
  if (id && askGit(cwd, ['cat-file', '-t', id]).text === 'blob') return versionsOf(cwd, [[path, id, '']])[0]
  throw usageError('no-such-path', `The revision "${revision}" has no file "${path}".`)
}

export function versionsInCommit(cwd: string, commit: string): Version[] {
  const blobs = fieldsOf(cwd, 'ls-tree', '-r', '-z', commit).map((line: string): Blob => {
    const [mode, , id] = line.split(/\s/, 3)
    return [line.slice(line.indexOf('\t') + 1), id, mode]
  })
  return versionsOf(cwd, blobs)
}

/** Gives the files that differ between two commits, or between one and the working tree with its untracked files. */
export function changedVersions(cwd: string, base: string, edited?: string): [Version[], Version[]] {
  const flags = ['--raw', '-z', '--no-renames', '--no-abbrev', '--relative', '--ignore-submodules=dirty']
  const fields = fieldsOf(cwd, 'diff', ...flags, base, ...(edited === undefined ? [] : [edited]), '--')
  const [old, now]: Blob[][] = [[], []]
  for (let at = 0; at < fields.length; at += 2) {
    const [oldMode, mode, oldId, id] = fields[at].slice(1).split(' ')
    if (edited === undefined && mode === SUBMODULE) continue
    if (Number(oldMode) > 0) old.push([fields[at + 1], oldId, oldMode])
    if (Number(mode) > 0) now.push([fields[at + 1], id, mode])
  }
  if (edited !== undefined) return [versionsOf(cwd, old), versionsOf(cwd, now)]
  const paths = [
    ...now.map(([path]: Blob): string => path),
    ...fieldsOf(cwd, 'ls-files', '-z', '-o', '--exclude-standard'),
  ]
  return [versionsOf(cwd, old), paths.flatMap((path: string): Version | [] => versionOnDisk(cwd, path) ?? [])]
}
