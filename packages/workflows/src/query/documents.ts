import { resolve } from 'node:path'
import {
  type Diagnostic,
  didYouMean,
  extensionOf,
  fileNameOf,
  isInputError,
  nameMatcher,
  type Settings,
  toDiagnostic,
  usageError,
} from '@modbuild/contract'
import { expandGlob, globOf, identityOf, projectPath, RecordingDisk, readLocation } from '@modbuild/files'
import { ALL_GFF_EXTENSIONS, gameProfile, kindOf } from '@modbuild/games'
import { fieldSchemaOf, type GffSettings, isPlainGff, parseGffName, textOptions } from '@modbuild/gff'
import { parseTableName, type TableSettings, tableOptions } from '@modbuild/twoda'
import { findConfig, type Setup, type Source, type TargetView, withWorkspace } from '@modbuild/workspace'
import { lookupOf } from '../convert/convert.ts'
import { lookupIn, sourceOptions } from '../lookups.ts'
import { lockedResolver } from '../named-numbers.ts'
import type { Document } from './document.ts'
import { GffDocument } from './gff-document.ts'
import { TableDocument } from './table-document.ts'
import { againstEditedParent, type Saved } from './variants.ts'

export interface OpenedSource {
  /** The path counts from the project's folder, or from the working folder if there is no project. */
  readonly file: string
  readonly bytes: Buffer
  readonly document: Document
  /** Says why it can only be read. */
  readonly readOnly?: string
  /** Opens the source of another resource of the same target, or else the file of that name in the same folder. */
  companion(resource: string): Promise<Opened | undefined>
  /** Gives the final content of a changed source whose text depends on other sources. */
  settle?(saved: Saved): Promise<Buffer>
}

type Opened = Omit<OpenedSource, 'companion'>

export interface Visit {
  readonly root: string
  readonly files: number
  readonly diagnostics: Diagnostic[]
}

interface Candidate {
  readonly file: string
  readonly resource: string
  readonly view?: TargetView
  /** It is only the build that can make GFF of this source. */
  readonly built?: Source
  readonly isLibrary?: boolean
}

const isTable = (name: string): boolean => parseTableName(name) !== undefined
const isGff = (name: string): boolean => isPlainGff(parseGffName(name)?.extension)

/** Opens the GFF sources and tables that the words choose, one at a time. A fault in one becomes a diagnostic. */
export async function visitDocuments(
  setup: Setup,
  words: readonly string[],
  visit: (source: OpenedSource) => void | Promise<void>,
  finish?: () => Promise<void>,
): Promise<Visit> {
  const run = async (root: string, views: readonly TargetView[], settings: Settings): Promise<Visit> => {
    const chosen = choose(setup, root, views, words)
    const diagnostics: Diagnostic[] = []
    for (const candidate of chosen) {
      try {
        const opened = await open({ ...setup, root }, candidate, settings, diagnostics)
        const companion = async (resource: string): Promise<Opened | undefined> => {
          const { view, file: own } = candidate
          const file = view?.scope.sources.get(resource)?.path ?? own.replace(/[^/]*?\.\w+(?=(\.\w+)?$)/, resource)
          const exists = isGff(file) && kindOf(resolve(root, file)) === 'file'
          return exists ? open({ ...setup, root }, { file, resource, view }, settings, diagnostics) : undefined
        }
        if (opened) await visit({ ...opened, companion })
      } catch (error) {
        if (!isInputError(error)) throw error
        diagnostics.push(toDiagnostic(error, candidate.file))
      }
    }
    await finish?.()
    return { root, files: chosen.length, diagnostics }
  }
  if (words.length > 0 && findConfig(setup.root) === undefined) return run(setup.root, [], { game: setup.game })
  return withWorkspace(setup, async (workspace): Promise<Visit> => {
    const { project, config } = workspace.opened
    const views = await Promise.all(project.targets.map(({ name }) => workspace.view(name)))
    try {
      return await run(project.root, views, { ...project.settings, nasherDecimals: config.preferences.truncateFloats })
    } finally {
      for (const view of views) view.close()
    }
  })
}

