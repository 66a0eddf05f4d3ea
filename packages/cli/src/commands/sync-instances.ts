import { selectTargets } from '@modbuild/config'
import {
  type Diagnostic,
  hardenIf,
  hasErrors,
  isInputError,
  toDiagnostic,
  usageError,
  withUsed,
} from '@modbuild/contract'
import { LockFile } from '@modbuild/core'
import { projectPath, readLocation } from '@modbuild/files'
import { profileOf } from '@modbuild/games'
import { editSource, parseGffName, readSource } from '@modbuild/gff'
import type { ExitCode, Invocation } from '../invocation.ts'
import { type OpenProject, openProject } from '../open-project.ts'
import { count } from '../reporters/pretty.ts'
import { compareArea, Findings } from '../sync/area-changes.ts'
import { Blueprints, notGff } from '../sync/blueprints.ts'
import { Choice, type ChoiceFlags } from '../sync/choice.ts'
import { changeLines, summaryLines, warnings } from '../sync/report.ts'
import { StagedFiles } from '../sync/staged-files.ts'
import { TargetView } from '../unpack/target-view.ts'

export async function syncInstances(
  invocation: Invocation,
  words: readonly string[],
  flags: ChoiceFlags & { readonly write?: boolean },
): Promise<ExitCode> {
  if (flags.write && !flags.fields) {
    const hint = 'Name them with --fields. "*" stands for all that a run without --write shows.'
    throw usageError('which-fields', '--write needs to be told which fields to copy.', hint)
  }
  const choice = new Choice(flags)
  const opened = await openProject(invocation)
  const { root, settings } = opened.options.project
  const { id, title } = profileOf(settings)
  if (!id.startsWith('nwn')) throw usageError('no-instances', `The areas of ${title} hold no copies of blueprints.`)

  const findings = new Findings()
  const staged = flags.write ? new StagedFiles(root) : undefined
  let diagnostics: Diagnostic[]
  try {
    diagnostics = await compareAll(opened, words, choice, findings, staged)
    if (!hasErrors(diagnostics))
      diagnostics.push(...choice.unmatched(), ...warnings(findings, choice.blueprints.isGiven))
    diagnostics = hardenIf(invocation.flags.strict, diagnostics)
    if (!hasErrors(diagnostics)) attempt(diagnostics, undefined, () => staged?.commit())
  } finally {
    staged?.discard()
  }

  const { changes, compared } = findings
  const written = staged?.written ?? []
  const backup = staged?.guard.backups.isUsed ? projectPath(root, staged.guard.backups.folder) : undefined
  const lines = [...changeLines(changes), ...summaryLines(findings)]
  if (written.length > 0) lines.push(`Wrote ${count(written.length, 'file')}. The old versions are in ${backup}.`)
  else if (flags.write && hasErrors(diagnostics)) lines.push('Nothing was written, because of the errors.')
  else if (changes.length > 0)
    lines.push(`Nothing was written. To write, add ${flags.fields ? '' : '--fields and '}--write.`)
  invocation.reporter.answer({ compared, changes, written, backup }, lines, diagnostics)
  return hasErrors(diagnostics) ? 1 : 0
}

/** An area that several targets share goes by the blueprints of the first. */
async function compareAll(
  { loaded, options }: OpenProject,
  words: readonly string[],
  choice: Choice,
  findings: Findings,
  staged: StagedFiles | undefined,
): Promise<Diagnostic[]> {
  const { project } = options
  const { numbering } = await LockFile.open(project.root)
  const diagnostics: Diagnostic[] = []
  const seen = new Set<string>()
  for (const target of withUsed(project, selectTargets(loaded, words).targets)) {
    const { scope } = new TargetView(options, target.name)
    const blueprints = new Blueprints(
      scope,
      numbering,
      choice.blueprints.isGiven,
      loaded.nasher?.settings.truncateFloats,
    )
    for (const name of scope.list('git')) {
      const [path] = scope.sourcesOf(name)
      if (seen.has(path) || !choice.areas.admits(name)) continue
      seen.add(path)
      const form = parseGffName(path)?.form
      if (!form) {
        diagnostics.push(notGff(path))
        continue
      }
      attempt(diagnostics, path, (): void => {
        const source = { form, options: blueprints.options, resolve: blueprints.resolve, names: blueprints.names }
        const bytes = readLocation(scope.locate(path), path)
        const gff = readSource(bytes, source)
        const edits = compareArea(path, gff.root, blueprints, choice, findings)
        if (edits.length > 0) staged?.add(path, bytes, editSource(bytes, gff, edits, source))
      })
    }
    diagnostics.push(...blueprints.diagnostics)
  }
  return diagnostics
}

function attempt(diagnostics: Diagnostic[], file: string | undefined, work: () => void): void {
  try {
    work()
  } catch (error) {
    if (!isInputError(error)) throw error
    diagnostics.push(toDiagnostic(error, file))
  }
}
