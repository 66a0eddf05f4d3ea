import { selectTargets } from '@modbuild/config'
import { hasErrors, withUsed } from '@modbuild/contract'
import { GameFolders } from '../install/game-folders.ts'
import { type Installation, type InstallFlags, installTargets, undoInstall } from '../install/installer.ts'
import type { ExitCode, Invocation } from '../invocation.ts'
import { type BuildFlags, type OpenProject, openProject } from '../open-project.ts'
import type { Outcome } from '../reporters/reporter.ts'
import { buildOnce, planBuild } from './build.ts'

export async function install(
  invocation: Invocation,
  words: readonly string[],
  flags: BuildFlags & InstallFlags & { undo?: boolean },
): Promise<ExitCode> {
  const opened = await openProject(invocation, flags)
  const game = new GameFolders(invocation, opened)
  const { project } = opened.options
  let outcome: Outcome
  if (flags.undo) {
    const targets = words.length > 0 ? selectTargets(opened.loaded, words).targets : undefined
    const { diagnostics, undone = [] } = await undoInstall(project.root, game, targets, flags.force)
    outcome = { ok: !hasErrors(diagnostics), diagnostics, undone }
  } else outcome = await buildAndInstall(invocation, opened, game, words, flags)
  invocation.reporter.finish(outcome)
  return outcome.ok ? 0 : 1
}

export async function buildAndInstall(
  invocation: Invocation,
  opened: OpenProject,
  game: GameFolders,
  words: readonly string[],
  flags: InstallFlags,
): Promise<Outcome & Installation> {
  const { request, diagnostics: earlier } = planBuild(invocation, opened.loaded, words)
  const built = await buildOnce(opened.options, request, earlier)
  if (!built.ok) return built
  const installation = await installTargets(opened, game, withUsed(opened.options.project, request.targets), flags)
  const diagnostics = [...built.diagnostics, ...installation.diagnostics]
  return { ...built, ...installation, diagnostics, ok: !hasErrors(diagnostics) }
}
