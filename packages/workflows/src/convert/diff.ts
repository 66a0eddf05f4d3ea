import { basename, resolve } from 'node:path'
import { compareFiles, type Difference, showChange, showTree } from '@modbuild/changes'
import {
  type Change,
  type ComparedFile,
  type Comparer,
  type Diagnostic,
  type Format,
  hardenIf,
  hasErrors,
  InputError,
  isInputError,
  toDiagnostic,
  usageError,
} from '@modbuild/contract'
import { projectPath, type Replacement, statOf } from '@modbuild/files'
import { formatsOf, type Setup } from '@modbuild/workspace'
import { type FilesReport, InputFile } from '../input-file.ts'
import { guardOutputs } from '../output-guard.ts'
import { ownPlugins } from '../plugin-input.ts'
import { contextFor, writeOutput } from './convert.ts'

/** Both files and their trees must fit in memory together. The largest real ones have about a third of this. */
const SIZE_LIMIT = 100 * 1024 * 1024

export interface DiffOptions {
  readonly encoding?: string
  /** The changes are written to this path as a patch source. */
  readonly patch?: string
}

/** One change as it is reported. */
export interface ShownChange {
  readonly op: Change['op']
  readonly path: string
  readonly from?: string
  readonly to?: string
  /** This says all of the change in one line. */
  readonly text: string
}

export interface DiffReport extends FilesReport {
  /** There are none if the files could not be compared. */
  readonly changes?: readonly ShownChange[]
}

/** Compares two files of one format, each in any of its forms. */
export async function diff(setup: Setup, base: string, edited: string, options: DiffOptions): Promise<DiffReport> {
  const inputs = [base, edited].map((path: string): InputFile => new InputFile(setup, path))
  const outPath = options.patch === undefined ? undefined : resolve(setup.root, options.patch)
  const guard =
    outPath === undefined
      ? undefined
      : await guardOutputs(
          setup,
          [outPath],
          inputs.map(({ path }) => path),
        )
  if (outPath !== undefined) guard?.check(outPath)
  const comparer = await comparerFor(setup, inputs)
  const report = (finding: Diagnostic): void => {
    const input = inputs.find(({ shown }: InputFile): boolean => shown === finding.file)
    if (input) input.report({ ...finding, file: input.path })
    else inputs[1].diagnostics.push(finding)
  }
  const judged = (): Diagnostic[] =>
    hardenIf(
      setup.strict,
      inputs.flatMap(({ diagnostics }) => diagnostics),
    )
  try {
    const context = { ...contextFor(setup, inputs[0], options), warn: report }
    const difference = await compareFiles(comparer, [compared(inputs[0]), compared(inputs[1])], context)
    if (hasErrors(judged())) return { diagnostics: judged() }
    const changes = difference.changes.map((change: Change): ShownChange => shown(change, difference))
    if (outPath === undefined || !guard) return { changes, diagnostics: judged() }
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
    return { changes, diagnostics: [...judged(), ...guard.diagnostics()], outputs: [file] }
  } catch (error) {
    if (!isInputError(error)) throw error
    report(toDiagnostic(error))
    return { diagnostics: judged() }
  }
}

async function comparerFor(setup: Setup, inputs: readonly InputFile[]): Promise<Comparer> {
  const [base, edited] = inputs.map(({ path }: InputFile): string => basename(path).toLowerCase())
  const formats = formatsOf(await ownPlugins(setup, inputs[0]))
  // One name may say no format, as `goblin.old` does. But it must not say another.
  const owners: Format[][] = []
  for (const name of [base, edited]) {
    const comparers = await Promise.all(formats.map((format: Format) => format.comparer?.(name, name)))
    owners.push(formats.filter((_: Format, index: number) => comparers[index]))
  }
  for (const format of formats.filter((each) => owners.every((list) => list.length === 0 || list.includes(each)))) {
    const comparer = await format.comparer?.(base, edited)
    if (comparer) return comparer
  }
  const hint =
    'diff takes two whole files of one format: GFF, 2DA, GDA, TLK, SSF, xtbl or le_strings. Their names say which.'
  throw usageError('no-comparison', `There is no way to compare ${base} with ${edited}.`, hint)
}

function compared(input: InputFile): ComparedFile {
  if ((statOf(input.path)?.size ?? 0) <= SIZE_LIMIT) return { path: input.shown, bytes: input.bytes }
  throw new InputError('diff/too-large', 'The file has over 100 MB, which is too much to compare', {
    file: input.shown,
  })
}

function shown(change: Change, { showPath }: Difference): ShownChange {
  const [from, to] = [change.old, change.value].map((tree) => tree && (tree.value || showTree(tree)))
  return { op: change.op, path: showPath(change.path), from, to, text: showChange(change, showPath) }
}
