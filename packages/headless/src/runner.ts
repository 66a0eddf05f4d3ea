import { type Diagnostic, fileNameOf, type TaskContext } from '@modbuild/contract'
import { type Unit, unitOf } from '@modbuild/nwscript'
import { type Script, ScriptError } from '@modbuild/nwscript/vm'
import { type Coverage, lineCoverage } from './coverage.ts'
import { explainFailure, scriptsFor } from './failures.ts'
import { TaskFiles } from './files.ts'
import type { TestSettings } from './plugin.ts'
import type { Scripts } from './scripts.ts'
import { closeDatabases } from './state/databases.ts'
import { type Actions, World, type WorldOptions } from './world.ts'

export interface TestResult {
  readonly name: string
  readonly instructions: number
  /** The last lines that it printed. */
  readonly output: readonly string[]
  readonly failure?: Pick<Diagnostic, 'code' | 'message' | 'hint' | 'file' | 'line'>
}

export interface FileResults {
  readonly file: string
  readonly tests: readonly TestResult[]
  readonly coverage?: Coverage
}

interface Test {
  readonly name: string
  readonly returnsInt: boolean
}

const TEST_NAME = /^([tT]est[A-Z\d_]|main$|StartingConditional$)/
const MAX_OUTPUT_LINES = 500
const MAX_LINE_LENGTH = 2000

function testsIn({ tree }: Unit): Test[] {
  return tree.sections.flatMap(({ declarations }) =>
    declarations.flatMap((node) =>
      node.kind === 'function' && node.body && node.parameters.length === 0 && TEST_NAME.test(node.id.name.text)
        ? { name: node.id.name.text, returnsInt: node.returns.name.text === 'int' }
        : [],
    ),
  )
}

export async function runTestFile(
  context: TaskContext,
  path: string,
  actions: Actions,
): Promise<FileResults | undefined> {
  const source = context.read(path)
  const { seed, maxInstructions, filter = '', coverage } = context.setting<TestSettings>('testRun') ?? {}
  const files = new TaskFiles(context)
  await files.findUsedTalkTable()
  const scripts = scriptsFor(context, files)
  const root = unitOf(source, scripts.reading)
  const name = fileNameOf(path).slice(0, -'.nss'.length)
  const all = testsIn(root)
  // With nothing to run the file is still compiled, as a syntax error may be what hides its tests.
  const wanted = (all.length > 0 ? all : [{ name: 'main', returnsInt: false }]).filter((test) =>
    `${path} ${test.name}`.toLowerCase().includes(filter.toLowerCase()),
  )
  const hits = new Map<Script, Uint32Array>()
  const tests: TestResult[] = []
  for (const test of wanted) {
    const { result, diagnostics, counted } = await files.attempt(() => {
      const counted = coverage ? new Map<Script, Uint32Array>() : undefined
      const limits = maxInstructions === undefined ? {} : { instructions: maxInstructions }
      return { counted, ...runTest(scripts, { actions, seed, limits, coverage: counted }, name, root, test) }
    })
    for (const [script, counts] of counted ?? []) {
      hits.set(
        script,
        counts.map((count, index) => count + (hits.get(script)?.[index] ?? 0)),
      )
    }
    for (const diagnostic of diagnostics) context.report(diagnostic)
    tests.push(result)
  }
  return { file: path, tests, coverage: coverage ? lineCoverage(hits, scripts) : undefined }
}

function runTest(
  scripts: Scripts,
  options: WorldOptions,
  scriptName: string,
  root: Unit,
  { name, returnsInt }: Test,
): { result: TestResult; diagnostics: Diagnostic[] } {
  const output: string[] = []
  const print = (line: string): void => {
    if (output.push(line.slice(0, MAX_LINE_LENGTH)) > MAX_OUTPUT_LINES * 2) output.splice(0, MAX_OUTPUT_LINES)
  }
  let world: World | undefined
  let failures: Diagnostic[] = []
  try {
    const script = scripts.compile(scriptName, root, name)
    if (!script)
      throw new ScriptError('test/empty', 'This file has no test. Name a function TestSomething, or write main.')
    world = new World(scripts, { ...options, print, notesMissing: true })
    if (world.run(script) === 0 && returnsInt) throw new ScriptError('test/failed', 'It returned FALSE.')
    world.advance()
  } catch (error) {
    failures = explainFailure(error, scripts, root.path)
  } finally {
    if (world) closeDatabases(world)
  }
  const [first] = failures
  const failure = first && {
    code: first.code,
    message: first.message,
    hint: first.hint,
    file: first.file,
    line: first.line,
  }
  return {
    result: { name, instructions: world?.machine.instructions ?? 0, output: output.slice(-MAX_OUTPUT_LINES), failure },
    // An error in the source is the same for every test, and is shown once.
    diagnostics: failures.map((one) =>
      one.code.startsWith('nss/') ? one : { ...one, message: `${name}: ${one.message}` },
    ),
  }
}
