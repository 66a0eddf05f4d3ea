import { posix } from 'node:path'
import type { Diagnostic } from '@modbuild/contract'
import type { Outcome, Status } from './job.ts'

export interface UnpackResult {
  /** What the paths count from. */
  readonly root: string
  readonly outcomes: readonly Outcome[]
  readonly removed: readonly string[]
  readonly passedOver: readonly string[]
  /** The resources that need no source, because the game has the same. */
  readonly sameAsGame: readonly string[]
  /** The folder with the old versions of the sources that were replaced or deleted. */
  readonly backup?: string
  readonly diagnostics: readonly Diagnostic[]
  readonly dryRun: boolean
}

const TAKE_THEIRS = "To take the archive's version, delete this file and unpack again; --force does so for every file."

const EXPLANATIONS: Partial<Record<Status, Diagnostic>> = {
  conflict: {
    severity: 'error',
    code: 'unpack/conflict',
    message: 'Conflict: both this source and the archive have changed since the last build. The source is kept.',
    hint: `${TAKE_THEIRS} To compare the two, unpack --to another folder.`,
  },
  stale: {
    severity: 'error',
    code: 'unpack/conflict',
    message:
      "Conflict: the archive's version lacks a change to this source. The toolset may have opened an older build. The source is kept.",
    hint: `${TAKE_THEIRS} To compare the two, unpack --to another folder.`,
  },
  deleted: {
    severity: 'warning',
    code: 'unpack/source-deleted',
    message: 'This source is not brought back: it was deleted after the build that the archive comes from.',
    hint: 'To have it back, restore it with git, or unpack --to another folder and copy it from there.',
  },
  unknown: {
    severity: 'error',
    code: 'unpack/conflict',
    message:
      'Conflict: this source differs from the archive, and no build is on record to say which changed. It is kept.',
    hint: `${TAKE_THEIRS} If your sources are committed, git diff will then show what changed.`,
  },
  ahead: {
    severity: 'warning',
    code: 'unpack/source-newer',
    message: 'This source is kept: it has been edited, and the archive holds an older version.',
    hint: TAKE_THEIRS,
  },
  omitted: {
    severity: 'warning',
    code: 'unpack/omitted',
    message: 'The archive has another version of this. The source is kept, because builds leave it out of the archive.',
    hint: "To take the archive's version, delete this file and unpack again.",
  },
  derived: {
    severity: 'warning',
    code: 'unpack/derived',
    message:
      'The archive has another version of this. The source is kept: it has names, patches or a form that would be lost.',
    hint: "Unpack --to another folder, and carry the archive's changes over by hand.",
  },
}

export function explainOutcome({ status, path, diagnostic }: Outcome): Diagnostic[] {
  const explanation = EXPLANATIONS[status]
  return [...(diagnostic ? [diagnostic] : []), ...(explanation ? [{ ...explanation, file: path }] : [])]
}

function some(paths: readonly string[]): string {
  return paths.slice(0, 3).join(', ') + (paths.length > 3 ? ` and ${paths.length - 3} more` : '')
}

/** New files that no glob of the target matches: one message for each folder. */
export function explainStrays(strays: readonly Outcome[]): Diagnostic[] {
  return [...new Set(strays.map(({ path }) => posix.dirname(path)))].map((folder): Diagnostic => {
    const paths = strays.map(({ path }) => path).filter((path) => posix.dirname(path) === folder)
    const message = `Unpacked, but not among the target's sources, and so left out of the next build: ${some(paths)}.`
    const hint = 'Add a glob for them to the config, or move them.'
    return { severity: 'warning', code: 'unpack/not-a-source', message, hint, file: paths[0] }
  })
}

export function explainMissing(sources: readonly { readonly path: string }[]): Diagnostic[] {
  if (sources.length === 0) return []
  const message = `The archive lacks these sources, which are kept: ${some(sources.map(({ path }) => path))}.`
  return [{ severity: 'info', code: 'unpack/not-in-archive', message, hint: '--prune deletes them.' }]
}
