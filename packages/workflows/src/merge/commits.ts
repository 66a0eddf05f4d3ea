// Git gives a driver three files, and does not say which commits they come from. This finds those commits.
import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { posix, resolve } from 'node:path'
import { type ComparedFile, fileNameOf, type Versions } from '@modbuild/contract'
import { statOf } from '@modbuild/files'
import { parseGffName } from '@modbuild/gff'
import { askGit } from '../release/git.ts'

/** Only this many commits that have added one version of a file are looked at. */
const CANDIDATE_LIMIT = 20

export function gitLines(cwd: string, ...args: string[]): string[] {
  return (askGit(cwd, args).text ?? '').split('\n').filter(Boolean)
}

/** Gives the absolute path of a file in git's own folder. */
export function gitPath(cwd: string, name: string): string | undefined {
  const { text } = askGit(cwd, ['rev-parse', '--git-path', name])
  return text && resolve(cwd, text)
}

/** Gives the content of each `COMMIT:PATH`, or nothing where there is no such file. */
export function readBlobs(cwd: string, names: readonly string[]): (Buffer | undefined)[] {
  const input = names.map((name: string): string => `${name}\n`).join('')
  const { stdout } = spawnSync('git', ['cat-file', '--batch'], { cwd, input, maxBuffer: 1 << 30 })
  let at = 0
  return names.map((): Buffer | undefined => {
    const end = stdout?.indexOf(0x0a, at) ?? -1
    if (end < 0) return undefined
    const [, type, size] = /^[\da-f]+ (\w+) (\d+)$/.exec(stdout.toString('latin1', at, end)) ?? []
    at = end + 1 + (size ? Number(size) + 1 : 0)
    return type === 'blob' ? stdout.subarray(end + 1, at - 1) : undefined
  })
}

/** `git merge` names their commit in a variable, and `git rebase` in a file. Any other is found by its version of the file. */
function* theirCommits(cwd: string, path: string, theirFile: string): Generator<string[]> {
  yield Object.keys(process.env).flatMap((name: string) => /^GITHEAD_([\da-f]+)$/i.exec(name)?.[1] ?? [])
  const done = gitPath(cwd, 'rebase-merge/done')
  if (done === undefined) return
  if (statOf(done))
    yield /^\w+ ([\da-f]+)[^\n]*\n*$/.exec(readFileSync(done, 'utf8').trimEnd().split('\n').at(-1) ?? '')?.slice(1) ??
      []
  const [id] = gitLines(cwd, 'hash-object', '--no-filters', '--', theirFile)
  const search = ['--all', '--reflog', '--format=%H', `--max-count=${CANDIDATE_LIMIT}`, `--find-object=${id}`]
  yield gitLines(cwd, 'log', ...search, '--', `:(literal)${path}`)
}

/** Of several sources of one resource, the one that shares most of its path with `path` is meant. */
function nearest(paths: readonly string[], path: string): string | undefined {
  const shared = (other: string): number =>
    [...posix.dirname(other), '/'].findIndex((sign, at) => sign !== path[at]) >>> 0
  return paths.toSorted((a: string, b: string): number => shared(b) - shared(a))[0]
}

/** Gives the three versions of a GFF resource from the commits that `files` come from. It gives none if in doubt. */
export function versionsBeside(
  cwd: string,
  files: Versions<ComparedFile>,
  theirFile: string,
  resource: string,
): Versions<ComparedFile> | undefined {
  const { path } = files[1]
  const listed = (askGit(cwd, ['ls-tree', '-r', '-z', '--name-only', 'HEAD']).text ?? '').split('\0')
  const isWanted = (each: string): boolean =>
    fileNameOf(each).startsWith(resource) && parseGffName(each)?.resource === resource
  const other = nearest(listed.filter(isWanted), path)
  if (other === undefined || /[\r\n]/.test(path + other)) return undefined
  const blobsOf = (commits: readonly string[], name: string): Buffer[] =>
    readBlobs(
      cwd,
      commits.map((commit: string): string => `${commit}:${name}`),
    ).map((bytes) => bytes ?? Buffer.alloc(0))
  const areEqual = (a: readonly Buffer[], b: readonly Buffer[]): boolean =>
    a.every((bytes, side) => bytes.equals(b[side]))
  const own = files.map(({ bytes }: ComparedFile): Buffer => bytes)
  for (const candidates of theirCommits(cwd, path, theirFile)) {
    const found = candidates.flatMap((theirs: string): Buffer[][] => {
      const isMerge = `GITHEAD_${theirs}` in process.env
      const bases = isMerge ? gitLines(cwd, 'merge-base', '--all', 'HEAD', theirs) : [`${theirs}^`]
      const commits = bases
        .map((base: string): string[] => [base, 'HEAD', theirs])
        .find((each) => areEqual(blobsOf(each, path), own))
      return commits ? [blobsOf(commits, other)] : []
    })
    if (found.length === 0) continue
    if (!found.every((each: Buffer[]): boolean => areEqual(each, found[0]))) return undefined
    const [base, ours, theirs] = found[0].map((bytes: Buffer): ComparedFile => ({ path: other, bytes }))
    return [base, ours, theirs]
  }
  return undefined
}
