import { dirname, resolve } from 'node:path'
import { diagnose, isConfigError, usageError } from '@modbuild/contract'
import { kindOf } from '@modbuild/games'
import { findConfig, type Host, type Setup, withDownloads } from '@modbuild/workspace'
import { Command, CommanderError } from 'commander'
import { joinReleaseVersion } from './commands/release.ts'
import type { ExitCode, Invocation } from './invocation.ts'
import { defineProgram } from './program.ts'
import { guardOutput } from './reporters/command-guard.ts'
import { Reporter, type ReporterName } from './reporters/reporter.ts'
import { explainParseError } from './wrong-calls.ts'

/** The flags that reach a workspace: those that all commands take, and those of some that change what is built. */
interface Flags extends Omit<Setup, 'host' | 'root' | 'optimize'> {
  readonly C?: string
  readonly O?: string
  readonly reporter: ReporterName
}

function invocationOf({ C = '.', O, reporter: name, ...flags }: Flags, host: Host): Invocation {
  const root = resolve(C)
  if (process.env.GITHUB_ACTIONS || name === 'github') guardOutput()
  const reporter = new Reporter(name, root, host.packageRoot)
  const { mostShown, onProgress, onPlugins } = reporter
  const optimize = O === undefined ? undefined : (Number(O) as Setup['optimize'])
  return { reporter, setup: { ...flags, host, root, optimize, mostShown, onProgress, onPlugins } }
}

/** Runs the command line, and gives the exit code. It never throws. */
export async function runCommandLine(argv: readonly string[], host: Host): Promise<ExitCode> {
  // `modbuild inspect big.mod | head` closes the pipe early, which is no fault.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', (): void => {})
  const program = new Command().exitOverride().configureOutput({ outputError: (): void => {} })
  let call: Invocation | undefined
  let code: ExitCode = 0
  defineProgram(program, (body) => async (...args): Promise<void> => {
    // An action's last argument is its command.
    call = invocationOf((args.at(-1) as Command).optsWithGlobals(), host)
    if (kindOf(call.setup.root) !== 'folder')
      throw usageError('no-such-path', `There is no folder "${call.setup.root}".`)
    code = await body({ ...call, setup: await withDownloads(call.setup) }, ...args)
  })
  try {
    await unlessStalled(program.parseAsync(joinReleaseVersion(program, argv), { from: 'user' }))
    return code
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return 0
    const { reporter, setup } = call ?? invocationOf(program.opts(), host)
    const diagnostics = diagnose(explainParseError(program, error))
    const config = isConfigError(error) ? findConfig(setup.root) : undefined
    reporter.finish({ diagnostics, root: config && dirname(config) })
    return diagnostics[0].code === 'internal' ? 1 : 2
  }
}

/** With nothing left to wait for, Node would end silently and with exit code 0, in the middle of the work. */
async function unlessStalled<Value>(work: Promise<Value>): Promise<Value> {
  let onStall = (): void => {}
  const stall = new Promise<never>((_resolve, reject): void => {
    onStall = (): void => reject(new Error('it waits for a promise that nothing will settle'))
  })
  process.once('beforeExit', onStall)
  try {
    return await Promise.race([work, stall])
  } finally {
    process.off('beforeExit', onStall)
  }
}
