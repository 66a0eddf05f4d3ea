import { dirname, resolve } from 'node:path'
import { findConfig } from '@modbuild/config'
import { isConfigError, usageError } from '@modbuild/contract'
import { kindOf } from '@modbuild/games'
import { Command, CommanderError } from 'commander'
import { joinReleaseVersion } from './definitions/release.ts'
import { diagnoseCall } from './diagnose.ts'
import type { ExitCode, Host, Invocation, SharedFlags } from './invocation.ts'
import { defineProgram } from './program.ts'
import { guardOutput } from './reporters/command-guard.ts'
import { Reporter } from './reporters/reporter.ts'
import { blameOrder } from './slips.ts'
import { unlessStalled } from './stall.ts'

/** Runs the command line, and gives the exit code. It never throws. */
export async function main(argv: readonly string[], host: Host): Promise<ExitCode> {
  // `modbuild inspect big.mod | head` closes the pipe early, which is no fault.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', (): void => {})
  const program = new Command().exitOverride().configureOutput({ outputError: (): void => {} })
  const invocation = (): Invocation => {
    const flags = program.opts<SharedFlags>()
    const cwd = resolve(flags.C ?? '.')
    if (process.env.GITHUB_ACTIONS || flags.reporter === 'github') guardOutput()
    return { host, cwd, flags, reporter: new Reporter(flags.reporter, cwd, host.packageRoot) }
  }
  let call: Invocation | undefined
  let code: ExitCode = 0
  defineProgram(program, async (body): Promise<void> => {
    call = invocation()
    if (kindOf(call.cwd) !== 'folder') throw usageError('no-such-path', `There is no folder "${call.cwd}".`)
    code = await body(call)
  })
  try {
    await unlessStalled(program.parseAsync(joinReleaseVersion(program, argv), { from: 'user' }))
    return code
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return 0
    const { reporter, cwd } = call ?? invocation()
    const diagnostics = diagnoseCall(blameOrder(program, error))
    const config = isConfigError(error) ? findConfig(cwd) : undefined
    reporter.finish({ ok: false, diagnostics, root: config && dirname(config) })
    return diagnostics[0].code === 'internal' ? 1 : 2
  }
}
