import { count } from '@modbuild/contract'
import { examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { shownPath } from '../reporters/pretty.ts'

async function index({ setup, reporter }: Invocation): Promise<ExitCode> {
  const { root, file, hasChanged, data, notes } = await (await import('@modbuild/workflows/project')).writeIndex(setup)
  const lines = data.map(({ name, state, count: amount }): string => {
    if (state === 'missing')
      return `${name}: not found, and so not indexed. Give its place with --${name === 'game' ? 'game-data' : 'user-dir'}.`
    const size = count(amount, name.endsWith('.tlk') ? 'string' : 'name')
    return `${name}: ${size}${state === 'kept' ? ', kept from the earlier index because it was not found' : ''}`
  })
  const shown = shownPath(file, root)
  lines.push(hasChanged ? `Wrote ${shown}. Commit it.` : `${shown} is up to date.`)
  return reporter.answer({ data, outputs: [file], written: hasChanged ? [file] : [] }, lines, notes)
}

export const defineIndex: CommandDefinition = (program, dispatch): void => {
  program
    .command('index')
    .description('write down what the haks and the game define, for checks on machines that lack them')
    .addHelpText(...examples('index', 'index --user-dir server'))
    .action(dispatch(index))
}
