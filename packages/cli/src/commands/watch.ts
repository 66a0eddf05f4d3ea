import { usageError } from '@modbuild/contract'
import { discardUnfinished } from '@modbuild/files'
import type { InstallFlags } from '@modbuild/workflows/install'
import { type OpenProject, type Report, Workspace } from '@modbuild/workspace'
import { examples, withInstallFlags } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'

/** Files are renamed into place when whole, and a dead process holds no lock, so any moment will do to stop. */
export function exitOnSignals(): void {
  process.on('exit', discardUnfinished)
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, (): void => process.exit(0))
}

async function watch(
  { setup, reporter }: Invocation,
  targets: string[],
  flags: InstallFlags & { install?: boolean; poll?: boolean },
): Promise<ExitCode> {
  if (!flags.install && (flags.force || flags.moduleFolder)) {
    throw usageError('needs-install', '--force and --module-folder go with --install.')
  }
  const { inPlaceProject, toolsetFolder } = await import('@modbuild/workflows/scripts')
  const folder = toolsetFolder(setup, targets)
  if (folder && flags.install) {
    throw usageError('in-place', '--install needs a project.', 'A module folder is compiled where it is.')
  }
  exitOnSignals()
  const hooks = flags.install ? (await import('@modbuild/workflows/install')).hotReloading(setup, flags) : undefined
  const show = (report: Report): void => reporter.round(() => reporter.finish(report))
  const workspace = new Workspace(setup, folder ? (): OpenProject => inPlaceProject(setup, folder) : undefined)
  await workspace.watch(show, { targets: folder ? [] : targets, poll: flags.poll, hooks }).done
  return 0
}

export const defineWatch: CommandDefinition = (program, dispatch): void => {
  withInstallFlags(program.command('watch'))
    .description("rebuild on every save, or compile the scripts of a toolset's module folder in place")
    .option('--install', 'install once, then put each changed resource where the running game finds it')
    .option('--poll', 'look for changes, where the system does not announce them: network drives, containers')
    .addHelpText(...examples('watch', 'watch --install', 'watch module --poll', 'watch modules/Saga'))
    .action(dispatch(watch))
}
