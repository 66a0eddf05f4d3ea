import { type Diagnostic, isInputError, toDiagnostic } from '@modbuild/contract'
import { type FormatOptions, inFile } from '@modbuild/games'
import { asBuffer, getEncoding } from '@modbuild/io'
import { Compiler } from './compiler.ts'
import { dialectOf } from './dialects/dialect.ts'
import { expandIn } from './dialects/preprocess.ts'
import { DEFAULT_LEVEL, type Level } from './levels.ts'
import { diagnosticsOf } from './plugin/report.ts'
import { readingFor, timeFor, WRONG_API } from './plugin/surroundings.ts'
import { hasStarterApi, starterApi } from './starter-api.ts'
import { Unit } from './unit.ts'

/** Bytes are taken as they are, as the official compiler takes them. Text is put into the mod's code page. */
export type Source = string | Uint8Array

export interface CompilerOptions extends Omit<FormatOptions, 'warn'> {
  /** The game's `nwscript.nss`. Without it only a small built-in part is known. */
  readonly api?: Source
  /** Gives an include, by its lower-case name with `.nss`. It is asked once for each name. */
  include?(fileName: string): Source | undefined
  /** As the official compiler's `-O`. The default is 1. */
  readonly optimize?: Level
  /** Also give the `.ndb`. */
  readonly debug?: boolean
  /** `nwnsc` accepts what `nwnsc -e` does. */
  readonly dialect?: 'official' | 'nwnsc'
  /** In a source that is given as bytes, convert the strings that are UTF-8 to `encoding`. */
  readonly convertUtf8?: boolean
}

export interface CompiledScript {
  /** Missing if there are errors, or if the file has no entry point and so is only an include. */
  readonly ncs?: Buffer
  readonly ndb?: Buffer
  readonly diagnostics: readonly Diagnostic[]
}

export interface ScriptCompiler {
  /** Faults of the script come back as diagnostics. */
  compile(source: Source, fileName: string): CompiledScript
}

function sourceDate(): number | undefined {
  const text = process.env.SOURCE_DATE_EPOCH ?? ''
  return /^\d{1,11}$/.test(text) ? Number(text) : undefined
}

/** All that one compiler compiles shares the work on includes, so make a new one when an include changes. */
export function createCompiler(options: CompilerOptions = {}): ScriptCompiler {
  const { optimize = DEFAULT_LEVEL, debug = false } = options
  const reading = readingFor(options.game, options.encoding, options.convertUtf8)
  const dialect = dialectOf(options.game, options.dialect)
  const parse = (source: Source, fileName: string, allowsDefine = false): Unit =>
    inFile(fileName, (): Unit => {
      const bytes =
        typeof source === 'string'
          ? getEncoding(reading.encoding).encode(source.replace(/^\ufeff/, ''))
          : asBuffer(source)
      return new Unit(fileName, bytes, { ...reading, allowsDefine })
    })
  const api = options.api === undefined ? starterApi(options.game) : { api: parse(options.api, 'nwscript.nss', true) }
  const compiler = new Compiler({ optimize, debug, dialect, ...api })
  const includes = new Map<string, Unit | undefined>()
  const resolve = (name: string): Unit | undefined => {
    const fileName = `${name.toLowerCase()}.nss`
    if (!includes.has(fileName)) {
      const source = options.include?.(fileName)
      includes.set(fileName, source === undefined ? undefined : parse(source, fileName))
    }
    return includes.get(fileName)
  }
  const compile = (source: Source, fileName: string): CompiledScript => {
    try {
      const root = parse(source, fileName)
      const name = fileName.toLowerCase().replace(/^.*[/\\]|\.nss$/g, '')
      const expanded = expandIn(dialect, root, name, resolve)
      const doubts: Diagnostic[] = []
      const time = timeFor(expanded, sourceDate, (diagnostic) => doubts.push(diagnostic))
      const result = compiler.compile(expanded, { time })
      if (result.ncs && options.api === undefined && !hasStarterApi(options.game))
        doubts.push({ ...WRONG_API, file: fileName, hint: "Give the game's own nwscript.nss as the option api." })
      // The hint for a missing API speaks of command-line flags, which a caller of this has none of.
      const diagnostics = [...diagnosticsOf(root, result, { hasGameApi: true, settings: {} }), ...doubts]
      return { ncs: result.ncs, ndb: result.ndb, diagnostics }
    } catch (error) {
      if (!isInputError(error)) throw error
      return { diagnostics: [toDiagnostic(error, fileName)] }
    }
  }
  return { compile }
}
