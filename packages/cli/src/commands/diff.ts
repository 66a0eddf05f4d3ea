import { ENCODING_FLAG, examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'

interface DiffFlags {
  readonly encoding?: string
  readonly patch?: string
}

async function diff(
  { setup, reporter }: Invocation,
  base: string,
  edited: string,
  flags: DiffFlags,
): Promise<ExitCode> {
  const workflow = await import('@modbuild/workflows/convert')
  const { changes, diagnostics, outputs = [] } = await workflow.diff(setup, base, edited, flags)
  if (!changes) return reporter.finish({ diagnostics })
  const count = `${changes.length || 'No'} change${changes.length === 1 ? '' : 's'}`
  const lines =
    outputs.length > 0 ? [`${count}. Wrote ${outputs[0]}.`] : [...changes.map(({ text }) => text), `${count}.`]
  return reporter.answer({ changes, outputs }, lines, diagnostics)
}

export const defineDiff: CommandDefinition = (program, dispatch): void => {
  program
    .command('diff')
    .description('list the changes between two files, or write them as a patch')
    .argument('<base>')
    .argument('<edited>')
    .option('--patch <out>', 'write the changes to this file, as a patch source')
    .option(...ENCODING_FLAG)
    .addHelpText(
      ...examples('diff goblin.utc goblin.utc.json', 'diff game/spells.2da spells.2da --patch spells.2da.patch.csv'),
    )
    .action(dispatch(diff))
}
