import { basename, isAbsolute, resolve } from 'node:path'
import {
  type Diagnostic,
  type Fact,
  fileNameOf,
  groupBy,
  isNamed,
  memoize,
  once,
  RESOURCE,
  type SourceFile,
  SourceText,
  stemOf,
  unlessFaulty,
} from '@modbuild/contract'
import { kindOf, profileOf } from '@modbuild/games'
import { isPlainGff, parseGffName } from '@modbuild/gff'
import { type NamedThing, namedThingsIn, OpenScript } from '@modbuild/nwscript/editor'
import type { BuiltProject, NamePlace, ProjectView, TargetScope, Workspace } from '@modbuild/workspace'

/** A source, or a script in a folder of includes. */
export interface ModFile {
  readonly path: string
  /** It stands for this resource. */
  readonly resource: string
  readonly scopes: readonly TargetScope[]
}

/** Models, textures and sounds can run to gigabytes, and name no script, blueprint or tag. */
const MAY_NAME = /\.(n[cs]s|2da|csv|tsv|xlsx|ya?ml|json|xml|jui|set|ini|txt|lua)$/i

/** This much text is kept from one search for the next. */
const MOST_KEPT = 128 * 1024 * 1024

export function isBinary(text: string): boolean {
  return text.slice(0, 100).includes('\0')
}

export function isScript(path: string): boolean {
  return /\.nss$/i.test(path)
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}

/** Matches a name as a whole word, in any letter case. */
export function wordPattern(name: string, after = ''): RegExp {
  return new RegExp(`(?<!\\w)${escapeRegExp(name)}(?!\\w)${after}`, 'gi')
}

/** Notes on why an answer may have gaps. */
export function gapsIn({ workspace, built }: Pick<ModSources, 'workspace' | 'built'>): Diagnostic[] {
  const { title, plugins, saintsRow } = profileOf(workspace.opened.project.settings)
  const gaps = [
    built.hasFailures && 'The project has errors, which may hide some places. "modbuild check" lists them.',
    !plugins.includes('nwn-checks') && !saintsRow && `Names in the GFF files and tables of ${title} are not listed.`,
  ]
  return gaps.flatMap((message) => (message ? { severity: 'info', code: 'refs/incomplete', message } : []))
}

/** The path of a source, as a shell completes it, stands for the name before its extensions. */
export function nameIn(word: string, cwd: string, keepsType = false): string {
  const isPath = /[/\\]|\..*\./.test(word) && kindOf(resolve(cwd, word)) === 'file'
  return isPath
    ? fileNameOf(basename(word))
        .split('.', keepsType ? 2 : 1)
        .join('.')
    : word
}

/** Answers a question from the project as it is now, with its unsaved buffers. */
export function withSources<Answer>(
  workspace: Workspace,
  question: (mod: ModSources) => Promise<Answer>,
): Promise<Answer> {
  return workspace.ask(async (built) => question(new ModSources(workspace, built, await workspace.projectView())))
}

/** The sources of a checked project, for the commands that look for one name in all of them. */
export class ModSources {
  readonly workspace: Workspace
  readonly built: BuiltProject
  readonly view: ProjectView
  readonly files: Map<string, ModFile> = new Map()
  readonly #loweredTexts = new Map<string, string>()
  #room = MOST_KEPT

  constructor(workspace: Workspace, built: BuiltProject, view: ProjectView) {
    this.workspace = workspace
    this.built = built
    this.view = view
    for (const { target, sources, includes, generated } of built.sources) {
      const scope = view.scopes.get(target)
      if (scope) scope.generated = new Map(generated)
      // Includes from outside the project belong to somebody else.
      const own = includes.filter((path) => isScript(path) && !path.startsWith('../') && !isAbsolute(path))
      for (const path of [...sources, ...own]) {
        const scopes = view.scopesOf(path)
        if (scopes.length > 0) this.files.set(path, { path, resource: view.registry.claim(path).name, scopes })
      }
    }
  }

  /** Reads any file of the project. It throws if that cannot be done. */
  readonly bytesOf: (path: string) => Buffer = memoize((path: string) => this.#read(path).bytes)

  readonly textOf: (path: string) => SourceText = memoize((path: string) => SourceText.of(this.bytesOf(path)))

  #read(path: string): SourceFile {
    const [scope] = [...this.view.scopesOf(path), ...this.view.scopes.values()]
    return this.view.files.open(scope.locate(path), path)
  }

