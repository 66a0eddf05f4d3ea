import { count } from '@modbuild/contract'
import { examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'

async function fmt({ setup, reporter }: Invocation, paths: string[], flags: { check?: boolean }): Promise<ExitCode> {
  const { formatScripts } = await import('@modbuild/workflows/scripts')
  const { diagnostics, scripts, changed, backup } = await formatScripts(setup, paths, flags)
  const all = count(scripts, 'script')
  let summary = `Formatted ${changed.length} of ${all}. The old versions are in ${backup}.`
  if (changed.length === 0) summary = `Looked at ${all}, and found nothing to change.`
  else if (flags.check) summary = `Formatting would change ${changed.length} of ${all}.`
  return reporter.answer({ scripts, changed, backup }, [summary], diagnostics)
}

export const defineFmt: CommandDefinition = (program, dispatch): void => {
  program
    .command('fmt')
    .description('format scripts')
    .argument('[path...]', ".nss files, or folders of them (default: the project's scripts)")
    .option('--check', 'write nothing, and fail if a script is not formatted')
    .addHelpText(...examples('fmt', 'fmt src/on_enter.nss', 'fmt --check'))
    .action(dispatch(fmt))
}
