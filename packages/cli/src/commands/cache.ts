import { count, type Diagnostic, hardenIf } from '@modbuild/contract'
import type { Chore } from '@modbuild/workspace'
import { Argument } from 'commander'
import { examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { shownPath } from '../reporters/pretty.ts'

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`
}

async function cache({ setup, reporter }: Invocation, action: 'show' | Chore): Promise<ExitCode> {
  const report = await (await import('@modbuild/workflows/project')).manageCache(setup, action)
  const { folder, bytes, unusedBytes, tasks, results, freedBytes, damaged } = report
  const holds = `${count(tasks, 'task')}, ${count(results, 'result')}`
  const lines = [`${shownPath(folder, folder)}: ${megabytes(bytes)} (${megabytes(unusedBytes)} unused), ${holds}.`]
  if (action === 'prune' || action === 'clear') lines.push(`Freed ${megabytes(freedBytes)}.`)
  if (action === 'verify' && damaged === 0) lines.push('Nothing is damaged.')
  const message = `Dropped ${count(damaged, 'damaged item')} from the cache. The next build makes up for that.`
  const found: Diagnostic[] = damaged > 0 ? [{ severity: 'warning', code: 'cache/damaged', message }] : []
  return reporter.answer(report, lines, hardenIf(action === 'verify' || setup.strict, found))
}

export const defineCache: CommandDefinition = (program, dispatch): void => {
  program
    .command('cache')
    .description('show, verify, prune or clear the cache')
    .addArgument(new Argument('[action]').choices(['show', 'verify', 'prune', 'clear']).default('show'))
    .addHelpText(...examples('cache', 'cache verify', 'cache clear'))
    .action(dispatch(cache))
}
