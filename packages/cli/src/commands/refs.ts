import type { NamePlace } from '@modbuild/workspace'
import { examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { shownPath } from '../reporters/pretty.ts'

function section(title: string, places: readonly NamePlace[], root: string): string[] {
  const lines = places.map(({ kind, name, within, file = '', line, column }: NamePlace): string => {
    const place = [shownPath(file, root), line, column].filter(Boolean).join(':')
    return `  ${place}: ${kind} "${name}"${within === undefined ? '' : ` of "${within}"`}`
  })
  return lines.length > 0 ? [`${title}:`, ...lines] : [`${title} nowhere in the project.`]
}

async function refs({ setup, reporter }: Invocation, word: string): Promise<ExitCode> {
  const { root, definitions, uses, notes } = await (await import('@modbuild/workflows/project')).findName(setup, word)
  return reporter.answer(
    { definitions, uses },
    [...section('Defined', definitions, root), ...section('Used', uses, root)],
    notes,
  )
}

export const defineRefs: CommandDefinition = (program, dispatch): void => {
  program
    .command('refs')
    .description('list where a name is defined and used')
    .argument('<name>')
    .addHelpText(...examples('refs "rain cap"', 'refs CUST_ITEM_RAIN_CAP', 'refs tavern.are'))
    .action(dispatch(refs))
}
