import { type Diagnostic, hasErrors, printable } from '@modbuild/contract'
import type { RunOptions } from '@modbuild/workflows/scripts'
import { Option } from 'commander'
import { examples, withInclude, withWorldFlags } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'

/** The lines that are typed or piped in. */
async function* typedLines(isInside: () => boolean): AsyncGenerator<string> {
  // Few commands need this module, and every start would pay for it.
  const { createInterface } = await import('node:readline')
  const isTyped = process.stdin.isTTY === true
  const lines = createInterface({ input: process.stdin, output: isTyped ? process.stderr : undefined })
  let isOpen = true
  lines.on('close', (): void => {
    isOpen = false
  })
  const prompt = (): void => {
    if (!isTyped || !isOpen) return
    lines.setPrompt(isInside() ? '… ' : '> ')
    lines.prompt()
  }
  if (isTyped)
    process.stderr.write('Type NWScript: a statement, a declaration, or an expression to show. Ctrl-D ends.\n')
  prompt()
  for await (const line of lines) {
    yield line
    prompt()
  }
}

async function run(
  { setup, reporter }: Invocation,
  script: string | undefined,
  args: string[],
  flags: Omit<RunOptions, 'print'>,
): Promise<ExitCode> {
  const output: string[] = []
  // A report that is one document makes a console's problems wait for its end.
  const isOneLog = reporter.isOneDocument
  const held: Diagnostic[] = []
  let hasFailedEntry = false
  const print = (line: string, isTrace: boolean): void => {
    const text = `${line.split(/\r?\n/).map(printable).join('\n')}\n`
    if (isTrace || isOneLog) process.stderr.write(text)
    else if (reporter.name === 'json') output.push(line)
    else process.stdout.write(text)
  }
  const onEntry = (problems: readonly Diagnostic[]): void => {
    if (isOneLog) held.push(...problems)
    else reporter.answer({ output: output.splice(0) }, [], problems)
    hasFailedEntry ||= problems.length > 0
  }
  const { result, instructions, diagnostics } = await (script === undefined
    ? (await import('@modbuild/workflows/scripts')).runConsole(
        setup,
        { lines: typedLines, onEntry },
        { ...flags, print },
      )
    : (await import('@modbuild/workflows/scripts')).runScript(setup, script, args, { ...flags, print }))
  const lines = result === undefined ? [] : [`StartingConditional returned ${result}.`]
  reporter.answer({ output, result, instructions }, lines, [...held, ...diagnostics])
  return hasErrors(diagnostics) || (hasFailedEntry && !process.stdin.isTTY) ? 1 : 0
}

export const defineRun: CommandDefinition = (program, dispatch): void => {
  withInclude(withWorldFlags(program.command('run')))
    .description('run one .nss or .ncs without the game; with no script, start a console')
    .argument('[script]')
    .argument('[args...]', 'for an entry point with parameters')
    .addOption(new Option('--trace <level>', 'show what it does').choices(['actions', 'calls', 'instructions']))
    .addHelpText(...examples('run src/dice.nss --seed 7', 'run ga_give.nss 50 gem --game nwn2'))
    .action(dispatch(run))
}
