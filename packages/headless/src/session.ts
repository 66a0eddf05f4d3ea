import { type Diagnostic, fileNameOf, type TaskContext } from '@modbuild/contract'
import { TEST_INCLUDE, Unit, unitOf } from '@modbuild/nwscript'
import { type DebugTable, type MachineOptions, Script, ScriptError } from '@modbuild/nwscript/vm'
import { explainFailure, scriptsFor } from './failures.ts'
import { TaskFiles } from './files.ts'
import type { Scripts } from './scripts.ts'
import { closeDatabases } from './state/databases.ts'
import { World, type WorldOptions } from './world.ts'

export interface SessionOptions extends Pick<WorldOptions, 'actions' | 'seed' | 'limits'> {
  readonly trace?: NonNullable<MachineOptions['trace']>['level']
  print(line: string, isTrace: boolean): void
}

export interface RunOutcome {
  readonly diagnostics: readonly Diagnostic[]
  /** This is what `StartingConditional` returned. */
  readonly result?: number
  readonly instructions: number
}

const CONSOLE = 'console'
/** Matches the start of a line that must stand outside any function. */
const DECLARATION = /^\s*(#|const\b|struct\s+\w+\s*\{|(?!else\b|return\b)(struct\s+)?\w+\s+\w+\s*\()/
/** Each is a way to print an expression `$`. The first that compiles is used. */
const PRINTERS = [
  'PrintInteger($);',
  'PrintString(FloatToString($, 0, 6));',
  'PrintString("\\"" + ($) + "\\"");',
  'PrintString(Modbuild_Describe($));',
  '{ vector _v = $; PrintString("[" + FloatToString(_v.x, 0, 3) + ", " + FloatToString(_v.y, 0, 3) + ", " + FloatToString(_v.z, 0, 3) + "]"); }',
  'PrintString(JsonDump($));',
]

/** Says whether the console needs more lines before it can run this. */
export function isUnfinished(text: string): boolean {
  const code = text.replace(/"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[\s\S]*?\*\//g, '')
  const count = (pattern: RegExp): number => code.match(pattern)?.length ?? 0
  if (count(/[({]/g) > count(/[)}]/g) || code.includes('/*')) return true
  return DECLARATION.test(code) ? /^[^#]*\)\s*$/.test(code) : lacksBody(code)
}

/** Says whether the code ends with the head of a branch, a loop or a struct, or with a `do` that lacks its `while`. */
function lacksBody(code: string): boolean {
  let outer = code
  for (let before = ''; before !== outer; ) {
    before = outer
    outer = outer.replace(/\([^()]*\)/g, '@').replace(/\{[^{}]*\}/g, ';')
  }
  if (/^\s*do\b/.test(outer)) return !/\bwhile\s*@/.test(outer)
  return /(\b(if|for|while|switch)\s*@|\belse|^\s*struct\s+\w+)\s*$/.test(outer)
}

/** Runs one script, or the entries of a console, for `modbuild run`. */
export class Session {
  readonly #context: TaskContext
  readonly #options: SessionOptions
  readonly #files: TaskFiles
  readonly #scripts: Scripts
  readonly #declarations: string[] = []
  readonly #statements: string[] = []
  /** A world always repeats itself. After a fresh start, this many lines are skipped so that none is printed twice. */
  #shown = 0

  constructor(context: TaskContext, options: SessionOptions) {
    this.#context = context
    this.#options = options
    this.#files = new TaskFiles(context)
    this.#scripts = scriptsFor(context, this.#files)
  }

  run(path: string, args: readonly string[], debug?: DebugTable): Promise<RunOutcome> {
    const scripts = this.#scripts
    const name = fileNameOf(path).replace(/\.n[sc]s$/, '')
    return this.#play(path, (world: World): number | undefined => {
      const file = this.#context.read(path)
      const isSource = /\.nss$/i.test(path)
      const script = isSource
        ? scripts.compile(name, unitOf(file, scripts.reading))
        : new Script(name, file.bytes, debug)
      if (!script)
        throw new ScriptError('vm/no-script', 'There is nothing to run: it has no main or StartingConditional.')
      const result = world.run(script, { args: args.map((arg) => world.encode(arg)) })
      world.advance()
      return world.machine.analysisOf(script).stacks[1]?.depth === 1 ? result : undefined
    })
  }

  /** Each entry runs after all earlier statements, in a new world, so variables last. One that fails is dropped. */
  async enter(entry: string): Promise<RunOutcome> {
    const shown = this.#shown
    const isDeclaration = DECLARATION.test(entry)
    let accepted = entry
    const outcome = await this.#play(CONSOLE, (world: World): undefined => {
      const unitWith = (text: string): Unit => {
        const [declarations, statements] = isDeclaration ? [[text], []] : [[], [text]]
        const body = [...this.#statements, ...statements].map((statement) => `${statement}\nAdvanceTime(0.0);`)
        const head = [`#include "${TEST_INCLUDE}"`, ...this.#declarations, ...declarations]
        const source = [...head, 'void main() {', ...body, '}\n']
        return new Unit(CONSOLE, Buffer.from(world.encode(source.join('\n')), 'latin1'), this.#scripts.reading)
      }
      if (!/^\s*#/.test(entry) && !/[;}]\s*(\/\/.*)?$/.test(entry)) {
        const printers = isDeclaration ? [] : PRINTERS.map((printer) => printer.replace('$', () => `${entry}\n`))
        accepted = printers.find((text) => this.#scripts.tryCompile(CONSOLE, unitWith(text), 'main')) ?? `${entry}\n;`
      }
      world.run(this.#scripts.compile(CONSOLE, unitWith(accepted), 'main') as Script)
    })
    if (outcome.diagnostics.length > 0) this.#shown = shown
    else (isDeclaration ? this.#declarations : this.#statements).push(accepted)
    const unplaced = (one: Diagnostic): Diagnostic =>
      one.file?.startsWith(CONSOLE)
        ? { ...one, file: undefined, line: undefined, hint: one.code.startsWith('nss/') ? one.hint : undefined }
        : one
    return { ...outcome, diagnostics: outcome.diagnostics.map(unplaced) }
  }

  #play(path: string, work: (world: World) => number | undefined): Promise<RunOutcome> {
    return this.#files.attempt((): RunOutcome => {
      const { trace: level, print } = this.#options
      let count = 0
      const show = (line: string, isTrace: boolean = false): void => {
        if (++count <= this.#shown) return
        this.#shown = count
        print(line, isTrace)
      }
      const trace = level && { level, write: (line: string): void => show(line, true) }
      let world: World | undefined
      try {
        world = new World(this.#scripts, { ...this.#options, trace, print: show })
        return { result: work(world), diagnostics: [], instructions: world.machine.instructions }
      } catch (error) {
        const diagnostics = explainFailure(error, this.#scripts, path)
        return { diagnostics, instructions: world?.machine.instructions ?? 0 }
      } finally {
        if (world) closeDatabases(world)
      }
    })
  }
}
