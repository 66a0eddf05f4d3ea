import type { CompileOptions } from '@modbuild/workflows/scripts'
import { Option } from 'commander'
import { tunedForBatch } from '../batch-tuning.ts'
import { collect, ENCODING_FLAG, examples, withScriptFlags } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'

async function compile({ setup, reporter }: Invocation, paths: string[], flags: CompileOptions): Promise<ExitCode> {
  const run = (await import('@modbuild/workflows/scripts')).compile
  return reporter.finish(await tunedForBatch(() => run(setup, paths, flags)))
}

export const defineCompile: CommandDefinition = (program, dispatch): void => {
  withScriptFlags(program.command('compile'))
    .description('compile scripts to .ncs, without a project')
    .argument('<path...>', '.nss files, or folders of them')
    .requiredOption('--out <dir>', 'write the .ncs files here')
    .option('--include <dir>', 'also look for includes here; may be repeated', collect)
    .option(...ENCODING_FLAG)
    .addOption(new Option('--dialect <name>', 'nwnsc accepts what nwnsc -e does').choices(['official', 'nwnsc']))
    .addHelpText(...examples('compile src --out bin', 'compile on_enter.nss --out . --include lib --debug'))
    .action(dispatch(compile))
}
