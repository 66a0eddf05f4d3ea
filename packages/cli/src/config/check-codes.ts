import { nearest } from '@modbuild/core/suggest'
import { CodeCatalog } from '../reporters/code-catalog.ts'
import type { Findings } from './config-error.ts'
import type { KeyPath, Locator } from './raw-config.ts'
import type { Config } from './types.ts'

/** These are not about a build's files, so no rule is meant for them. */
const NEVER_RULED = /^(config|init|nasher|usage)\//

/** A rule for a code that nothing gives would do nothing, in silence. */
export function checkCodes(config: Config, packageRoot: string, locate: Locator, findings: Findings): void {
  const catalog = new CodeCatalog(packageRoot)
  const families = new Set(catalog.codes.map((code) => code.replace(/\/.*/, '/*')))
  const known = [...catalog.codes.filter((code) => !code.endsWith('*')), ...families].filter(
    (key) => !NEVER_RULED.test(key),
  )
  const check = (rules: object | undefined, path: KeyPath): void => {
    for (const key of Object.keys(rules ?? {})) {
      if (key === '*' || families.has(key) || (!key.includes('*') && catalog.meaningOf(key))) continue
      const family = `${key.split('/')[0]}/*`
      const slip = nearest(key, known)
      // A plugin's codes are not declared anywhere, so only a near miss of one of ours is taken for a mistake.
      if (config.plugins?.length && !(slip && families.has(family))) continue
      const meant =
        slip ??
        (/^[^/]*$|\*/.test(key) && families.has(family) ? family : known.find((code) => code.endsWith(`/${key}`)))
      const hint = meant
        ? `Did you mean "${meant}"?`
        : 'A key is the code that ends a message, a family as link/*, or *.'
      const message = `No finding has the code "${key}", so this rule does nothing`
      findings.warn(locate([...path, 'rules', key], 'key'), 'config/unknown-code', message, hint)
    }
  }
  check(config.checks?.rules, ['checks'])
  for (const [index, { rules }] of (config.checks?.overrides ?? []).entries()) {
    check(rules, ['checks', 'overrides', String(index)])
  }
}
