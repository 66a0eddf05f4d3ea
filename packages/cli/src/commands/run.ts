import { createInterface } from 'node:readline'
import { type Diagnostic, hasErrors, usageError } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { isUnfinished, type RunOutcome, Session, type SessionOptions } from '@modbuild/headless'
import { type ExitCode, type Invocation, inputPath } from '../invocation.ts'
import { printable } from '../reporters/pretty.ts'
import { debugTableOf } from '../scripts/debug-table.ts'
import { fromFolder, inScriptContext } from '../scripts/script-context.ts'

export interface RunFlags {
  readonly seed?: number
  readonly maxInstructions?: number
  readonly trace?: SessionOptions['trace']
  readonly include?: readonly string[]
}

export async function run(
  invocation: Invocation,
  script: string | undefined,
  args: readonly string[],
  flags: RunFlags,
): Promise<ExitCode> {
  const { cwd, reporter } = invocation
  const path = script === undefined ? undefined : inputPath(invocation, script)
  if (path !== undefined && !/\.n[sc]s$/i.test(path))
    throw usageError('not-a-script', `"${script}" is not an .nss or .ncs file.`)
  const output: string[] = []
  // SARIF is one document, so a console's problems wait for its end.
  const isOneLog = invocation.flags.reporter === 'sarif'
  const held: Diagnostic[] = []
  const print = (line: string, isTrace: boolean): void => {
    const text = `${line.split(/\r?\n/).map(printable).join('\n')}\n`
    if (isTrace || isOneLog) process.stderr.write(text)
    else if (invocation.flags.reporter === 'json') output.push(line)
    else process.stdout.write(text)
  }
  let outcome: RunOutcome | undefined
  let hasFailedEntry = false
  const diagnostics = await inScriptContext(invocation, path, flags.include ?? [], async (surroundings) => {
    const { context, root, actions } = surroundings
    const limits = flags.maxInstructions === undefined ? {} : { instructions: flags.maxInstructions }
    const session = new Session(context, { ...flags, actions, limits, print })
    if (path !== undefined) {
      outcome = await session.run(projectPath(root, path), args, debugTableOf(surroundings, path))
      for (const diagnostic of outcome.diagnostics) context.report(diagnostic)
      return
    }
    for await (const entry of entries()) {
      const problems = (await session.enter(entry)).diagnostics.map((one) => fromFolder(cwd, root, one))
      if (isOneLog) held.push(...problems)
      else reporter.answer({ output: output.splice(0) }, [], problems)
      hasFailedEntry ||= problems.length > 0
    }
  })
  const { result, instructions } = outcome ?? {}
  reporter.answer(
    { output, result, instructions },
    result === undefined ? [] : [`StartingConditional returned ${result}.`],
    [...held, ...diagnostics],
  )
  return hasErrors(diagnostics) || (hasFailedEntry && !process.stdin.isTTY) ? 1 : 0
}

/** What is typed or piped in, a whole statement or declaration at a time. */
async function* entries(): AsyncGenerator<string> {
  const isTyped = process.stdin.isTTY === true
  const lines = createInterface({ input: process.stdin, output: isTyped ? process.stderr : undefined })
  let isOpen = true
  lines.on('close', (): void => {
    isOpen = false
  })
  let entry = ''
  const prompt = (): void => {
    if (!isTyped || !isOpen) return
    lines.setPrompt(entry === '' ? '> ' : '… ')
    lines.prompt()
  }
  if (isTyped)
    process.stderr.write('Type NWScript: a statement, a declaration, or an expression to show. Ctrl-D ends.\n')
  prompt()
  for await (const line of lines) {
    entry = `${entry}\n${line}`.trim()
    if (!isUnfinished(entry)) {
      if (entry !== '') yield entry
      entry = ''
    }
    prompt()
  }
  if (entry !== '') yield entry
}
