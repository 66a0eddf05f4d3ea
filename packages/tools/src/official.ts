import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type Level, MAX_INCLUDE_DEPTH } from '@modbuild/nwscript'

/** A temporary folder that goes when the process ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'modbuild-tools-'))
  process.on('exit', (): void => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** The peers insist on a game folder and a user folder, even when told to read nothing from them. */
export function emptyGame(scratch: string): { NWN_ROOT: string; NWN_HOME: string } {
  const [root, home] = [join(scratch, 'root'), join(scratch, 'home')]
  for (const folder of [join(root, 'data'), join(root, 'lang', 'en'), home]) mkdirSync(folder, { recursive: true })
  return { NWN_ROOT: root, NWN_HOME: home }
}

export interface CompileJob {
  /** A flat folder of scripts. */
  readonly scripts: string
  /** A folder with `nwscript.nss` and the game's includes. */
  readonly gameData: string
  readonly out: string
}

/** The arguments for nwn_script_comp. */
export function officialArguments({ scripts, gameData, out }: CompileJob, scratch: string): string[] {
  const { NWN_ROOT, NWN_HOME } = emptyGame(scratch)
  const lookUp = ['--root', NWN_ROOT, '--userdirectory', NWN_HOME, '--no-keys', '--no-ovr', '--dirs', gameData]
  return ['-y', ...lookUp, '-d', out, '-c', scripts]
}

/** What the official compiler makes of a file. An `include` has no entry point, and so gives no code. */
export type Outcome = { readonly ncs: Buffer; readonly ndb: Buffer } | 'include' | 'error' | 'crash'

/** The part of nwscript-wasm that is used here. It is the official compiler, built for WebAssembly. */
interface WasmCompiler {
  addSource(name: string, source: Uint8Array): void
  setOptimizationFlags(flags: number): void
  compile(name: string): { ok: boolean; error: string; bytecode: Uint8Array; debugCode: Uint8Array }
}

interface WasmModule {
  readonly NWScriptCompiler: { create(options: object): Promise<WasmCompiler> }
  readonly OptimizationFlags: Readonly<Record<string, number>>
}

/** The scripts in a flat folder, by their lower-case names without `.nss`. */
export function scriptsIn(folder: string): Map<string, Buffer> {
  const names = readdirSync(folder).filter((name) => /\.nss$/i.test(name))
  return new Map(names.map((name) => [name.slice(0, -4).toLowerCase(), readFileSync(join(folder, name))]))
}

/** Today's official compiler. Its licence is the GPL, so it is loaded from a path and is no dependency. */
export class OfficialCompiler {
  readonly #path: string
  readonly #sources: ReadonlyMap<string, Buffer>
  readonly #debug: boolean
  #instance: WasmCompiler | undefined
  #hasFailed = false

  /** `path` is the `dist/index.mjs` of nwscript-wasm, and `sources` must hold `nwscript`. */
  constructor(path: string, sources: ReadonlyMap<string, Buffer>, debug = false) {
    this.#path = path
    this.#sources = sources
    this.#debug = debug
  }

  /** `more` holds files that are needed besides those that the compiler was made with. */
  async compile(name: string, level: Level, more: ReadonlyMap<string, Buffer> = new Map()): Promise<Outcome> {
    const { NWScriptCompiler, OptimizationFlags }: WasmModule = await import(pathToFileURL(this.#path).href)
    const options = {
      languageSpec: this.#sources.get('nwscript'),
      writeDebug: this.#debug,
      maxIncludeDepth: MAX_INCLUDE_DEPTH,
    }
    const added = this.#instance ? more : [...this.#sources, ...more]
    this.#instance ??= await NWScriptCompiler.create(options)
    for (const [file, bytes] of added) this.#instance.addSource(file, bytes)
    this.#instance.setOptimizationFlags(OptimizationFlags[`O${level}`])
    const outcome = outcomeOf(this.#instance, name)
    // An error can leave state behind that spoils later output. A new instance is slow to make, so errors share one.
    const isSpoilt = this.#hasFailed && outcome !== 'error' && outcome !== 'include'
    this.#hasFailed ||= outcome === 'error'
    if (isSpoilt || outcome === 'crash') [this.#instance, this.#hasFailed] = [undefined, false]
    return isSpoilt ? this.compile(name, level, more) : outcome
  }
}

function outcomeOf(compiler: WasmCompiler, name: string): Outcome {
  try {
    const { ok, error, bytecode, debugCode } = compiler.compile(name)
    if (ok) return { ncs: Buffer.from(bytecode), ndb: Buffer.from(debugCode) }
    return error.includes('NO FUNCTION MAIN') ? 'include' : 'error'
  } catch {
    return 'crash'
  }
}
