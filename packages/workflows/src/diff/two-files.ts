// Compares two files that the user has named. A fault in either is an error here, with its place.
import { basename, resolve } from 'node:path'
import { compareFiles, remarkOf, remarksOn } from '@modbuild/changes'
import {
  type Change,
  type Diagnostic,
  fileNameOf,
  hardenIf,
  hasErrors,
  isInputError,
  type Remark,
  toDiagnostic,
  usageError,
} from '@modbuild/contract'
import { projectPath, type Replacement } from '@modbuild/files'
import { writeOutput } from '../convert/convert.ts'
import type { InputFile } from '../input-file.ts'
import { guardOutputs } from '../output-guard.ts'
import { compared, contextOf, type Reading, readerFor } from './reading.ts'
import { type DiffReport, type FileDifference, shownChange } from './report.ts'
import type { Version } from './versions.ts'

export interface NamedFile {
  readonly input: InputFile
  readonly version: Version
}

/** With `patch`, it writes the changes to that path. It then lists every one of them, since the patch has them all. */
export async function diffTwoFiles(reading: Reading, named: readonly NamedFile[], patch?: string): Promise<DiffReport> {
  const { setup } = reading
  const inputs = named.map(({ input }: NamedFile): InputFile => input)
  const [base, edited] = named.map(({ version }: NamedFile): Version => version)
  const outPath = patch === undefined ? undefined : resolve(setup.root, patch)
  const inputPaths = inputs.map(({ path }: InputFile): string => path)
  const guard = outPath === undefined ? undefined : await guardOutputs(setup, [outPath], inputPaths)
  if (outPath !== undefined) guard?.check(outPath)
  const reader = await readerFor(reading, base.path, edited.path)
  if (!reader || (guard && !reader.comparer)) {
    const hint =
      'diff takes two whole files of one format: GFF, 2DA, GDA, TLK, SSF, xtbl or le_strings. Their names say which.'
    const message = `There is no way to compare ${fileNameOf(base.path)} with ${fileNameOf(edited.path)}.`
    throw usageError('no-comparison', message, hint)
  }
  const { wording, comparer } = reader
  const report = (finding: Diagnostic): void => {
    const input = inputs.find(({ shown }: InputFile): boolean => shown === finding.file)
    if (input) input.report({ ...finding, file: input.path })
    else inputs[1].diagnostics.push(finding)
  }
  const judged = (): Diagnostic[] =>
    hardenIf(setup.strict, [...reading.diagnostics, ...inputs.flatMap(({ diagnostics }) => diagnostics)])
  const filesOf = (remarks: readonly Remark[]): FileDifference[] => {
    const changes = remarks.map((remark: Remark) => shownChange(edited.path, wording.title, remark))
    return changes.length > 0 ? [{ file: edited.path, change: 'changed', title: wording.title, changes }] : []
  }
  try {
    const context = contextOf(reading, resolve(setup.root, inputs[0].path), report)
    const files = [compared(base), compared(edited)] as const
    if (outPath === undefined || !guard || !comparer) {
      const [old, now] = await reader.read(files, context)
      if (hasErrors(judged())) return { diagnostics: judged() }
      return { files: filesOf(remarksOn(wording, comparer ?? {}, old, now)), diagnostics: judged() }
    }
    const difference = await compareFiles(comparer, files, context)
    if (hasErrors(judged())) return { diagnostics: judged() }
    const file = projectPath(setup.root, outPath)
    const bytes = await difference.patch(file)
    await writeOutput(outPath, file, (output: Replacement): void => {
      output.write(bytes)
      guard.commit(output)
    })
    if (!comparer.patches?.hasName(basename(outPath).toLowerCase())) {
      const message = `A build takes this for a patch only under a name such as ${comparer.patches?.example}.`
      report({ severity: 'info', code: 'diff/patch-name', message, file })
    }
    const tell = (change: Change): Remark =>
      remarkOf(change, wording.name(change.path, difference.base), difference.showPath(change.path))
    const diagnostics = [...judged(), ...guard.diagnostics()]
    return { files: filesOf(difference.changes.map(tell)), diagnostics, outputs: [file] }
  } catch (error) {
    if (!isInputError(error)) throw error
    report(toDiagnostic(error))
    return { diagnostics: judged() }
  }
}
