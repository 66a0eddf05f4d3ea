import { basename } from 'node:path'
import { count, usageError } from '@modbuild/contract'
import type { MissingReport, TestOptions, TestReport } from '@modbuild/workflows/scripts'
import { Option } from 'commander'
import { examples, withWorldFlags } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import type { Reporter } from '../reporters/reporter.ts'
import { exitOnSignals } from './watch.ts'

/** How many lines of output are shown for a test that failed. */
const SHOWN_OUTPUT = 20

function show(
  reporter: Reporter,
  { files, tasks, coverage, hasNoScripts, outputs = [], diagnostics }: TestReport,
): ExitCode {
  const tests = files.flatMap(({ file, tests }) => tests.map((result) => ({ file, ...result })))
  const lines = files.flatMap(({ file, tests }) => [
    file,
    ...tests.flatMap(({ name, failure, instructions, output }) => [
      `  ${failure ? 'FAIL' : 'ok  '} ${name} (${instructions} instructions)`,
      ...(failure ? output.slice(-SHOWN_OUTPUT) : []).flatMap((text) =>
        text.split('\n').map((line) => `       | ${line}`),
      ),
    ]),
  ])
  const failed = tests.filter(({ failure }) => failure).length
  lines.push(hasNoScripts ? 'There are no scripts to test.' : `${tests.length - failed} passed, ${failed} failed.`)
  if (coverage) lines.push(`${coverage.hit} of ${coverage.lines} lines ran.`)
  return reporter.answer({ tasks, outputs, tests }, [...lines, ...outputs.map((path) => `Wrote ${path}`)], diagnostics)
}

function showMissing(reporter: Reporter, { missing, diagnostics }: MissingReport): ExitCode {
  const width = Math.max(...missing.map(({ name }) => name.length))
  const section = (status: string, title: string): string[] => {
    const uses = missing.filter((use) => use.status === status)
    const rows = uses.map(
      ({ name, calls, file, line }) => `  ${name.padEnd(width)}  ${count(calls, 'call')}, as at ${file}:${line}`,
    )
    return rows.length > 0 ? [title, ...rows] : []
  }
  const lines = [
    ...section('missing', 'The test world lacks these actions. A test that reaches one must supply it:'),
    ...section('nwnx', 'A test that reaches one of these NWNX functions must supply its result:'),
  ]
  const isComplete = lines.length === 0 && diagnostics.length === 0
  return reporter.answer(
    { missing },
    isComplete ? ['The test world has every action that the scripts call.'] : lines,
    diagnostics,
  )
}

async function test(
  { setup, reporter }: Invocation,
  words: string[],
  flags: TestOptions & { missing?: boolean },
): Promise<ExitCode> {
  const script = words.find((word) => /\.nss$/i.test(word))
  if (script)
    throw usageError(
      'bad-call',
      `test takes targets, and "${script}" is a file.`,
      `Write --filter ${basename(script)}.`,
    )
  if (flags.missing)
    return showMissing(reporter, await (await import('@modbuild/workflows/scripts')).findMissing(setup, words))
  if (flags.watch) exitOnSignals()
  let code: ExitCode = 0
  await (await import('@modbuild/workflows/scripts')).runTests(setup, words, flags, (report: TestReport): void => {
    if (flags.watch) reporter.round(() => show(reporter, report))
    else code = show(reporter, report)
  })
  return code
}

export const defineTest: CommandDefinition = (program, dispatch): void => {
  withWorldFlags(program.command('test'))
    .description('run the tests in *.test.nss, without the game')
    .argument('[target...]')
    .option('--filter <text>', 'only tests whose file or name holds this')
    .option('--if-present', 'succeed if the mod has no tests')
    .option('--junit <file>', 'also write the results as JUnit XML')
    .option('--coverage [file]', 'write line coverage as lcov (default: coverage/lcov.info)')
    .option('--watch', 'after each save, rerun the tests that it reaches')
    .addOption(
      new Option('--missing', 'run nothing, but list the actions that tests would have to supply').conflicts([
        'watch',
        'junit',
        'coverage',
        'filter',
      ]),
    )
    .addHelpText(...examples('test --watch', 'test --junit report.xml --coverage'))
    .action(dispatch(test))
}
