import { spawn } from 'node:child_process'
import { dirname } from 'node:path'
import { usageError } from '@modbuild/contract'
import { findInstall, installInfo, kindOf } from '@modbuild/games'
import { GameFolders } from '../install/game-folders.ts'
import type { InstallFlags } from '../install/installer.ts'
import { type ExitCode, type Invocation, inputPath } from '../invocation.ts'
import { type BuildFlags, type OpenProject, openProject } from '../open-project.ts'
import { isOutputGuarded } from '../reporters/command-guard.ts'
import { buildAndInstall } from './install.ts'

type Program = 'client' | 'server'

interface LaunchFlags extends BuildFlags, InstallFlags {
  readonly bin?: string
  readonly test?: boolean
}

function findProgram(invocation: Invocation, { loaded, options }: OpenProject, kind: Program, given?: string): string {
  const settings = loaded.nasher?.settings
  const chosen = given ?? (kind === 'client' ? settings?.gameBin : settings?.serverBin)
  if (chosen !== undefined) return inputPath(invocation, chosen)
  const { game, gameData } = options.project.settings
  const inFolder = (root: string | undefined): string | undefined =>
    root !== undefined && kindOf(root) === 'folder' ? installInfo(root)[kind] : undefined
  const found =
    (gameData as string[]).map(inFolder).find(Boolean) ??
    (game === 'nwn-ee' ? inFolder(findInstall()?.path) : undefined)
  if (found !== undefined) return found
  const message = `The ${kind === 'client' ? 'game' : 'server'}'s program was not found.`
  const orInstall = game === 'nwn-ee' ? ', or name its install with --game-data or NWN_ROOT' : ''
  throw usageError('no-program', message, `Name it with --bin${orInstall}.`)
}

/** `play` and `serve`. They end when the program does. */
export async function launch(
  invocation: Invocation,
  kind: Program,
  words: readonly string[],
  flags: LaunchFlags,
): Promise<ExitCode> {
  const opened = await openProject(invocation, flags)
  const game = new GameFolders(invocation, opened)
  const program = findProgram(invocation, opened, kind, flags.bin)
  const outcome = await buildAndInstall(invocation, opened, game, words, flags)
  const { modules = [] } = outcome
  if (outcome.ok && modules.length !== 1) {
    const message =
      modules.length === 0 ? 'None of the targets is a module.' : `There are several modules: ${modules.join(', ')}.`
    throw usageError('which-module', message, 'Name the target of the one module to start.')
  }
  invocation.reporter.finish(outcome)
  if (!outcome.ok) return 1

  const load = kind === 'server' ? '-module' : flags.test ? '+TestNewModule' : '+LoadNewModule'
  const takesFolder = game.isChosen && opened.options.project.settings.game === 'nwn-ee'
  const args = [...(takesFolder ? ['-userdirectory', game.root] : []), load, modules[0]]
  // A report for programs must stay the only thing on standard output.
  const stdout = invocation.flags.reporter === 'pretty' ? process.stdout : process.stderr
  // What it prints can quote the mod, so in a workflow that passes through our streams.
  const outputs = isOutputGuarded() ? (['pipe', 'pipe'] as const) : ([stdout, 'inherit'] as const)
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
