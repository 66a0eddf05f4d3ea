import { existsSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import { fileNameOf, isInputError, nameMatcher, toDiagnostic, usageError } from '@modbuild/contract'
import { findGitRoot, pathMatcher } from '@modbuild/files'
import { kindOf } from '@modbuild/games'
import { getEncoding } from '@modbuild/io'
import type { Setup } from '@modbuild/workspace'
import { InputFile } from '../input-file.ts'
import { compared, openReading, type Reading } from './reading.ts'
import type { DiffReport, FileDifference } from './report.ts'
import { changedVersions, commitOf, rangeOf, versionInRevision, versionsInCommit } from './revisions.ts'
import { isArchiveName, tellArchives, tellFiles, versionsInArchive } from './tell-files.ts'
import { diffTwoFiles, type NamedFile } from './two-files.ts'
import { type Version, versionAt, versionsInFolder } from './versions.ts'

export interface DiffOptions {
  readonly encoding?: string
  /** The changes are written to this path as a patch source. */
  readonly patch?: string
  /** Only the files that match one of these globs, names or folders are compared. */
  readonly only?: readonly string[]
}

/** What one argument names. A file in a revision has no `path`. */
type Side =
  | { readonly kind: 'file'; readonly file: NamedFile; readonly path?: string }
  | { readonly kind: 'folder'; readonly path: string }
  | { readonly kind: 'commit'; readonly commit: string }

/** A word is a path if there is such a file or folder, and otherwise a revision. */
function sideOf(setup: Setup, word: string): Side {
  const path = word === '' ? undefined : [resolve(setup.root, word), resolve(word)].find(existsSync)
  if (path !== undefined && kindOf(path) === 'folder') return { kind: 'folder', path }
  if (path !== undefined) {
    const input = new InputFile(setup, path)
    return { kind: 'file', path, file: { input, version: versionAt(input.shown, { path }) } }
  }
  const inside = versionInRevision(setup.root, word)
  if (!inside) return { kind: 'commit', commit: commitOf(setup.root, word) }
  const version = { ...inside, path: word.replace(':', ':/') }
  return { kind: 'file', file: { input: new InputFile(setup, version.path, compared(version).bytes), version } }
}

function sidesOf(setup: Setup, base: string | undefined, edited: string | undefined): Side[] {
  if (base !== undefined && edited !== undefined) return [sideOf(setup, base), sideOf(setup, edited)]
  const hint = 'Name two files, archives, folders or revisions, or one revision to compare with your files.'
  if (base === undefined && findGitRoot(setup.root) === undefined) {
    throw usageError(
      'bad-call',
      'This folder is not in a git repository, so it has no last commit to compare with.',
      hint,
    )
  }
  const range = base === undefined ? undefined : rangeOf(setup.root, base)
  if (range) return range.map((commit: string): Side => ({ kind: 'commit', commit }))
  const side = sideOf(setup, base ?? 'HEAD')
  if (side.kind === 'commit') return [side]
  throw usageError('bad-call', `There is nothing to compare "${base}" with.`, `${hint} --only chooses among those.`)
}

function versionsOf(reading: Reading, side: Side): Version[] {
  if (side.kind === 'commit') return versionsInCommit(reading.setup.root, side.commit)
  if (side.kind === 'folder') return versionsInFolder(side.path)
  if (side.path !== undefined && isArchiveName(reading, side.path)) return versionsInArchive(reading, side.path)
  const message = `${basename(side.file.input.shown)} can only be compared with another file.`
  throw usageError(
    'no-comparison',
    message,
    'REVISION:PATH names a file in a revision, as in HEAD:src/goblin.utc.json.',
  )
}

function wanted(root: string, globs: readonly string[] = []): (path: string) => boolean {
  const [isNamed, matchers] = [nameMatcher(globs), globs.map((glob: string) => pathMatcher(root, glob))]
  return (path: string): boolean =>
    globs.length === 0 || isNamed(fileNameOf(path)) || matchers.some((isMatch): boolean => isMatch(path))
}

async function tellSides(reading: Reading, [base, edited]: Side[], { only }: DiffOptions): Promise<FileDifference[]> {
  const { root } = reading.setup
  const isWanted = wanted(root, only)
  if (base.kind === 'commit' && (!edited || edited.kind === 'commit')) {
    return tellFiles(reading, ...changedVersions(root, base.commit, edited?.commit), { isWanted })
  }
  if (base.kind === 'file' && edited.kind === 'file' && !(base.path && edited.path)) {
    const members = await tellArchives(reading, { base: base.file.version, edited: edited.file.version }, '')
    return members.filter(({ file }: FileDifference): boolean => isWanted(file))
  }
  const isInArchive = base.kind === 'file' || edited.kind === 'file'
  return tellFiles(reading, versionsOf(reading, base), versionsOf(reading, edited), { isWanted, isInArchive })
}

/** Compares two files, archives, folders or revisions. Without `edited` it compares with the working tree. */
export async function diff(
  setup: Setup,
  base?: string,
  edited?: string,
  options: DiffOptions = {},
): Promise<DiffReport> {
  if (options.encoding !== undefined) getEncoding(options.encoding)
  const reading = await openReading(setup, options.encoding)
  try {
    const sides = sidesOf(setup, base, edited)
    const files = sides.flatMap((side: Side): NamedFile | [] => (side.kind === 'file' ? side.file : []))
    if (files.length === 2 && !files.every(({ version }: NamedFile): boolean => isArchiveName(reading, version.path))) {
      return await diffTwoFiles(reading, files, options.patch)
    }
    if (options.patch !== undefined) throw usageError('bad-call', 'A patch holds the changes between two single files.')
    return { files: await tellSides(reading, sides, options), diagnostics: reading.diagnostics }
  } catch (error) {
    if (!isInputError(error)) throw error
    return { diagnostics: [toDiagnostic(error)] }
  }
}
