import { didYouMean, fileNameOf } from '@modbuild/contract'
import { loadState } from '../cache/state.ts'
import { splitKey } from '../tasks/record.ts'

export interface Explanation {
  /** A source or an output, as a project path. */
  readonly file: string
  /** What the source gave. */
  readonly resources: readonly string[]
  readonly target: string
  /** Whether the latest build that did any work rebuilt it. */
  readonly rebuilt: boolean
  /** The cause of its last rebuild, whenever that was. */
  readonly why: string
}

export interface WhyResult {
  readonly explanations: readonly Explanation[]
  /** It is given for a name that nothing matched. */
  readonly hint?: string
}

/** Looks a source, resource, output or target up in the saved state, by path or name, with or without extension. */
export function why(cacheDir: string, name: string): WhyResult {
  const state = loadState(cacheDir)
  const candidates: { explanation: Explanation; names: string[] }[] = []
  for (const [target, keys] of state.roots) {
    for (const key of keys) {
      const record = state.records.get(key)
      if (!record) continue
      const file = splitKey(key).input
      const resources = (record.resources ?? []).map((resource) => resource.name)
      const explanation = { file, resources, target, rebuilt: record.build >= state.since, why: record.why }
      candidates.push({ explanation, names: [file, fileNameOf(file), ...resources] })
    }
  }
  for (const [file, { target, build, why }] of state.outputs) {
    const explanation = { file, resources: [], target, rebuilt: build >= state.since, why }
    candidates.push({ explanation, names: [file, fileNameOf(file), target] })
  }
  const wanted = name
    .toLowerCase()
    .replaceAll('\\', '/')
    .replace(/^\.\/|\/$/g, '')
  const matching = (test: (known: string) => boolean): Explanation[] =>
    candidates.filter(({ names }) => names.some((known) => test(known.toLowerCase()))).map((c) => c.explanation)
  const exact = matching((known) => known === wanted)
  const explanations = exact.length > 0 ? exact : matching((known) => known.startsWith(`${wanted}.`))
  if (explanations.length > 0) return { explanations }
  if (candidates.length === 0) return { explanations, hint: 'Nothing has been built with this cache yet.' }
  const known = candidates.flatMap(({ names }) => names.flatMap((full) => [full, full.split('.')[0]]))
  return { explanations, hint: didYouMean(wanted, known) }
}
