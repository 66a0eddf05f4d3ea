import type { CiFlags, CiService } from '@modbuild/workflows/init'
import { Argument, type Command } from 'commander'
import { examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { NO_TASKS } from '../reporters/reporter.ts'

async function ci(
  { setup, reporter }: Invocation,
  service: CiService,
  _own: CiFlags,
  command: Command,
): Promise<ExitCode> {
  const { addCi } = await import('@modbuild/workflows/init')
  const { outputs, diagnostics, isInRepository } = await addCi(setup, service, command.optsWithGlobals())
  const steps = `${isInRepository ? '' : 'run "git init" in the mod\'s folder, '}commit everything and push`
  const lines = [
    ...(outputs.length > 0 ? outputs.map((path) => `Wrote ${path}`) : ['The workflow is up to date.']),
    diagnostics.some(({ severity }) => severity === 'warning')
      ? `Do what the warnings say. Then ${steps}.`
      : `The mod passes its checks with only what CI will have. Now ${steps}.`,
  ]
  return reporter.answer({ tasks: NO_TASKS, outputs }, lines, diagnostics)
}

export const defineCi: CommandDefinition = (program, dispatch): void => {
  program
    .command('ci')
    .description('add a workflow that builds, tests and releases the mod on GitHub or GitLab')
    .addArgument(new Argument('<service>').choices(['github', 'gitlab']))
    .option('--package <source>', 'a git URL or a tarball to install modbuild from (default: a copy of this one)')
    .option('--force', 'replace a workflow that has been edited, and keep a backup')
    .addHelpText(...examples('ci github', 'ci gitlab --game-data https://HOST/server.zip#sha256=HASH'))
    .action(dispatch(ci))
}
