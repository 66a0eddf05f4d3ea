import { isConfigError, usageError } from '@modbuild/contract'
import { withWorkspace } from '@modbuild/workspace'
import { tunedForBatch } from '../batch-tuning.ts'
import { examples, OUT_FLAG, withScriptFlags } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { blameCommand } from '../wrong-calls.ts'

/** A KotOR installer needs no project, and its path may stand in place of a target. */
async function checkInstallers({ setup, reporter }: Invocation, words: string[], error: unknown): Promise<ExitCode> {
  const codes = isConfigError(error) ? error.diagnostics.map(({ code }) => code) : []
  if (!codes.includes('config/not-found') && !(words.length > 0 && codes.includes('config/unknown-target'))) throw error
  const diagnostics = (await import('@modbuild/workflows/project')).checkInstallers(setup, words)
  if (!diagnostics) throw error
  return reporter.finish({ diagnostics })
}

export const defineBuild: CommandDefinition = (program, dispatch): void => {
  const build = ({ setup, reporter }: Invocation, targets: string[], checkOnly?: boolean): Promise<ExitCode> =>
    tunedForBatch(() =>
      withWorkspace(setup, async (workspace) => reporter.finish(await workspace.build({ targets, checkOnly }))),
    )

  const check = async (call: Invocation, words: string[], flags: { baseline?: boolean }): Promise<ExitCode> => {
    if (!flags.baseline) return build(call, words, true).catch((error) => checkInstallers(call, words, error))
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
    .addHelpText(...examples('check', 'check --strict --reporter github', 'check --baseline', 'check tslpatchdata'))
    .action(dispatch(check))
}
