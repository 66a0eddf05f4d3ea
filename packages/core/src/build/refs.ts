import { compareText, didYouMean, extensionOf, type Fact, RESOURCE } from '@modbuild/contract'
import { loadState } from '../cache/state.ts'
import { reachable, splitKey, type TaskKey, type TaskRecord } from '../tasks/record.ts'

/** One place where a name is defined or used. */
export interface Mention {
  readonly kind: string
  /** As it is spelt there. */
  readonly name: string
  /** The name inside which it counts, if any. */
  readonly within?: string
  readonly file?: string
  readonly line?: number
  readonly column?: number
}

export interface RefsResult {
  readonly definitions: readonly Mention[]
  readonly uses: readonly Mention[]
  /** For a name that nothing matched. */
  readonly hint?: string
}

/** A resource is defined by the file that was copied, or else by the first that its task read. */
function definitionsOf(key: TaskKey, record: TaskRecord): Fact[] {
  const source = record.reads.find(([kind]) => kind === 'file')?.[1] ?? splitKey(key).input
  const resources = (record.resources ?? []).map(({ name, file = source }) => ({ kind: RESOURCE, name, file }))
  return [...resources, ...(record.defines ?? [])]
}

function spellingsOf({ kind, name }: Fact): string[] {
  return kind === RESOURCE ? [name, name.slice(0, name.length - extensionOf(name).length)] : [name]
}

/** Sorted by place, and once each though several targets share the file. */
function toMentions(facts: readonly Fact[]): Mention[] {
  const mentions = new Map<string, Mention>()
  for (const { kind, name, label = name, within, file, line, column } of facts) {
    const mention = { kind, name: label, within: within && (within.label ?? within.name), file, line, column }
    mentions.set(JSON.stringify(mention), mention)
  }
  return [...mentions.values()].sort(
    (a, b) =>
      compareText(a.file ?? '', b.file ?? '') || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
  )
}

/** Looks a name of any kind up in what the latest build saved. Case is ignored, and a resource needs no extension. `listed` are its uses that linkers know of. */
export function refs(cacheDir: string, name: string, listed: readonly Fact[] = []): RefsResult {
  const state = loadState(cacheDir)
  const records = [...reachable([...state.roots.values()].flat(), (key) => state.records.get(key))]
  const defined = records.flatMap(([key, record]) => definitionsOf(key, record))
  const wanted = name.toLowerCase()
  const isWanted = (fact: Fact): boolean => spellingsOf(fact).some((known) => known.toLowerCase() === wanted)
  const definitions = toMentions(defined.filter(isWanted))
  const uses = toMentions([...listed, ...records.flatMap(([, record]) => record.refers?.filter(isWanted) ?? [])])
  if (definitions.length + uses.length > 0) return { definitions, uses }
  return {
    definitions,
    uses,
    hint: didYouMean(
      name,
      defined.flatMap((fact) => fact.label ?? spellingsOf(fact)),
    ),
  }
}