  readonly #searched = once((): ModFile[] =>
    [...this.files.values()].filter(
      ({ path, resource }) =>
        isPlainGff(parseGffName(resource)?.extension) || MAY_NAME.test(path) || MAY_NAME.test(resource),
    ),
  )

  /** Gives a file in lower case, with each byte as one character unless it is UTF-16. */
  #lowered(path: string): string {
    const known = this.#loweredTexts.get(path)
    if (known !== undefined) return known
    const { bytes } = this.#read(path)
    const text = (bytes[0] >= 0xfe ? SourceText.of(bytes).text : bytes.toString('latin1')).toLowerCase()
    this.#room -= text.length
    if (this.#room > 0) this.#loweredTexts.set(path, text)
    return text
  }

  /** The files in which a search of the text finds the name, and those that cannot be searched so. */
  readonly mentioning = memoize((name: string): ModFile[] => this.#search(this.#searched(), name))

  readonly scriptsMentioning = memoize((name: string): ModFile[] => this.#search(this.scriptFiles(), name))

  #search(files: readonly ModFile[], name: string): ModFile[] {
    // Each form has its own way to spell other characters.
    const words = name.toLowerCase().match(/\w+/g) ?? []
    const plain = words.reduce((most, word) => (word.length > most.length ? word : most), '')
    const whole = plain.length === name.length ? wordPattern(name) : undefined
    return files.filter(({ path }) => {
      if (/\.xlsx$/i.test(path)) return true
      const text = this.#lowered(path)
      return text.includes(plain) && (!whole || isBinary(text) || text.search(whole) >= 0)
    })
  }

  readonly definitions = once((): Fact[] => this.built.definitions())

  readonly #factsByWord = once(async () => {
    const wordOf = ({ kind, name }: Fact): string => (kind === RESOURCE ? stemOf(name) : name).toLowerCase()
    const uses = (await this.built.targets()).flatMap((target) => target.uses)
    return { definitions: groupBy(this.definitions(), wordOf), uses: groupBy(uses, wordOf) }
  })

  /** Which files define and use a name, of any kind. Most have no line, which would take a parse of each. */
  async factsOf(name: string): Promise<{ definitions: readonly Fact[]; uses: readonly Fact[] }> {
    const { definitions, uses } = await this.#factsByWord()
    return { definitions: definitions.get(name.toLowerCase()) ?? [], uses: uses.get(name.toLowerCase()) ?? [] }
  }

  /** Gives every place of each of those facts. */
  readonly placesOf = memoize(
    async (name: string): Promise<{ definitions: NamePlace[]; uses: NamePlace[] }> => ({
      definitions: await this.built.definitionsOf(name),
      uses: await this.built.usesOf(name),
    }),
  )

  /** A script as each of its targets sees it. */
  readonly open = memoize((file: ModFile): OpenScript[] =>
    file.scopes.flatMap(
      (scope) => unlessFaulty(() => new OpenScript(this.#read(file.path), this.view.filesOf(scope))) ?? [],
    ),
  )

  readonly scriptFiles = once((): ModFile[] =>
    [...this.files.values()].filter(({ path }) => isScript(path) && fileNameOf(path) !== 'nwscript.nss'),
  )

  readonly scripts = once((): OpenScript[] => this.scriptFiles().flatMap(this.open))

  readonly thingsIn = memoize((file: ModFile): NamedThing[] =>
    this.open(file).flatMap((script) => namedThingsIn(script, file.scopes[0].settings)),
  )

  /** What scripts name by this word, of any kind. */
  async thingsNamed(name: string): Promise<NamedThing[]> {
    const word = name.replace(/\.\w{3}$/, '')
    const { definitions, uses } = await this.factsOf(word)
    const stated = [...definitions, ...uses].flatMap(({ file = '' }) => this.files.get(file) ?? [])
    const files = new Set([...stated, ...this.scriptsMentioning(word)].filter(({ path }) => isScript(path)))
    return [...files].flatMap(this.thingsIn).filter((thing) => isNamed(thing, name))
  }

  /** The path of a resource in a hak or in the game's data. */
  inLibrary(resource: string): string | undefined {
    return [...this.view.scopes.values()].flatMap((scope) => scope.find(resource, '^used') ?? [])[0]
  }
}
