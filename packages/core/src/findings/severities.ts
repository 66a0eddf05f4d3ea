import type { Diagnostic, Severity } from '@modbuild/contract'
import { pathMatcher } from '@modbuild/files'

export type Level = Severity | 'off'

/** From a code, a family as `link/*`, or `*`, to what its findings count as. */
export type Levels = Readonly<Record<string, Level>>

/** The `checks` setting. */
export interface CheckSettings {
  readonly rules?: Levels
  /** These rules hold for some files only. A later one wins. */
  readonly overrides?: readonly { readonly files: readonly string[]; readonly rules: Levels }[]
}

/** The keys that stand for a code, the most exact first. */
export function patternsOf(code: string): string[] {
  return [code, code.replace(/\/.*/, '/*'), '*']
}

function levelIn(rules: Levels, { code, severity }: Diagnostic): Level | undefined {
  // A note is no finding, so "all of these are errors" does not mean it.
  const patterns = patternsOf(code).filter((key) => key === code || severity !== 'info' || rules[key] === 'off')
  return patterns.map((key) => rules[key]).find((level) => level !== undefined)
}

/** Gives the level that the config sets for a finding, or else its own. */
export function levelsFrom(root: string, { rules = {}, overrides = [] }: CheckSettings): (one: Diagnostic) => Level {
  const narrow = overrides.toReversed().map(({ files, rules }) => ({
    rules,
    tests: files.map((pattern) => pathMatcher(root, pattern)),
  }))
  return (finding: Diagnostic): Level => {
    const { file } = finding
    for (const { rules, tests } of narrow) {
      const level = levelIn(rules, finding)
      if (level !== undefined && file !== undefined && tests.some((isMatch) => isMatch(file))) return level
    }
    return levelIn(rules, finding) ?? finding.severity
  }
}
