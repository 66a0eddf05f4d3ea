import { usageError } from '@modbuild/contract'
import { withWorkspace } from '@modbuild/workspace'
import { tunedForBatch } from '../batch-tuning.ts'
import { examples, OUT_FLAG, withScriptFlags } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { blameCommand } from '../wrong-calls.ts'

export const defineBuild: CommandDefinition = (program, dispatch): void => {
  const build = ({ setup, reporter }: Invocation, targets: string[], checkOnly?: boolean): Promise<ExitCode> =>
    tunedForBatch(() =>
      withWorkspace(setup, async (workspace) => reporter.finish(await workspace.build({ targets, checkOnly }))),
    )

  const check = async (call: Invocation, words: string[], flags: { baseline?: boolean }): Promise<ExitCode> => {
    if (!flags.baseline) return build(call, words, true)
    if (words.length > 0)
      throw usageError('baseline-targets', 'The baseline is of the whole project, so --baseline takes no targets.')
    return call.reporter.finish(await (await import('@modbuild/workflows/project')).recordBaseline(call.setup))
  }

  withScriptFlags(program.command('build', { isDefault: true }))
    .description('build targets, with all checks (the default command)')
    .argument('[target...]')
    .option(...OUT_FLAG)
    .addHelpText(...examples('build', 'build hak module --out /tmp/test', 'build --game-data ~/nwserver'))
    .action(
      dispatch((call, words: string[]) => build(call, words).catch((error) => blameCommand(program, words[0], error))),
    )

  withScriptFlags(program.command('check'))
    .description('run every check, and write no outputs')
    .argument('[target...]')
    .option('--baseline', "record today's findings, so that only new ones are shown from now on")
    .addHelpText(...examples('check', 'check --strict --reporter github', 'check --baseline'))
    .action(dispatch(check))
}
