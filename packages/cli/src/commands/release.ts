import { hasErrors, isInputError, toDiagnostic } from '@modbuild/contract'
import { explainSystemError, isSystemError, projectPath } from '@modbuild/files'
import { ReleaseFolder } from '@modbuild/release'
import type { ExitCode, Invocation } from '../invocation.ts'
import { openProject } from '../open-project.ts'
import { planRelease, type ReleaseFlags, type ReleasePlan } from '../release/plan.ts'
import { type ReleaseResult, runRelease } from '../release/run.ts'
import { findSince } from '../release/since.ts'
import { count, shownPath } from '../reporters/pretty.ts'

export async function release(given: Invocation, words: readonly string[], flags: ReleaseFlags): Promise<ExitCode> {
  const invocation: Invocation = { ...given, flags: { ...given.flags, frozen: true, keepGoing: false } }
  const { reporter } = invocation
  const opened = await openProject(invocation, { O: flags.O, debug: flags.debug, convertUtf8: flags.convertUtf8 })
  const { root } = opened.options.project
  const plan = planRelease(invocation, opened, words, flags)
  const since = flags.since === undefined ? undefined : findSince(invocation, root, flags.since)

  const result: ReleaseResult = { diagnostics: [] }
  const folder = new ReleaseFolder(plan.folder)
  try {
    try {
      await folder.open((): void => reporter.progress({ phase: 'waiting', done: 0, total: 0 }))
      await runRelease({ invocation, opened, words, flags, plan, since, folder }, result)
    } finally {
      folder.close()
    }
  } catch (error) {
    const explained = explainSystemError(error, 'write', (isSystemError(error) && error.path) || plan.folder)
    if (!isInputError(explained)) throw explained
    result.diagnostics.push(toDiagnostic(explained))
  }

  const { diagnostics, tasks = { ran: 0, cached: 0 }, tests, changes, nwsync, files = [] } = result
  const ok = !hasErrors(diagnostics)
  const outputs = files.map((path) => projectPath(root, path))
  if (invocation.flags.reporter === 'json') {
    reporter.answer({ tasks, outputs, name: plan.name, version: plan.version, tests, changes, nwsync }, [], diagnostics)
  } else {
    reporter.finish({ ok, diagnostics, tasks, outputs, written: outputs, root })
    if (invocation.flags.reporter !== 'sarif') reporter.answer({}, describe(plan, result, root, flags.since))
  }
  return ok ? 0 : 1
}

function describe(
  plan: ReleasePlan,
  { tests, changes, nwsync, files }: ReleaseResult,
  root: string,
  since = '',
): string[] {
  const lines: string[] = []
  if (changes) {
    lines.push(`Since ${since}, ${count(changes.length, 'resource')} changed${changes.length > 0 ? ':' : '.'}`)
    for (const { change, name, place } of changes) lines.push(`  ${change.padEnd(7)} ${name} (${place})`)
  }
  if (!files) return [...lines, 'Nothing was released.']
  if (nwsync && plan.nwsync) {
    const extent = `${count(nwsync.resources, 'resource')}, ${count(nwsync.written, 'new file')}`
    lines.push(`NWSync manifest ${nwsync.sha1} is in ${shownPath(plan.nwsync.dir, root)}: ${extent}.`)
  }
  return [
    ...lines,
    `Released ${plan.name} ${plan.version}, ${tests ? `after ${count(tests, 'test')}` : 'which has no tests'}.`,
  ]
}
