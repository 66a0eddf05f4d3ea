import { join } from 'node:path'
import { hasErrors, usageError } from '@modbuild/contract'
import { BASELINE_FILE, Builder, formatBaseline } from '@modbuild/core'
import { FileGuard } from '@modbuild/files'
import type { ExitCode, Invocation } from '../invocation.ts'
import { type BuildFlags, openProject } from '../open-project.ts'

/** `check --baseline`. A project that does not build has findings that cannot be seen yet, so nothing is written. */
export async function baseline(invocation: Invocation, words: readonly string[], flags: BuildFlags): Promise<ExitCode> {
  if (words.length > 0) {
    throw usageError('baseline-targets', 'The baseline is of the whole project, so --baseline takes no targets.')
  }
  const { options } = await openProject(invocation, flags)
  const { root, targets } = options.project
  const builder = new Builder(options)
  const report = await builder
    .build({ targets: targets.map(({ name }) => name), checkOnly: true, forBaseline: true, mostShown: 0 })
    .finally((): void => builder.close())
  const diagnostics = report.diagnostics.filter(({ severity }) => severity !== 'warning')
  if (hasErrors(diagnostics)) {
    invocation.reporter.finish({ ...report, diagnostics, root })
    return 1
  }
  const findings = report.diagnostics.filter(({ severity }) => severity === 'warning')
  const guard = new FileGuard({ root })
  guard.write(join(root, BASELINE_FILE), Buffer.from(formatBaseline(findings)))
  diagnostics.push(...guard.diagnostics())
  const message = `DiagnosticList in the baseline: ${findings.length}. Only others are shown from now on.`
  diagnostics.push({ severity: 'info', code: 'baseline/recorded', message })
  invocation.reporter.finish({ ...report, diagnostics, outputs: [BASELINE_FILE], written: [BASELINE_FILE], root })
  return 0
}
