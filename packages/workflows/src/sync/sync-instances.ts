import { type Diagnostic, hardenIf, hasErrors, unlessFaulty, usageError } from '@modbuild/contract'
import { projectPath, readLocation } from '@modbuild/files'
import { profileOf } from '@modbuild/games'
import { editSource, parseGffName, patchedResource, readSource } from '@modbuild/gff'
import { type Setup, type Workspace, withWorkspace } from '@modbuild/workspace'
import { AreaComparison, compareArea, warningsOf } from './area-changes.ts'
import { Blueprints, notGff } from './blueprints.ts'
import { Choice, type ChoiceFlags } from './choice.ts'
import { StagedFiles } from './staged-files.ts'

export interface SyncReport {
  readonly diagnostics: readonly Diagnostic[]
  readonly comparison: AreaComparison
  /** The project paths of the sources that were changed, and of the folder with their old versions. */
  readonly written: readonly string[]
  readonly backup?: string
}

/** Compares the objects that are placed in areas with their blueprints. With `write`, it updates them. */
export function syncInstances(
  setup: Setup,
  words: readonly string[],
  flags: ChoiceFlags & { readonly write?: boolean },
): Promise<SyncReport> {
  if (flags.write && !flags.fields) {
    const hint = 'Name them with --fields. "*" stands for all that a run without --write shows.'
    throw usageError('which-fields', '--write needs to be told which fields to copy.', hint)
  }
  const choice = new Choice(flags)
  return withWorkspace(setup, (workspace) => syncIn(workspace, words, choice, flags.write))
}

async function syncIn(
  workspace: Workspace,
  words: readonly string[],
  choice: Choice,
  writes?: boolean,
): Promise<SyncReport> {
  const { root, settings } = workspace.opened.project
  const { features, title } = profileOf(settings)
  if (!features.placedCopies) throw usageError('no-instances', `The areas of ${title} hold no copies of blueprints.`)

  const comparison = new AreaComparison()
  const staged = writes ? new StagedFiles(root) : undefined
  let diagnostics: Diagnostic[]
  try {
    diagnostics = await compareAll(workspace, words, choice, comparison, staged)
    if (!hasErrors(diagnostics))
      diagnostics.push(...choice.unmatched(), ...warningsOf(comparison, choice.blueprints.isGiven))
    diagnostics = hardenIf(workspace.setup.strict, diagnostics)
    if (!hasErrors(diagnostics)) attempt(diagnostics, undefined, () => staged?.commit())
  } finally {
    staged?.discard()
  }

  const backup = staged?.guard.backups.isUsed ? projectPath(root, staged.guard.backups.folder) : undefined
  return { diagnostics, comparison, written: staged?.written ?? [], backup }
}

/** An area that several targets share goes by the blueprints of the first. */
async function compareAll(
  workspace: Workspace,
  words: readonly string[],
  choice: Choice,
  comparison: AreaComparison,
  staged: StagedFiles | undefined,
): Promise<Diagnostic[]> {
  const diagnostics: Diagnostic[] = []
  const seen = new Set<string>()
  for (const target of workspace.targetsOf(words)) {
    const view = await workspace.view(target.name)
    const { scope } = view
    const blueprints = new Blueprints(
      view,
      choice.blueprints.isGiven,
      workspace.opened.config.preferences.truncateFloats,
    )
    await blueprints.prepare()
    for (const name of scope.list('git')) {
      const [path] = scope.sourcesOf(name)
      if (seen.has(path) || !choice.areas.admits(name)) continue
      seen.add(path)
      const form = parseGffName(path)?.form
      const patch = scope.sourcesOf(name).find(patchedResource)
      if (!form || patch !== undefined) {
        diagnostics.push(notGff(patch ?? path))
        continue
      }
      attempt(diagnostics, path, (): void => {
        const source = { form, options: blueprints.options, resolve: blueprints.resolve, names: blueprints.names }
        const bytes = readLocation(scope.locate(path), path)
        const gff = readSource(bytes, source)
        const edits = compareArea(path, gff.root, blueprints, choice, comparison)
        if (edits.length > 0) staged?.add(path, bytes, editSource(bytes, gff, edits, source))
      })
    }
    diagnostics.push(...blueprints.diagnostics)
  }
  return diagnostics
}

function attempt(diagnostics: Diagnostic[], file: string | undefined, work: () => void): void {
  unlessFaulty(work, (fault) => diagnostics.push({ ...fault, file: fault.file ?? file }))
}
