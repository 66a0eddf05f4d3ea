import { type ComparedSource, type Diagnostic, hasErrors } from '@modbuild/contract'
import type { TargetScope } from '../tasks/scope.ts'
import type { LinkParts } from './link-context.ts'

/** Runs the plugins' checks that compare the sources of all targets in a build. It gives the findings by target. */
export async function compareTargets(
  { project, registry, records }: LinkParts,
  scopes: readonly TargetScope[],
): Promise<Map<TargetScope, Diagnostic[]>> {
  const found = new Map(scopes.map((scope): [TargetScope, Diagnostic[]] => [scope, []]))
  for (const { comparison } of registry.plugins) {
    if (!comparison) continue
    const all: ComparedSource[] = []
    for (const { target, sources } of scopes) {
      for (const { name, key, path, gathered = [path] } of sources.values()) {
        if (!name.endsWith(comparison.extension)) continue
        const { value, diagnostics = [] } = records.get(key) ?? {}
        all.push({ name, paths: gathered, target, value, hasFailed: hasErrors(diagnostics) })
      }
    }
    for (const [scope, findings] of all.length > 1 ? found : []) {
      const own = all.filter(({ target }) => target === scope.target)
      if (own.length > 0) found.set(scope, findings.concat(await comparison.check(own, all, project)))
    }
  }
  return found
}
