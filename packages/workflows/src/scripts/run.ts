import { type Diagnostic, usageError } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { isUnfinished, type RunOutcome, Session, type SessionOptions } from '@modbuild/headless'
import { inputPath, type Setup } from '@modbuild/workspace'
import { fromFolder } from '../input-file.ts'
import { debugTableOf } from './debug-table.ts'
import { inScriptContext, type ScriptContext } from './script-context.ts'

export interface RunOptions extends Pick<SessionOptions, 'seed' | 'trace' | 'print'> {
  readonly maxInstructions?: number
  readonly include?: readonly string[]
}

export interface RunReport extends Partial<RunOutcome> {
  readonly diagnostics: readonly Diagnostic[]
}

/** The lines that a user types, and where the problems of each statement go. */
export interface ScriptConsole {
  /** `isInside` says whether a statement has been started and is not finished. */
  lines(isInside: () => boolean): AsyncIterable<string>
  onEntry(problems: readonly Diagnostic[]): void
}

function openSession({ context, actions }: ScriptContext, options: RunOptions): Session {
  const limits = options.maxInstructions === undefined ? {} : { instructions: options.maxInstructions }
  return new Session(context, { ...options, actions, limits })
}

/** Runs one script without the game. */
export async function runScript(
  setup: Setup,
  script: string,
  args: readonly string[],
  options: RunOptions,
): Promise<RunReport> {
  const path = inputPath(setup, script)
  if (!/\.n[sc]s$/i.test(path)) throw usageError('not-a-script', `"${script}" is not an .nss or .ncs file.`)
  let outcome: RunOutcome | undefined
  const diagnostics = await inScriptContext(setup, path, options.include ?? [], async (around) => {
    outcome = await openSession(around, options).run(projectPath(around.root, path), args, debugTableOf(around, path))
    for (const diagnostic of outcome.diagnostics) around.context.report(diagnostic)
  })
  return { ...outcome, diagnostics }
}

/** Runs what is typed, a whole statement or declaration at a time. */
export async function runConsole(setup: Setup, user: ScriptConsole, options: RunOptions): Promise<RunReport> {
  const diagnostics = await inScriptContext(setup, undefined, options.include ?? [], async (around) => {
    const session = openSession(around, options)
    let entry = ''
    const enter = async (): Promise<void> => {
      if (entry !== '') user.onEntry(fromFolder(setup.root, around.root, (await session.enter(entry)).diagnostics))
      entry = ''
    }
    for await (const line of user.lines(() => entry !== '')) {
      entry = `${entry}\n${line}`.trim()
      if (!isUnfinished(entry)) await enter()
    }
    await enter()
  })
  return { diagnostics }
}
