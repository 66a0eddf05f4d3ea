import type { InstallFlags } from '@modbuild/workflows/install'
import { tunedForBatch } from '../batch-tuning.ts'
import { examples, withInstallFlags } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'

async function install({ setup, reporter }: Invocation, words: string[], flags: InstallFlags): Promise<ExitCode> {
  const run = (await import('@modbuild/workflows/install')).install
  return reporter.finish(await tunedForBatch(() => run(setup, words, flags)))
}

export const defineInstall: CommandDefinition = (program, dispatch): void => {
  withInstallFlags(program.command('install'))
    .description("build, and copy the outputs into the game's folders")
    .option('--undo', 'remove what was installed, and put back what it replaced')
    .addHelpText(...examples('install', 'install hak --user-dir ~/server', 'install --undo'))
    .action(dispatch(install))
}
