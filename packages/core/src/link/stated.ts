import { DEFINES, once, RESOURCE } from '@modbuild/contract'
import type { TaskRecord } from '../tasks/record.ts'

/** The names that the tasks of a target have stated, as the plugins' linkers see them. */
export class Stated {
  readonly #records: readonly TaskRecord[]

  constructor(records: readonly TaskRecord[]) {
    this.#records = records
  }

  /** The resources that are referred to, and that no task emits. */
  readonly wanted: () => readonly string[] = once((): readonly string[] => {
    const names = new Set<string>()
    for (const { refers } of this.#records) {
      if (refers) for (const { kind, name } of refers) if (kind === RESOURCE) names.add(name)
    }
    for (const { resources } of names.size > 0 ? this.#records : []) {
      if (resources) for (const { name } of resources) names.delete(name)
    }
    return [...names].sort()
  })

  /** The names that resolvers are to judge, and those that are defined, under the kinds that a scanner would give. */
  readonly names: () => ReadonlyMap<string, ReadonlySet<string>> = once(() => {
    const byKind = new Map<string, Set<string>>()
    const defined = new Map<string, Set<string>>()
    const add = (to: Map<string, Set<string>>, kind: string, name: string): unknown =>
      to.get(kind)?.add(name) ?? to.set(kind, new Set([name]))
    for (const { refers, defines } of this.#records) {
      if (refers) for (const { judgedAs, name } of refers) if (judgedAs !== undefined) add(byKind, judgedAs, name)
      if (defines) for (const { kind, name } of defines) add(defined, kind, name)
    }
    for (const [kind, names] of defined) byKind.set(DEFINES + kind, names)
    return byKind
  })
}
