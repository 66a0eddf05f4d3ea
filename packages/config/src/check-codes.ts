import { type DiagnosticList, nearest } from '@modbuild/contract'
import { CodeCatalog } from './code-catalog.ts'
import type { KeyPath, Locator } from './raw-config.ts'
import type { Config } from './types.ts'

/** These are not about a build's files, so no rule is meant for them. */
const NEVER_RULED = /^(config|init|nasher|usage)\//

/** A rule for a code that nothing gives would do nothing, in silence. */
export function checkCodes(config: Config, packageRoot: string, locate: Locator, findings: DiagnosticList): void {
  const catalog = new CodeCatalog(packageRoot, config.plugins)
  const families = new Set(catalog.codes.map((code) => code.replace(/\/.*/, '/*')))
  const known = [...catalog.codes.filter((code) => !code.endsWith('*')), ...families].filter(
    (key) => !NEVER_RULED.test(key),
  )
  const check = (rules: object | undefined, path: KeyPath): void => {
    for (const key of Object.keys(rules ?? {})) {
      if (key === '*' || families.has(key) || (!key.includes('*') && catalog.meaningOf(key))) continue
      const family = `${key.split('/')[0]}/*`
      const near = nearest(key, known)
      // A plugin need not declare its codes. Only a near miss of a known code is then taken for a mistake.
      if (config.plugins?.some(({ codes }) => !codes) && !(near && families.has(family))) continue
      const meant =
        near ??
        (/^[^/]*$|\*/.test(key) && families.has(family) ? family : known.find((code) => code.endsWith(`/${key}`)))
      const hint = meant
        ? `Did you mean "${meant}"?`
        : 'A key is the code that ends a message, a family as link/*, or *.'
      const message = `No finding has the code "${key}", so this rule does nothing`
      findings.warn('config/unknown-code', message, locate([...path, 'rules', key], 'key')(), hint)
    }
  }
  check(config.checks?.rules, ['checks'])
  for (const [index, { rules }] of (config.checks?.overrides ?? []).entries()) {
    check(rules, ['checks', 'overrides', String(index)])
  }
}
