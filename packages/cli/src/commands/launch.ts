import { dirname } from 'node:path'
import { usageError } from '@modbuild/contract'
import type { LaunchOptions } from '@modbuild/workflows/install'
import { tunedForBatch } from '../batch-tuning.ts'
import { examples, withInstallFlags } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { isOutputGuarded } from '../reporters/command-guard.ts'

/** `play` and `serve` end when the program does. */
async function launch({ setup, reporter }: Invocation, words: string[], options: LaunchOptions): Promise<ExitCode> {
  const prepare = (await import('@modbuild/workflows/install')).prepareLaunch
  const { command: [program, ...args] = [], ...report } = await tunedForBatch(() => prepare(setup, words, options))
  if (reporter.finish(report) !== 0) return 1
  // A report for programs must stay the only thing on standard output.
  const stdout = reporter.name === 'pretty' ? process.stdout : process.stderr
  // What it prints can quote the mod, so in a workflow that passes through our streams.
  const outputs = isOutputGuarded() ? (['pipe', 'pipe'] as const) : ([stdout, 'inherit'] as const)
  // Node's own spawn refuses a batch file, and would not keep the module's name from the shell.
  const { spawn } = await import('cross-spawn')
  // The game finds its data from the folder that it is started in.
  const child = spawn(program, args, { cwd: dirname(program), stdio: ['inherit', ...outputs] })
  child.stdout?.pipe(stdout)
  child.stderr?.pipe(process.stderr)
  // A server saves before it stops, so we wait for it. Ctrl-C reaches it from the terminal.
  process.on('SIGINT', (): void => {}).on('SIGTERM', (): void => void child.kill())
  return new Promise<ExitCode>((resolve, reject): void => {
    child.on('exit', (code): void => resolve(code === 0 ? 0 : 1))
    child.on('error', (error: NodeJS.ErrnoException): void => {
      reject(usageError('no-program', `"${program}" could not be started (${error.code}).`))
    })
  })
}

export const defineLaunch: CommandDefinition = (program, dispatch): void => {
  withInstallFlags(program.command('play'))
    .description('install, and start the game with the module')
    .option('--test', 'skip the choice of a character, as the toolset does')
    .option('--bin <path>', "the game's program")
    .addHelpText(...examples('play', 'play module --test'))
    .action(dispatch((call, words: string[], flags: object) => launch(call, words, { ...flags, kind: 'client' })))

  withInstallFlags(program.command('serve'))
    .description('install, and start a server with the module')
    .option('--bin <path>', "the server's program")
    .addHelpText(...examples('serve', 'serve --user-dir ~/server'))
    .action(dispatch((call, words: string[], flags: object) => launch(call, words, { ...flags, kind: 'server' })))
}
