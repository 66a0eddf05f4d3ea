import { type LoadedConfig, selectTargets } from '@modbuild/config'
import { type Diagnostic, hardenIf, hasErrors } from '@modbuild/contract'
import { Builder, type BuilderOptions, type BuildRequest } from '@modbuild/core'
import { tuneForBatch } from '../batch-tuning.ts'
import type { ExitCode, Invocation } from '../invocation.ts'
import { type BuildFlags, openProject } from '../open-project.ts'
import type { Outcome } from '../reporters/reporter.ts'

/** `build`, and `check`, which is a build that writes no outputs. */
export async function build(
  invocation: Invocation,
  words: readonly string[],
  flags: BuildFlags & { checkOnly?: boolean },
): Promise<ExitCode> {
  const { loaded, options } = await openProject(invocation, flags)
  const { request, diagnostics } = planBuild(invocation, loaded, words, flags.checkOnly)
  return runBuild(invocation, options, request, diagnostics)
}

/** What a command line asks of the engine, and the config's own warnings. */
export function planBuild(
  { flags: { keepGoing, frozen, strict }, reporter: { mostShown } }: Invocation,
  loaded: LoadedConfig,
  words: readonly string[],
  isCheck = false,
): { request: BuildRequest; diagnostics: readonly Diagnostic[] } {
  const selection = selectTargets(loaded, words)
  const warnings = [...loaded.diagnostics, ...selection.diagnostics]
  const diagnostics = hardenIf(strict, warnings)
  const checkOnly = isCheck || (hasErrors(diagnostics) && !keepGoing)
  return { request: { targets: selection.targets, checkOnly, keepGoing, frozen, strict, mostShown }, diagnostics }
}

export async function runBuild(
  { reporter }: Invocation,
  options: BuilderOptions,
  request: BuildRequest,
  earlier: readonly Diagnostic[] = [],
): Promise<ExitCode> {
  const outcome = await buildOnce(options, request, earlier)
  reporter.finish(outcome)
  return outcome.ok ? 0 : 1
}

/** Builds, and prints nothing but progress. */
export async function buildOnce(
  options: BuilderOptions,
  request: BuildRequest,
  earlier: readonly Diagnostic[],
): Promise<Outcome> {
  const builder = new Builder(options)
  const endTuning = tuneForBatch()
  try {
    const report = await builder.build(request)
    const diagnostics = [...earlier, ...report.diagnostics]
    return { ...report, ok: !hasErrors(diagnostics), diagnostics, root: options.project.root }
  } finally {
    builder.close()
    await endTuning()
  }
}
