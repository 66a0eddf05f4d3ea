import { type Diagnostic, DiagnosticList, didYouMean, tidyDiagnostics } from '@modbuild/contract'
import { type LazyPlace, settle } from './config-error.ts'
import type { LoadedConfig } from './loaded.ts'

export interface Selection {
  /** Each stands once, in the order asked for. The targets that they use are not added. */
  readonly targets: string[]
  /** Warnings that concern only these targets. */
  readonly diagnostics: Diagnostic[]
}

/** The targets that the words of a command line stand for: names, groups or `all`. Throws a `ConfigError`. */
export function selectTargets(loaded: LoadedConfig, words: readonly string[]): Selection {
  const findings = new DiagnosticList()
  const config: LazyPlace = () => ({ file: loaded.project.configFile })
  const names = loaded.project.targets.map(({ name }) => name)
  const known = [...new Set([...names, ...Object.keys(loaded.groups)])]

  const meaning = (word: string): readonly string[] => {
    const group = Object.hasOwn(loaded.groups, word) ? loaded.groups[word] : []
    const matches = names.filter((name) => name === word || group.includes(name))
    if (matches.length > 0) return matches
    if (word === 'all') return names
    const hint = didYouMean(word, [...known, 'all']) ?? `The config has: ${known.join(', ')}.`
    findings.error('config/unknown-target', `There is no target "${word}"`, config(), hint)
    return []
  }
  const selected = [...new Set(words.length === 0 ? loaded.defaultTargets : words.flatMap(meaning))]

  // Only nasher lets targets share a file, as variants of it. Packing them in turn leaves the last one's.
  const outOf = (name: string): string | undefined => loaded.project.targets[names.indexOf(name)].out
  const targets = selected.filter((name) => {
    const out = outOf(name)
    const last = out === undefined ? name : selected.findLast((other) => outOf(other) === out)
    if (last === name) return true
    const message = `The target "${name}" is not built, because "${last}" would overwrite its "${out}"`
    findings.warn('config/same-out', message, config(), 'Build one at a time, or give each its own file.')
    return false
  })

  const own = targets.flatMap((name) => loaded.targetDiagnostics.get(name) ?? [])
  return { targets, diagnostics: tidyDiagnostics([...settle(findings), ...own]) }
}
