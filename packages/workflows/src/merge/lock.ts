import { type ComparedFile, type Diagnostic, once, unlessFaulty, type Versions } from '@modbuild/contract'
import { type Firmness, mergeLock, type Renumbering, readLock } from '@modbuild/workspace'
import { gitLines, readBlobs } from './commits.ts'

/** A release takes its version from a tag, so a number that any tag has counts as released. */
function firmnessInGit(cwd: string, path: string): Firmness {
  const claimsIn = (...patterns: string[]): (() => Set<string>) =>
    once((): Set<string> => {
      const refs = gitLines(cwd, 'for-each-ref', '--format=%(refname)', ...patterns)
      const locks = readBlobs(
        cwd,
        refs.map((ref: string): string => `${ref}:${path}`),
      )
      const spaces = locks.flatMap((bytes) => (bytes && unlessFaulty(() => readLock(bytes, path))) ?? [])
      return new Set(spaces.flatMap(([space, entries]) => entries.map((entry) => JSON.stringify([space, ...entry]))))
    })
  const released = claimsIn('refs/tags')
  const shared = claimsIn(
    ...['HEAD', 'main', 'master'].map((name) => `refs/remotes/*/${name}`),
    'refs/heads/main',
    'refs/heads/master',
  )
  return (...claim) => {
    const key = JSON.stringify(claim)
    return released().has(key) ? 'released' : shared().has(key) ? 'shared' : undefined
  }
}

function explain({ space, name, from, to, holder }: Renumbering, file: string): Diagnostic {
  const cause =
    holder === undefined ? 'each side had given it a number' : `the other side had given ${from} to "${holder}"`
  return {
    severity: 'warning',
    code: 'merge/renumbered',
    message: `"${name}" in ${space} is renumbered from ${from} to ${to}, because ${cause}.`,
    hint: `Build again. A saved game or a script that has the number ${from} for "${name}" is now wrong.`,
    file,
  }
}

export function mergeLockFile(
  cwd: string,
  [base, ours, theirs]: Versions<ComparedFile>,
): { bytes: Buffer; notes: Diagnostic[] } {
  const { bytes, moves } = mergeLock([base.bytes, ours.bytes, theirs.bytes], firmnessInGit(cwd, ours.path))
  return { bytes, notes: moves.map((move: Renumbering): Diagnostic => explain(move, ours.path)) }
}
