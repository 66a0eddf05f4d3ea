import type { Explanation } from '@modbuild/workspace'
import { examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'

function describe({ file, resources, target, rebuilt, why }: Explanation): string[] {
  const gives = resources.length > 0 ? ` → ${resources.join(', ')}` : ''
  const verdict = rebuilt ? 'Rebuilt because' : 'Up to date in the latest build. Last rebuilt because'
  return [`${file}${gives} (target ${target})`, `  ${verdict} ${why}.`]
}

async function why({ setup, reporter }: Invocation, name: string): Promise<ExitCode> {
  const explanations = await (await import('@modbuild/workflows/project')).explain(setup, name)
  return reporter.answer({ explanations }, explanations.flatMap(describe))
}

export const defineWhy: CommandDefinition = (program, dispatch): void => {
  program
    .command('why')
    .description('say why a source, resource or output was last rebuilt')
    .argument('<name>')
    .addHelpText(...examples('why on_enter', 'why goblin.utc', 'why lantern.mod'))
    .action(dispatch(why))
}
