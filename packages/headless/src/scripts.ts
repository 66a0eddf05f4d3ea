import { type Diagnostic, hasErrors, memoize, type SourceFile } from '@modbuild/contract'
import type { GameId } from '@modbuild/games'
import {
  API_FILE,
  apiOf,
  Compiler,
  compilableDialect,
  DEFAULT_LEVEL,
  diagnosticsOf,
  engineInterfaceOf,
  expandIn,
  type Level,
  type Reading,
  readingFor,
  type ScriptSettings,
  Unit,
  unitOf,
} from '@modbuild/nwscript'
import { type EngineInterface, readNdb, Script, ScriptError } from '@modbuild/nwscript/vm'
import type { Files } from './files.ts'
import { FIRST_TEST_ORDINAL, includeSources, testActions } from './test-include.ts'

export interface WorldSettings {
  readonly game?: GameId
  readonly encoding?: string
  readonly scripts?: ScriptSettings
}

export class CompileError extends ScriptError {
  readonly diagnostics: readonly Diagnostic[]

  constructor(diagnostics: readonly Diagnostic[]) {
    const [{ file, line, message }] = diagnostics
    super('vm/compile', `${file}:${line}: ${message}`)
    this.diagnostics = diagnostics
  }
}

interface Engine {
  readonly key: string
  readonly unit: Unit
  readonly ordinals: readonly number[]
  readonly api: EngineInterface
  readonly compilers: Map<string, Compiler>
  include(name: string): Unit | undefined
}

const STRUCTURE = /^#define\s+ENGINE_STRUCTURE_\d\s+(\w+)/gm
/** This thread keeps its last engine, as reading the game's `nwscript.nss` takes longer than most tests do. */
let lastEngine: Engine | undefined

function engineFor(file: SourceFile | undefined, reading: Reading, game: GameId | undefined): Engine {
  const key = `${file?.path} ${file?.hash ?? game} ${JSON.stringify(reading)}`
  if (lastEngine?.key === key) return lastEngine
  const base = apiOf(file, reading, game)
  const structures = Array.from(base.api.bytes.toString('latin1').matchAll(STRUCTURE), (match) => match[1])
  const added = testActions(structures)
  const ordinals = [
    ...(base.ordinals ?? base.api.functions.keys()),
    ...added.map((_, index) => FIRST_TEST_ORDINAL + index),
  ]
  const end = base.api.bytes.indexOf(0)
  const bytes = Buffer.concat([
    base.api.bytes.subarray(0, end < 0 ? undefined : end),
    Buffer.from(`\n${added.join('\n')}\n`),
  ])
  const unit = apiOf({ path: base.api.path, bytes }, reading).api
  const include = memoize((name: string): Unit | undefined => {
    const source = includeSources(structures).get(name)
    return source ? new Unit(`modbuild:${name}.nss`, Buffer.from(source), { encoding: 'windows-1252' }) : undefined
  })
  lastEngine = { key, unit, ordinals, api: engineInterfaceOf(unit, ordinals), compilers: new Map(), include }
  return lastEngine
}

/** Compiles the scripts that worlds run, with debug information and the assertion include. */
export class Scripts {
  readonly files: Files
  readonly settings: WorldSettings
  readonly encoding: string
  readonly reading: Reading
  readonly api: EngineInterface
  readonly origins: Map<Script, { readonly name: string; readonly root: Unit; readonly entry?: string }> = new Map()
  readonly #engine: Engine
  readonly #hasGameApi: boolean
  readonly #paths = new Map<string, string>()
  readonly #loaded = new Map<string, Script>()

  constructor(files: Files, settings: WorldSettings) {
    this.files = files
    this.settings = settings
    this.reading = readingFor(settings.game, settings.encoding, settings.scripts?.convertUtf8)
    this.encoding = this.reading.encoding
    const file = files.source(API_FILE)
    this.#hasGameApi = file !== undefined
    this.#engine = engineFor(file, this.reading, settings.game)
    this.api = this.#engine.api
  }

  readonly pathOf = (name: string): string => this.#paths.get(name.toLowerCase()) ?? `${name}.nss`

  unit(name: string): Unit | undefined {
    const file = this.files.source(`${name}.nss`)
    return file ? unitOf(file, this.reading) : this.#engine.include(name)
  }

  /** Loads a script by the name that `ExecuteScript` takes: from source if there is one, or else from an `.ncs`. */
  load(anyCase: string): Script | undefined {
    const name = anyCase.toLowerCase()
    let script = this.#loaded.get(name)
    if (script) return script
    const root = this.unit(name)
    if (root) script = this.compile(name, root)
    else {
      const [ncs, ndb] = this.files.resources([`${name}.ncs`, `${name}.ndb`])
      script = ncs && new Script(name, ncs.bytes, ndb && readNdb(ndb.bytes))
    }
    if (script) this.#loaded.set(name, script)
    return script
  }

  /** Gives nothing for a script with errors. */
  tryCompile(...args: Parameters<Scripts['compile']>): Script | undefined {
    try {
      return this.compile(...args)
    } catch (error) {
      if (error instanceof CompileError) return undefined
      throw error
    }
  }

  /** Gives nothing if there is no entry point, and throws a {@link CompileError} for errors. */
  compile(
    name: string,
    root: Unit,
    entry?: string,
    optimize: Level = this.settings.scripts?.optimize ?? DEFAULT_LEVEL,
  ): Script | undefined {
    const { unit: api, ordinals, compilers } = this.#engine
    const options = {
      optimize,
      debug: true,
      dialect: compilableDialect(this.settings.game, this.settings.scripts?.dialect),
    }
    const key = JSON.stringify(options)
    const compiler = compilers.get(key) ?? new Compiler({ ...options, api, ordinals })
    compilers.set(key, compiler)
    const resolve = (include: string): Unit | undefined => this.unit(include)
    const expansion = expandIn(options.dialect, root, name, resolve)
    const units = new Map(Array.from(expansion.names, ([unit, file]) => [file, unit]))
    for (const [file, unit] of units) this.#paths.set(file.toLowerCase(), unit.path)
    const result = compiler.compile(expansion, { entry })
    const circumstances = { hasGameApi: this.#hasGameApi, settings: {} }
    const diagnostics = diagnosticsOf(root, { ...result, entry: 'main' }, circumstances)
    if (hasErrors(diagnostics)) throw new CompileError(diagnostics.filter(({ severity }) => severity === 'error'))
    if (!result.ncs || !result.ndb) return undefined
    const { functions, lines } = readNdb(result.ndb)
    const shown = lines.map((entry) => ({
      ...entry,
      line: units.get(entry.file)?.editorLine(entry.line) ?? entry.line,
    }))
    const script = new Script(name, result.ncs, { functions, lines: shown })
    this.origins.set(script, { name, root, entry })
    return script
  }
}
