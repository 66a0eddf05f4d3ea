import { posix, resolve } from 'node:path'
import { type Diagnostic, didYouMean, hardenIf, type Project, usageError } from '@modbuild/contract'
import { FileGuard, projectPath, readLocation } from '@modbuild/files'
import { CATALOG, inFile, kindOf, type Language, languagesOf, parseLanguage, profileOf } from '@modbuild/games'
import { isFuzzy, type PoEntry, type PoFile, readPo, updateEntries, writePo } from '@modbuild/translations'
import { type Setup, type TargetView, withWorkspace } from '@modbuild/workspace'
import { fromFolder } from '../input-file.ts'
import { guardOutputs } from '../output-guard.ts'
import { withLineEndsOf } from '../unpack/line-ends.ts'
import { literalFolder, sourceMatcher } from '../unpack/placement.ts'
import { type TargetText, textsOfTarget, withoutRepeats } from './texts.ts'

export interface TranslatedFile {
  readonly file: string
  readonly language?: string
  readonly texts: number
  readonly translated: number
  readonly stale: number
}

/** Paths count from the working folder. */
export interface TranslateReport {
  readonly files: readonly TranslatedFile[]
  readonly diagnostics: readonly Diagnostic[]
}

interface Catalog {
  readonly po: PoFile
  readonly bytes?: Buffer
  /** It gets the texts of these targets. */
  readonly views: TargetView[]
}

const FOLDER = 'translations'

function languageNamed(word: string, project: Project): Language {
  const [language, known] = [parseLanguage(word), languagesOf(profileOf(project.settings))]
  if (language && known.includes(language.name)) return language
  const hint = didYouMean(word, known) ?? `Its languages are ${known.join(', ')}.`
  throw usageError('bad-call', `The game has no language "${word}".`, hint)
}

/** A new file goes beside the target's other PO files, or else where one of its globs would find it. */
function pathFor({ scope }: TargetView, { code }: Language, root: string, taken: Iterable<string>): string | undefined {
  const folders = [
    ...scope.sourcesOf(CATALOG).map(posix.dirname),
    ...scope.target.sources.map(literalFolder).flatMap((folder) => [posix.join(folder, FOLDER), folder]),
  ]
  return [...taken, ...folders.map((folder) => posix.join(folder, `${code}.po`))].find(
    sourceMatcher(root, scope.target),
  )
}

class Catalogs extends Map<string, Catalog> {
  readonly diagnostics: Diagnostic[] = []
  readonly #project: Project

  constructor(project: Project) {
    super()
    this.#project = project
  }

  join(file: string, view: TargetView, language?: Language): void {
    const { root, settings } = this.#project
    const read = (): Catalog => {
      const path = resolve(root, file)
      if (kindOf(path) !== 'file') return { po: { entries: [], language }, views: [] }
      const bytes = readLocation({ path }, file)
      return { po: inFile(file, () => readPo(bytes, file, profileOf(settings))), bytes, views: [] }
    }
    const catalog = this.get(file) ?? read()
    this.set(file, catalog)
    catalog.views.push(view)
  }

  addLanguage(language: Language, view: TargetView): void {
    const same = [...this].filter(([, { po }]) => po.language?.code === language.code)
    if (same.some(([, { views }]) => views.includes(view))) return
    const path = pathFor(
      view,
      language,
      this.#project.root,
      same.map(([file]) => file),
    )
    const file = path ?? same[0]?.[0] ?? `${FOLDER}/${language.code}.po`
    this.join(file, view, language)
    if (path !== undefined) return
    const message = `The target "${view.scope.target.name}" does not have this file among its sources`
    this.diagnostics.push({ severity: 'warning', code: 'po/not-built', message, hint: 'Add it in the config.', file })
  }
}

function summaryOf(file: string, { entries, language }: PoFile): TranslatedFile {
  const current = entries.filter(({ isObsolete }: PoEntry): boolean => !isObsolete)
  const done = current.filter(({ translation }: PoEntry): boolean => translation !== '')
  const stale = done.filter(isFuzzy).length
  return { file, language: language?.code, texts: current.length, translated: done.length - stale, stale }
}

function unbuiltTable(
  file: string,
  { language }: PoFile,
  texts: readonly TargetText[],
  { targets }: Project,
): Diagnostic[] {
  const table = texts.find(({ resource }: TargetText): boolean => resource.endsWith('.tlk'))?.resource
  const isBuilt = targets.some(({ settings }) => parseLanguage(String(settings.language))?.name === language?.name)
  if (table === undefined || isBuilt) return []
  const message = `A talk table holds one language, and no target builds ${table} in ${language?.name}`
  const hint = `Add a target with "language: ${language?.name}", and with the table and this file as its sources.`
  return [{ severity: 'info', code: 'po/not-built', message, hint, file }]
}

/** Brings all PO files up to date, and starts one for each new language. With `template`, it only writes that file. */
export function translate(setup: Setup, words: readonly string[], template?: string): Promise<TranslateReport> {
  return withWorkspace(setup, async (workspace): Promise<TranslateReport> => {
    const { project } = workspace.opened
    const languages = words.map((word: string): Language => languageNamed(word, project))
    const [catalogs, texts] = [new Catalogs(project), new Map<TargetView, TargetText[]>()]
    for (const { name } of project.targets) {
      const view = await workspace.view(name)
      texts.set(view, await textsOfTarget(view).finally((): void => view.close()))
      if (template === undefined) for (const file of view.scope.sourcesOf(CATALOG)) catalogs.join(file, view)
    }
    if (template !== undefined) return writeTemplate(setup, template, withoutRepeats([...texts.values()].flat()))
    for (const language of languages) {
      for (const [view, { length }] of texts) if (length > 0) catalogs.addLanguage(language, view)
    }
    if (catalogs.size === 0) {
      const hint = 'Name a language to start one, as in "modbuild translate german".'
      if (languages.length === 0) throw usageError('bad-call', 'The project has no PO file among its sources.', hint)
      throw usageError('bad-call', 'The project has no text to translate.')
    }
    const guard = new FileGuard({ root: project.root })
    const files = Array.from(catalogs, ([file, { po, bytes, views }]): TranslatedFile => {
      const own = withoutRepeats(views.flatMap((view: TargetView): TargetText[] => texts.get(view) ?? []))
      const updated = { ...po, entries: updateEntries(po.entries, own, po.language?.code) }
      const written = bytes ? withLineEndsOf(bytes, writePo(updated)) : writePo(updated)
      if (!bytes?.equals(written)) guard.writeSource(resolve(project.root, file), written)
      catalogs.diagnostics.push(...unbuiltTable(file, po, own, project))
      return summaryOf(projectPath(setup.root, resolve(project.root, file)), updated)
    })
    return { files, diagnostics: hardenIf(setup.strict, fromFolder(setup.root, project.root, catalogs.diagnostics)) }
  })
}

async function writeTemplate(setup: Setup, out: string, texts: readonly TargetText[]): Promise<TranslateReport> {
  if (!/\.pot$/i.test(out)) throw usageError('bad-call', 'The name of a template must end in ".pot".')
  const [path, po] = [resolve(setup.root, out), { entries: updateEntries([], texts) }]
  const guard = await guardOutputs(setup, [])
  guard.writeSource(path, writePo(po))
  return { files: [summaryOf(projectPath(setup.root, path), po)], diagnostics: [] }
}
