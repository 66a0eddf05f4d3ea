import { basename, resolve } from 'node:path'
import { selectTargets } from '@modbuild/config'
import { type Diagnostic, hasErrors, isInputError, toDiagnostic, usageError } from '@modbuild/contract'
import { Builder, type Progress } from '@modbuild/core'
import { type FileGuard, projectPath } from '@modbuild/files'
import { type FileResults, formatJunit, formatLcov, RESULTS_CODE } from '@modbuild/headless'
import type { ExitCode, Invocation } from '../invocation.ts'
import type { OpenProject } from '../open-project.ts'
import { filesOf, guardIn } from '../output-guard.ts'
import { type Outcome, Reporter } from '../reporters/reporter.ts'
import { fromFolder } from '../scripts/script-context.ts'
import { hasScripts, openTestProject } from '../scripts/test-project.ts'

export interface TestFlags {
  readonly filter?: string
  readonly junit?: string
  readonly coverage?: string | true
  readonly watch?: boolean
  readonly seed?: number
  readonly maxInstructions?: number
}

interface TestProject extends OpenProject {
  /** Makes the guard for one run's reports. */
  guard(): FileGuard
}

/** How many lines of output are shown for a test that failed. */
const SHOWN_OUTPUT = 20

export async function test(invocation: Invocation, words: readonly string[], flags: TestFlags): Promise<ExitCode> {
  const { filter, seed, maxInstructions } = flags
  const settings = { filter, seed, maxInstructions, coverage: flags.coverage !== undefined }
  let opened: TestProject | undefined
  const open = async (call: Invocation): Promise<OpenProject> => {
    const script = words.find((word) => /\.nss$/i.test(word))
    if (script !== undefined)
      throw usageError(
        'bad-call',
        `test takes targets, and "${script}" is a file.`,
        `Write --filter ${basename(script)}.`,
      )
    const project = await openTestProject(call, words, settings)
    const sources = (): string[] => filesOf({ ...project.loaded, project: project.options.project })
    opened = { ...project, guard: (): FileGuard => guardIn(call.cwd, project.options.project.root, { sources }) }
    if (opened.options.project.targets.some(({ name }) => name === flags.coverage)) {
      const message = `--coverage takes a file to write, and "${flags.coverage}" is a target.`
      throw usageError('bad-call', message, `Put the target first: modbuild test ${flags.coverage} --coverage`)
    }
    return opened
  }
  if (flags.watch) {
    const reporter = new Reporter(invocation.flags.reporter, invocation.cwd, invocation.host.packageRoot)
    reporter.progress = (progress: Progress): void => invocation.reporter.progress(progress)
    reporter.finish = (outcome: Outcome): void => void show(invocation, flags, outcome, opened)
    return (await import('./watch.ts')).watch({ ...invocation, reporter }, words, { open })
  }
  const { loaded, options } = await open(invocation)
  const builder = new Builder(options)
  try {
    const report = await builder.build({ targets: selectTargets(loaded, words).targets, checkOnly: true })
    return show(invocation, flags, { ...report, root: options.project.root }, opened)
  } finally {
    builder.close()
  }
}

/** The results of a build of the test project, and its errors. */
export function readTestRun(outcome: Outcome): { files: FileResults[]; diagnostics: Diagnostic[] } {
  const files = outcome.diagnostics
    .flatMap(({ code, message }): FileResults | [] => (code === RESULTS_CODE ? JSON.parse(message) : []))
    .filter(({ tests }) => tests.length > 0)
  // The other scripts are not compiled here, so what links to them is for `check` to judge.
  const diagnostics: Diagnostic[] = outcome.diagnostics.filter(
    ({ severity, code }) => severity === 'error' && !code.startsWith('link/'),
  )
  return { files, diagnostics }
}

function show({ cwd, reporter }: Invocation, flags: TestFlags, outcome: Outcome, opened?: TestProject): ExitCode {
  const { root = cwd, tasks } = outcome
  const { files, diagnostics } = readTestRun(outcome)
  const tests = files.flatMap(({ file, tests }) => tests.map((result) => ({ file, ...result })))
  const isEmpty = tests.length === 0 && diagnostics.length === 0
  const hasNothingToTest = isEmpty && flags.filter === undefined && opened !== undefined && !hasScripts(opened.options)
  if (isEmpty && !hasNothingToTest) {
    const message =
      flags.filter === undefined ? 'There are no tests.' : `No test has "${flags.filter}" in its name or path.`
    diagnostics.push({
      severity: 'error',
      code: 'test/none',
      message,
      hint: 'Tests are *.test.nss files, among the sources or in tests/.',
    })
  }

  const lines = files.flatMap(({ file, tests }) => [
    file,
    ...tests.flatMap(({ name, failure, instructions, output }) => [
      `  ${failure ? 'FAIL' : 'ok  '} ${name} (${instructions} instructions)`,
      ...(failure
        ? output.slice(-SHOWN_OUTPUT).flatMap((text) => text.split('\n').map((line) => `       | ${line}`))
        : []),
    ]),
  ])
  const failed = tests.filter(({ failure }) => failure).length
  lines.push(hasNothingToTest ? 'There are no scripts to test.' : `${tests.length - failed} passed, ${failed} failed.`)
  const outputs: string[] = []
  const guard = opened?.guard()
  const write = (path: string, text: string, extensions: readonly string[]): void => {
    try {
      guard?.write(path, Buffer.from(text), { extensions })
      if (guard) outputs.push(projectPath(cwd, path))
    } catch (error) {
      if (!isInputError(error)) throw error
      diagnostics.push(fromFolder(root, cwd, toDiagnostic(error)))
    }
  }
  if (flags.junit !== undefined) write(resolve(cwd, flags.junit), formatJunit(files), ['xml'])
  if (flags.coverage !== undefined) {
    const { text, lines: total, hit } = formatLcov(files.map(({ coverage }) => coverage ?? {}))
    const path = flags.coverage === true ? resolve(root, 'coverage/lcov.info') : resolve(cwd, flags.coverage)
    write(path, text, ['info', 'lcov'])
    lines.push(`${hit} of ${total} lines ran.`)
  }
  lines.push(...outputs.map((path) => `Wrote ${path}`))
  const ok = !hasErrors(diagnostics)
  const remoteWarnings = outcome.diagnostics.filter(
    ({ severity, code }) => severity !== 'error' && code.startsWith('remote/'),
  )
  reporter.answer({ tasks, outputs, tests }, lines, [
    ...[...diagnostics, ...remoteWarnings].map((one) => fromFolder(cwd, root, one)),
    ...(guard?.diagnostics() ?? []),
  ])
  return ok ? 0 : 1
}
