import {
  type FindOptions,
  fileNameOf,
  once,
  type Settings,
  type SourceFile,
  stemOf,
  unlessFaulty,
} from '@modbuild/contract'
import { type GameId, gameProfile } from '@modbuild/games'
import { dialectOf } from '../dialects/dialect.ts'
import { entryPointsOf } from '../entry.ts'
import { type Expansion, expand } from '../includes.ts'
import { Engine } from '../lint/engine.ts'
import type { Linter } from '../lint/linter.ts'
import { linterFor } from '../lint/tasks.ts'
import type { NameUse } from '../names/flows.ts'
import { type LookUp, type Occurrence, occurrencesOf, topLevelOf } from '../navigation/occurrences.ts'
import { lookUpFor, unitOf } from '../plugin/task-compiler.ts'
import type { ScriptSettings } from '../plugin.ts'
import { EngineApi } from '../semantics/engine-api.ts'
import { API_FILE, apiOf } from '../starter-api.ts'
import type { Include } from '../syntax/ast.ts'
import { intern } from '../syntax/names.ts'
import { type Reading, readingFor, type Unit } from '../unit.ts'

/** Finds files as the target of a script does. */
export interface ScriptFiles {
  readonly settings: Settings
  find(name: string, options: FindOptions): SourceFile | undefined
}

const apis = new Map<string, { readonly api: Unit; readonly engine: Engine; readonly engineApi: EngineApi }>()
const MAX_APIS = 4

export function readingIn(settings: Settings): Reading {
  const { game, encoding, scripts } = settings as { game?: GameId; encoding?: string; scripts?: ScriptSettings }
  return readingFor(game, encoding, scripts?.convertUtf8)
}

/** One version of a script, with its includes, as an editor sees it. Errors in it stop nothing. */
export class OpenScript {
  readonly unit: Unit
  readonly api: Unit
  readonly engine: Engine
  readonly engineApi: EngineApi
  readonly expansion: Expansion
  readonly lookUp: LookUp
  readonly linter: Linter
  /** Each file that was asked for by its name, with the hash and the path of what was found. */
  readonly #found = new Map<string, string | undefined>()
  readonly #includes = new Map<string, Unit | undefined>()
  readonly #hash: string

  constructor(file: SourceFile, files: ScriptFiles) {
    const reading = readingIn(files.settings)
    const game = files.settings.game as GameId | undefined
    const find = (name: string): SourceFile | undefined => {
      const found = findIn(files, name)
      this.#found.set(name, keyOf(found))
      return found
    }
    const apiFile = find(API_FILE)
    const key = JSON.stringify([keyOf(apiFile), game, reading])
    let known = apis.get(key)
    if (!known) {
      if (apis.size >= MAX_APIS) apis.clear()
      const { api } = apiOf(apiFile, reading, game)
      known = {
        api,
        engine: new Engine(api, game),
        engineApi: new EngineApi(api, undefined, dialectOf(game).lacksEngineConstants),
      }
      apis.set(key, known)
    }
    this.api = known.api
    this.engine = known.engine
    this.engineApi = known.engineApi
    const { parameters } = (files.settings.scripts ?? {}) as ScriptSettings
    this.linter = linterFor({ api: this.api, parameters }, gameProfile(game).id)
    this.#hash = file.hash
    this.unit = file.path === apiFile?.path ? this.api : unitOf(file, reading)
    this.expansion = expand(this.unit, stemOf(fileNameOf(file.path)), (name: string): Unit | undefined => {
      const include = find(`${name}.nss`)
      const unit = include && unlessFaulty(() => unitOf(include, reading))
      this.#includes.set(name, unit)
      return unit
    })
    this.lookUp = topLevelOf(this.expansion, this.api)
  }

  /** Every name in the script's own file. */
  readonly occurrences: () => readonly Occurrence[] = once(() => occurrencesOf(this.expansion, this.api, [this.unit]))

  /** The names that the script's own file gives to functions. */
  readonly names: () => readonly NameUse[] = once(
    () => this.linter.lint(this.unit, [...this.expansion.names.keys()].slice(1)).names,
  )

  get hasEntryPoint(): boolean {
    return entryPointsOf(this.unit).length > 0
  }

  /** Says whether the script and all that it includes are still the same. */
  holds(file: SourceFile, files: ScriptFiles): boolean {
    return file.hash === this.#hash && [...this.#found].every(([name, key]) => keyOf(findIn(files, name)) === key)
  }

  /** The name that an offset is in, or at the end of. */
  occurrenceAt(offset: number): Occurrence | undefined {
    return this.occurrences().find(({ start, end }) => start <= offset && offset <= end)
  }

  /** Says what a name is that the language has without a declaration, such as `effect` or `OBJECT_SELF`. */
  builtInKind(name: string): 'type' | 'constant' | undefined {
    const kind = this.engineApi.symbolOf(intern(name))?.kind
    return kind === 'const' ? 'constant' : kind === 'type' ? kind : undefined
  }

  isEntryPoint({ start, unit }: Pick<Occurrence, 'start' | 'unit'>): boolean {
    return entryPointsOf(unit).some(({ id }) => id.start === start)
  }

  /** The `#include` lines of the script's own file, each with the file that it stands for. */
  get includes(): (Include & { readonly unit: Unit | undefined })[] {
    return this.unit.tree.sections.flatMap(({ include }) =>
      include ? { ...include, unit: this.#includes.get(include.key) } : [],
    )
  }
}

function findIn(files: ScriptFiles, name: string): SourceFile | undefined {
  return files.find(name, lookUpFor((files.settings.scripts ?? {}) as ScriptSettings))
}

function keyOf(file: SourceFile | undefined): string | undefined {
  return file && `${file.hash} ${file.path}`
}