/** A word is a type such as `utc`, a pattern for the names of resources, or the path of a file or a folder. */
function choose(setup: Setup, root: string, views: readonly TargetView[], words: readonly string[]): Candidate[] {
  const own = new Map<string, Candidate>()
  for (const view of views) {
    for (const source of [...view.scope.sources.values(), ...view.scope.duplicates]) {
      if (!isGff(source.name) && !isTable(source.name)) continue
      for (const file of source.gathered ?? [source.path]) {
        const built = isGff(file) || isTable(file) ? undefined : source
        if (!own.has(file)) own.set(file, { file, resource: source.name, view, built })
      }
    }
  }
  const all = [...own.values()]
  const atPath = (word: string): Candidate[] => {
    const path = resolve(setup.root, word)
    const pattern = globOf(root, path).replace(/\\([*?])/g, '$1')
    const glob = kindOf(path) === 'folder' ? `${pattern || '.'}/**` : pattern
    const files =
      kindOf(path) === 'file' ? [projectPath(root, path)] : expandGlob(root, glob, false, new RecordingDisk())
    const other = (file: string): Candidate | [] =>
      isGff(file) || isTable(file) ? { file, resource: fileNameOf(file), view: views[0] } : []
    // In a project, a folder stands for the sources in it, and not for outputs that lie among them.
    const sources = files.flatMap((file) => own.get(file) ?? [])
    return sources.length > 0 ? sources : files.flatMap(other)
  }
  const inLibrary = (word: string): Candidate[] =>
    views.slice(0, isGff(word) || isTable(word) ? undefined : 0).flatMap((view) => {
      const file = view.scope.find(word.toLowerCase(), '^used')
      return file === undefined ? [] : { file, resource: word.toLowerCase(), view, isLibrary: true }
    })
  const meant = (word: string): Candidate[] => {
    const isType = ALL_GFF_EXTENSIONS.has(word.toLowerCase()) || /^2da$/i.test(word)
    const isMatch = nameMatcher(isType ? [`*.${word}`] : [word || '\0', `${word}.*`])
    const named = all.filter(({ resource, file }) => isMatch(resource) || isMatch(fileNameOf(file)))
    const found = named.length > 0 ? named : atPath(isType && views.length === 0 ? `*.${word}*` : word)
    const [library] = found.length > 0 ? [] : inLibrary(word)
    if (library || found.length > 0) return library ? [library] : found
    const types = all.map(({ resource }) => extensionOf(resource).slice(1))
    const hint = didYouMean(word, [...types, ...all.map(({ resource }) => resource)])
    throw usageError('no-source', `No GFF source or table matches "${word}".`, hint)
  }
  const chosen = words.length === 0 ? all : words.flatMap(meant)
  const unique = new Map(chosen.map((each) => [identityOf(resolve(root, each.file)) ?? each.file, each]))
  return [...unique.values()]
}

async function open(
  setup: Setup,
  { file, resource, view, built, isLibrary }: Candidate,
  projectSettings: Settings,
  diagnostics: Diagnostic[],
): Promise<Opened | undefined> {
  const settings = { ...projectSettings, ...view?.scope.settings } as GffSettings & TableSettings
  const path = resolve(setup.root, file)
  const read = (): Buffer => readLocation(view?.scope.locate(file) ?? { path }, file)
  const readOnly = isLibrary ? 'it is not a part of the project' : undefined
  const name = parseTableName(isLibrary ? resource : file)
  if (name) {
    const [bytes, options] = [read(), tableOptions(name.resource, settings)]
    return { file, bytes, readOnly, document: await TableDocument.open({ path: file, bytes, name, options }) }
  }
  const source = { options: textOptions(settings), resolve: view && lockedResolver(view) }
  if (!built) {
    const hasSchema = gameProfile(settings.game).features.nwnRules
    const schema = hasSchema ? fieldSchemaOf(parseGffName(resource)?.extension ?? '') : undefined
    const [bytes, form] = [read(), parseGffName(file)?.form ?? 'binary']
    const options = await sourceOptions(view ? lookupIn(view) : lookupOf(setup, path), file, bytes, source.options)
    const own = { ...source, options, form }
    const settle =
      view && form === 'yaml' ? (saved: Saved) => againstEditedParent(view, { file, bytes }, own, saved) : undefined
    return { file, bytes, readOnly, settle, document: new GffDocument(bytes, own, schema) }
  }
  const made = await (view as TargetView).build(built)
  diagnostics.push(...made.diagnostics.filter(({ severity }) => severity === 'error'))
  if (!made.bytes || !isGff(resource)) return undefined
  const document = new GffDocument(made.bytes, { ...source, form: 'binary' })
  return { file, bytes: made.bytes, document, readOnly: 'it is a patch, or has a form of its own' }
}
