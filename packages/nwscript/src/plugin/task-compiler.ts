import { type FindOptions, nameMatcher, type SourceFile, type TaskContext } from '@modbuild/contract'
import { type GameId, inFile } from '@modbuild/games'
import { Compiler } from '../compiler.ts'
import { compilableDialect, type Dialect } from '../dialects/dialect.ts'
import { expandIn } from '../dialects/preprocess.ts'
import type { Expansion } from '../includes.ts'
import { DEFAULT_LEVEL } from '../levels.ts'
import type { ScriptSettings } from '../plugin.ts'
import { API_FILE, apiOf } from '../starter-api.ts'
import { type Reading, readingFor, Unit } from '../unit.ts'

// This thread remembers these between tasks. Each entry is filed under the hashes of all that it was made from, so it
// only ever saves time.
const units = new Map<string, { readonly key: string; readonly unit: Unit }>()
const compilers = new Map<string, Compiler>()
const MAX_COMPILERS = 8
const GAME_INCLUDE = /^(nw|x[0-3]|ginc|k_inc)_/
/** The full data of each game has one of these. */
const BASIC_INCLUDES = ['nw_i0_generic.nss', 'k_inc_generic.nss']
/** Each target keeps its includes by name, for one build. */
const resolvedIncludes = new WeakMap<object, Map<string, Unit | null>>()

export function readingOf(context: TaskContext): Reading {
  const scripts = context.setting<ScriptSettings>('scripts')
  return readingFor(context.setting<GameId>('game'), context.setting<string>('encoding'), scripts?.convertUtf8)
}

export function lookUpFor({ haks }: ScriptSettings): FindOptions {
  return { without: haks === false ? 'hak' : undefined }
}

const skipTests = new WeakMap<readonly string[], (name: string) => boolean>()

export function isSkipped(fileName: string, { skip: patterns }: ScriptSettings): boolean {
  if (!patterns?.length) return false
  const test = skipTests.get(patterns) ?? nameMatcher(patterns)
  skipTests.set(patterns, test)
  return test(fileName)
}

/**
 * `isSound` says that the file is known to have no syntax error. A caller that does not say so gets a whole parse, and
 * so never relies on what another task has taken on trust.
 */
export function unitOf(file: SourceFile, reading: Reading, { isKept = true, isSound = false } = {}): Unit {
  const key = `${file.hash} ${reading.encoding} ${reading.convertsUtf8} ${reading.oldStrings}`
  const known = units.get(file.path)
  if (known?.key === key && (isSound || !known.unit.skipsBodies)) return known.unit
  const unit = inFile(file.path, () => new Unit(file.path, file.bytes, reading, isSound))
  if (isKept) units.set(file.path, { key, unit })
  return unit
}

/** Scripts far outnumber includes, and their trees are needed only once. */
export function forget(unit: Unit): void {
  units.delete(unit.path)
}

/** Gives one task the compiler and its includes. It notes what it peeked at, for the task to depend on. */
export class TaskCompiler {
  readonly settings: ScriptSettings
  readonly reading: Reading
  readonly compiler: Compiler
  readonly hasGameApi: boolean
  readonly #dialect: Dialect
  readonly #asked: string[] = []
  readonly #context: TaskContext
  readonly #lookUp: FindOptions

  constructor(context: TaskContext, settings: ScriptSettings) {
    this.#context = context
    this.settings = settings
    this.reading = readingOf(context)
    this.#lookUp = lookUpFor(settings)
    const path = context.find(API_FILE, this.#lookUp)
    const file = path === undefined ? undefined : context.read(path)
    const game = context.setting<GameId>('game')
    this.#dialect = compilableDialect(game, settings.dialect)
    const { optimize = DEFAULT_LEVEL, debug = false } = settings
    const options = { optimize, debug, dialect: this.#dialect }
    const key = `${path} ${file?.hash ?? game} ${JSON.stringify([this.reading, options])}`
    if (!compilers.has(key) && compilers.size >= MAX_COMPILERS) compilers.clear()
    this.compiler = compilers.get(key) ?? new Compiler({ ...options, ...apiOf(file, this.reading, game) })
    compilers.set(key, this.compiler)
    this.hasGameApi = file !== undefined
  }

  /** Whether a name looks like that of one of the game's includes, and the game data has none of those. */
  lacksGameInclude(name: string): boolean {
    const isAbsent = (file: string): boolean => this.#context.find(file, { beneath: true }) === undefined
    return GAME_INCLUDE.test(name) && BASIC_INCLUDES.every(isAbsent)
  }

  /** `isSound` says that no file which the script includes has a syntax error. */
  expand(root: Unit, rootName: string, isSound = false): Expansion {
    const options = { ...this.#lookUp, peek: true }
    const context = this.#context
    const resolved = resolvedIncludes.get(context.view) ?? new Map<string, Unit | null>()
    resolvedIncludes.set(context.view, resolved)
    const resolve = (name: string): Unit | undefined => {
      this.#asked.push(name)
      let unit = resolved.get(name)
      if (unit === undefined || (unit?.skipsBodies && !isSound)) {
        const path = context.find(`${name}.nss`, options)
        unit = path === undefined ? null : unitOf(context.peek(path), this.reading, { isSound })
        resolved.set(name, unit)
      }
      return unit ?? undefined
    }
    try {
      const script = expandIn(this.#dialect, root, rootName, resolve)
      // An outline does not tell what an include means once macros are at work in it.
      if (script.isPreprocessed) this.dependOnWholeFiles()
      return script
    } catch (error) {
      this.dependOnWholeFiles()
      throw error
    }
  }

  /** Makes the task depend on where each include was found, and gives their paths. */
  dependOnLookUps(): string[] {
    return [...new Set(this.#asked)].flatMap((name) => this.#context.find(`${name}.nss`, this.#lookUp) ?? [])
  }

  dependOnWholeFiles(): void {
    for (const path of this.dependOnLookUps()) this.#context.read(path)
  }
}
