import { resolve } from 'node:path'
import { type Diagnostic, hardenIf, hasErrors, unlessFaulty } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { type GffForm, isPlainGff, parseGffName, patchedResource } from '@modbuild/gff'
import { parseTableName } from '@modbuild/twoda'
import { type Setup, type Workspace, withWorkspace } from '@modbuild/workspace'
import { fromFolder } from '../input-file.ts'
import { gapsIn, isScript, type ModFile, type ModSources, nameIn, withSources, wordPattern } from '../mod-sources.ts'
import { writeChanges } from '../source-changes.ts'
import { checkNewName } from './collisions.ts'
import { doubtCustoms, doubtJoined, doubtLeftovers } from './doubts.ts'
import { type Doubt, Draft, type RenamedFile } from './draft.ts'
import { renameInBlueprint } from './in-blueprints.ts'
import { configFilesOf, renameInConfig } from './in-config.ts'
import { renameInGff, renameInGffPatch } from './in-gff.ts'
import { renameInScripts } from './in-scripts.ts'
import { renameInTable } from './in-tables.ts'
import { renameInTranslations } from './in-translations.ts'
import { moveFiles } from './moves.ts'
import { type RenameKind, type RenameRequest, subjectOf } from './subject.ts'
import { renameSymbol } from './symbols.ts'

/** All that a rename would do. Its paths count from the project's folder. */
export interface RenamePlan {
  readonly kind: RenameKind
  readonly from: string
  readonly to: string
  readonly files: readonly RenamedFile[]
  readonly unsure: readonly Doubt[]
  /** If one of these is an error, the plan must not be carried out. */
  readonly diagnostics: readonly Diagnostic[]
}

export interface RenameReport extends RenamePlan {
  readonly root: string
  readonly written: readonly string[]
  readonly backup?: string
}

/** Shows a rename, or with `write` saves all of its files or none. */
export function rename(setup: Setup, request: RenameRequest & { readonly write?: boolean }): Promise<RenameReport> {
  return withWorkspace(setup, async (workspace): Promise<RenameReport> => {
    const { root } = workspace.opened.project
    const file = request.file === undefined ? undefined : projectPath(root, resolve(setup.root, request.file))
    const plan = await planRename(workspace, { ...request, from: nameIn(request.from, setup.root, true), file })
    const diagnostics = [...hardenIf(setup.strict, plan.diagnostics)]
    const write = (): string => writeChanges(root, plan.files)
    const backup =
      request.write && !hasErrors(diagnostics) ? unlessFaulty(write, (one) => diagnostics.push(one)) : undefined
    const written = backup === undefined ? [] : plan.files.map(({ file, movedTo = file }) => movedTo)
    return { ...plan, root, written, backup, diagnostics: fromFolder(setup.root, root, diagnostics) }
  })
}

/**
 * Works out a rename from the sources and the unsaved buffers, and writes nothing. It throws a `ConfigError` if the old
 * name is unknown or means several things, or if the new one is not allowed.
 */
export function planRename(workspace: Workspace, request: RenameRequest): Promise<RenamePlan> {
  return withSources(workspace, (mod) => planFrom(mod, request))
}

export async function planFrom(mod: ModSources, request: RenameRequest): Promise<RenamePlan> {
  const subject = await subjectOf(mod, request)
  const draft = new Draft(mod, subject)
  const mentioning = subject.isSymbol ? mod.scriptsMentioning(subject.from) : mod.mentioning(subject.from)
  if (subject.isSymbol) await renameSymbol(draft, request.file)
  else {
    await checkNewName(draft)
    moveFiles(draft)
    await renameInScripts(draft)
    await renameInData(draft, mentioning)
    await renameInTranslations(draft)
    await doubtCustoms(draft)
    doubtJoined(draft)
  }
  await renameInConfig(draft)
  const files = draft.files()
  const searched = mentioning.map(({ path }) => path).filter((path) => (gffFormOf(path) ?? 'yaml') === 'yaml')
  doubtLeftovers(draft, [...searched, ...configFilesOf(mod)], files)
  const { kind, from, to } = subject
  return { kind, from, to, files, unsure: draft.doubts(), diagnostics: [...draft.diagnostics(), ...gapsIn(mod)] }
}

function gffFormOf(path: string): GffForm | undefined {
  const name = parseGffName(path)
  return isPlainGff(name?.extension) ? name?.form : undefined
}

/** Changes all sources but scripts. */
async function renameInData(draft: Draft, mentioning: readonly ModFile[]): Promise<void> {
  const { mod, subject } = draft
  const known = await mod.factsOf(subject.from)
  // Scripts and GFF files are read below in any case, and their places are the dearest to find.
  const paths = [...mentioning.map(({ path }) => path), ...known.uses.flatMap(({ file }) => file ?? [])]
  const needsPlaces = paths.some((path) => !isScript(path) && !gffFormOf(path))
  const { definitions, uses } = needsPlaces ? await mod.placesOf(subject.from) : known
  const facts = [...(subject.isResource ? [] : definitions), ...uses].flatMap((fact) => {
    const file = isScript(fact.file ?? '') ? undefined : mod.files.get(fact.file ?? '')
    if (file && !subject.is(fact)) draft.others.push(fact)
    return file && subject.is(fact) ? { fact, file } : []
  })
  const moved = [...draft.moves.keys()].flatMap((path) => (gffFormOf(path) === 'yaml' && mod.files.get(path)) || [])
  for (const file of new Set([...mentioning, ...moved, ...facts.map((one) => one.file)])) {
    const [form, table] = [gffFormOf(file.path), parseTableName(file.path)]
    await draft.inFile(file.path, async (): Promise<void> => {
      if (form === 'yaml') renameInBlueprint(draft, file)
      else if (form) renameInGff(draft, file, form)
      else if (table) await renameInTable(draft, file, table)
      else if (patchedResource(file.path)) renameInGffPatch(draft, file)
    })
  }
  for (const { fact, file } of facts) {
    const { path, resource, scopes } = file
    const isPatch = patchedResource(path) !== undefined || parseTableName(path)?.isPatch
    // A build can add to these two what their sources do not have.
    if (gffFormOf(path) || (isPatch ? /\.(ifo|itp)$/.test(resource) : parseTableName(path))) continue
    if (isPatch) {
      const message = `${resource} has the name in a place that no source of the project spells out.`
      if (!scopes[0].sourcesOf(resource).some((one) => draft.changes(one)))
        draft.refuse(fact, message, 'Set it in the patch first.')
    } else {
      await draft.inFile(path, (): void => {
        if (!fact.length || !draft.replaceAt(fact, wordPattern(subject.from)))
          draft.refuse(fact, 'The exact place of the name in this file is not known.')
      })
    }
  }
}
