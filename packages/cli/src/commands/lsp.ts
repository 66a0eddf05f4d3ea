import { Option } from 'commander'
import { tunedForBatch } from '../batch-tuning.ts'
import { examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { exitOnSignals } from './watch.ts'

async function lsp({ setup }: Invocation): Promise<ExitCode> {
  // Standard output belongs to the protocol, and a config or a plugin may print.
  globalThis.console = new console.Console(process.stderr)
  exitOnSignals()
  const { serveLanguage } = await import('@modbuild/language-server')
  // Three threads run the compiler, and optimising it fully for each would take the cores from the first answers.
  const code = await tunedForBatch(() => serveLanguage(setup, process.stdin, process.stdout))
  process.stdin.destroy()
  return code
}

export const defineLsp: CommandDefinition = (program, dispatch): void => {
  program
    .command('lsp')
    .description('run the language server, for an editor')
    .option('--stdio', 'talk through standard input and output, which is also the default')
    // VS Code adds this. The server ends when its input does, so it has no need of it.
    .addOption(new Option('--clientProcessId <id>').hideHelp())
    .addHelpText(...examples('lsp --stdio', 'lsp --stdio --game-data ~/nwserver'))
    .action(dispatch(lsp))
}
