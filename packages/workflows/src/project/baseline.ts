import { join } from 'node:path'
import { hasErrors } from '@modbuild/contract'
import { FileGuard } from '@modbuild/files'
import { BASELINE_FILE, formatBaseline, type Report, type Setup, withWorkspace } from '@modbuild/workspace'

/** Records today's findings. A project that does not build has findings that cannot be seen yet, so nothing is written. */
export function recordBaseline(setup: Setup): Promise<Report> {
  return withWorkspace(setup, async (workspace): Promise<Report> => {
    const { root, targets } = workspace.opened.project
    const request = { targets: targets.map(({ name }) => name), checkOnly: true, forBaseline: true, mostShown: 0 }
    const report = await workspace.inTurn(() => workspace.builder.build(request))
    const diagnostics = report.diagnostics.filter(({ severity }) => severity !== 'warning')
    if (hasErrors(diagnostics)) return { ...report, diagnostics, root }
    const findings = report.diagnostics.filter(({ severity }) => severity === 'warning')
    const guard = new FileGuard({ root })
    guard.write(join(root, BASELINE_FILE), Buffer.from(formatBaseline(findings)))
    const message = `Findings in the baseline: ${findings.length}. Only others are shown from now on.`
    diagnostics.push(...guard.diagnostics(), { severity: 'info', code: 'baseline/recorded', message })
    return { ...report, diagnostics, outputs: [BASELINE_FILE], written: [BASELINE_FILE], root }
  })
}
