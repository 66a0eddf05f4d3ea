// The work of git's merge driver.
import { dirname, resolve } from 'node:path'
import {
  type ComparedFile,
  type Diagnostic,
  fileNameOf,
  isInputError,
  LOCK_FILE,
  type MergeConflict,
  type MergeContext,
  type MergedFile,
  throwIfError,
  toDiagnostic,
  usageError,
  type Versions,
} from '@modbuild/contract'
import { explainSystemError, replaceFile, statOf } from '@modbuild/files'
import { parseGffName } from '@modbuild/gff'
import type { Setup } from '@modbuild/workspace'
import { compared, contextOf, openReading, type Reading } from '../diff/reading.ts'
import { oneLine } from '../diff/report.ts'
import { versionAt } from '../diff/versions.ts'
import { mergeByLines } from './by-lines.ts'
import { versionsBeside } from './commits.ts'
import { conflictDiagnostics } from './conflicts.ts'
import { keepCommentsInStep } from './waiting-comments.ts'

type Files = Versions<ComparedFile>

export interface MergeReport extends MergedFile {
  /** These say what was done beyond the two sides' changes, or why the file was merged only by lines. */
  readonly notes: readonly Diagnostic[]
}

async function mergeByMeaning(reading: Reading, files: Files, context: MergeContext): Promise<MergeReport | undefined> {
  const name = fileNameOf(files[1].path)
  if (name === LOCK_FILE)
    return { conflicts: [], ...(await import('./lock.ts')).mergeLockFile(reading.setup.root, files) }
  for (const format of reading.formats) {
    const merger = await format.merger?.(name)
    if (merger) return { notes: [], ...(await merger(files, context)) }
  }
  return undefined
}

/** Each of the files has the path that the result will have. */
export async function mergeVersions(
  reading: Reading,
  files: Files,
  versionsOf?: MergeContext['versionsOf'],
): Promise<MergeReport> {
  const { root } = reading.setup
  const [{ bytes: base }, { bytes: ours, path }, { bytes: theirs }] = files
  if (base.equals(ours)) return { bytes: theirs, conflicts: [], notes: [] }
  // Two equal comment files may still be about different objects.
  const isComments = parseGffName(path)?.extension === 'gic'
  if (base.equals(theirs) || (ours.equals(theirs) && !isComments)) return { bytes: ours, conflicts: [], notes: [] }
  const context: MergeContext = {
    ...contextOf(reading, resolve(root, path), throwIfError),
    versionsOf,
    mergeLines: (texts: Versions<Buffer>): Buffer => mergeByLines(root, texts, '--union').bytes,
  }
  const byLines = (): MergedFile => mergeByLines(root, [base, ours, theirs])
  try {
    return (await mergeByMeaning(reading, files, context)) ?? { ...byLines(), notes: [] }
  } catch (error) {
    if (!isInputError(error)) throw error
    if (error.code === 'merge/released-twice') return { ...byLines(), notes: [{ ...toDiagnostic(error), file: path }] }
    const cause =
      error.message.replace(/\.$/, '') + (error.line === undefined ? '' : ` (line ${error.line} of one version)`)
    const message = `This file is left to git's merge by lines, because it was not understood. ${oneLine(cause)}.`
    const hint = 'Run "modbuild check" on the result.'
    return { ...byLines(), notes: [{ severity: 'warning', code: 'merge/by-lines', message, hint, file: path }] }
  }
}

/** Puts the result in place of our file, all at once. `name` is the file's path in the repository. */
export async function merge(
  setup: Setup,
  paths: Versions<string>,
  { name = paths[1], encoding }: { readonly name?: string; readonly encoding?: string },
): Promise<{ conflicts: readonly MergeConflict[]; diagnostics: Diagnostic[] }> {
  const [path, ourFile, theirFile] = [
    name.replaceAll('\\', '/'),
    resolve(setup.root, paths[1]),
    resolve(setup.root, paths[2]),
  ]
  const [base, ours, theirs] = paths.map((given: string): ComparedFile => {
    const file = resolve(setup.root, given)
    if (!statOf(file)?.isFile()) throw usageError('no-file', `There is no file "${given}".`)
    return compared(versionAt(path, { path: file }))
  })
  const reading = await openReading(setup, encoding, dirname(resolve(setup.root, path)))
  const versionsOf = (resource: string): Files | undefined =>
    versionsBeside(setup.root, [base, ours, theirs], theirFile, resource)
  const { bytes, conflicts, notes } = await mergeVersions(reading, [base, ours, theirs], versionsOf)
  keepCommentsInStep(reading, [base, ours, theirs], versionsOf)
  try {
    if (!bytes.equals(ours.bytes)) replaceFile(ourFile, bytes)
  } catch (error) {
    throw explainSystemError(error, 'write', paths[1])
  }
  return { conflicts, diagnostics: [...reading.diagnostics, ...notes, ...conflictDiagnostics(path, conflicts)] }
}
