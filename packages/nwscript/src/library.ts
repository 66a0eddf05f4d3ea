import { type Diagnostic, memoize, unlessFaulty } from '@modbuild/contract'
import { type FormatOptions, inFile } from '@modbuild/games'
import { asBuffer, getEncoding } from '@modbuild/io'
import { Compiler } from './compiler.ts'
import { compilableDialect } from './dialects/dialect.ts'
import { expandIn } from './dialects/preprocess.ts'
import { DEFAULT_LEVEL, type Level } from './levels.ts'
import { diagnosticsOf, timeFor, WRONG_API } from './plugin/report.ts'
import { hasStarterApi, starterApi } from './starter-api.ts'
import { readingFor, Unit } from './unit.ts'

/** Bytes are taken as they are, as the official compiler takes them. Text is put into the mod's code page. */
export type Source = string | Uint8Array

export interface CompilerOptions extends Omit<FormatOptions, 'warn'> {
  /** This is the game's `nwscript.nss`. Without it only a small built-in part is known. */
  readonly api?: Source
  /** Gives an include, by its lower-case name with `.nss`. It is asked once for each name. */
  include?(fileName: string): Source | undefined
  /** This is the official compiler's `-O`. The default is 1. */
  readonly optimize?: Level
  /** The result also has the `.ndb`. */
  readonly debug?: boolean
  /** `nwnsc` accepts what `nwnsc -e` does. */
  readonly dialect?: 'official' | 'nwnsc'
  /** In a source that is given as bytes, convert the strings that are UTF-8 to `encoding`. */
  readonly convertUtf8?: boolean
}

export interface CompiledScript {
  /** There is no code if there are errors, or if the file has no entry point and so is only an include. */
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
  const dialect = compilableDialect(options.game, options.dialect)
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
  const include = memoize((fileName: string): Unit | undefined => {
    const source = options.include?.(fileName)
    return source === undefined ? undefined : parse(source, fileName)
  })
  const compile = (source: Source, fileName: string): CompiledScript => {
    const diagnostics: Diagnostic[] = []
    const report = (diagnostic: Diagnostic): void =>
      void diagnostics.push({ ...diagnostic, file: diagnostic.file ?? fileName })
    const work = (): CompiledScript => {
      const root = parse(source, fileName)
      const name = fileName.toLowerCase().replace(/^.*[/\\]|\.nss$/g, '')
      const script = expandIn(dialect, root, name, (other) => include(`${other.toLowerCase()}.nss`))
      const result = compiler.compile(script, { time: timeFor(script, sourceDate, report) })
      if (result.ncs && options.api === undefined && !hasStarterApi(options.game))
        report({ ...WRONG_API, hint: "Give the game's own nwscript.nss as the option api." })
      // The hint for a missing API speaks of command-line flags, which a caller of this has none of.
      const own = diagnosticsOf(root, result, { hasGameApi: true, settings: {} })
      return { ncs: result.ncs, ndb: result.ndb, diagnostics: [...own, ...diagnostics] }
    }
    return unlessFaulty(work, report) ?? { diagnostics }
  }
  return { compile }
}
