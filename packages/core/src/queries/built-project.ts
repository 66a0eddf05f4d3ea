import {
  comparePlaces,
  type Diagnostic,
  type Fact,
  hasErrors,
  isNamed,
  type LinkContext,
  type Place,
  RESOURCE,
} from '@modbuild/contract'
import type { FinishedPass } from '../build/pass.ts'
import { readResource } from '../build/resource-bytes.ts'
import { LinkCache } from '../link/link-cache.ts'
import { definitionsIn, groupsOf } from '../link/mentions.ts'
import { findPlaces } from '../link/places.ts'
import { isTaskRead, type Read, splitKey, type TaskKey } from '../tasks/record.ts'
import type { TargetFiles, TargetScope } from '../tasks/scope.ts'

/** A place where a name is defined or used. */
export interface NamePlace extends Place {
  readonly kind: string
  /** The name as it is spelt there. */
  readonly name: string
  /** The name inside which it counts, if any. */
  readonly within?: string
}

export interface LinkedTarget {
  readonly context: LinkContext
  /** What the target's own files use, without lines. */
  readonly uses: readonly Fact[]
}

/** Answers questions from a finished pass. It throws a stale error if a file or the cache has changed since. */
export class BuiltProject {
  readonly #pass: FinishedPass

  constructor(pass: FinishedPass) {
    this.#pass = pass
  }

  /** Whether some source did not build, so that an answer may have gaps. */
  get hasFailures(): boolean {
    return [...this.#pass.records.values()].some(({ diagnostics = [] }) => hasErrors(diagnostics))
  }

  /** The targets that were built, in their order, each with the project paths of its sources. */
  get sources(): readonly TargetFiles[] {
    return this.#pass.found
  }

  /** The name of the resource that a source of a target stands for. */
  resourceOf(target: string, path: string): string | undefined {
    const sources = [...(this.#pass.scopes.get(target)?.sources.values() ?? [])]
    return sources.find((source) => (source.gathered ?? [source.path]).includes(path))?.name
  }

  /** The content of a resource that the target packs. */
  read(target: string, name: string): Buffer | undefined {
    const { packed, scopes, store } = this.#pass
    const resource = packed.get(target)?.find((each) => each.name === name.toLowerCase())
    return resource && readResource({ store, scope: scopes.get(target) as TargetScope }, resource)
  }

  /** Every definition. Those that a scanner has found, such as the tags in an area, have a file but no line. */
  definitions(): Fact[] {
    return this.#definitions(true)
  }

  async definitionsOf(name: string): Promise<NamePlace[]> {
    const lists = [this.#definitions(false).filter((fact) => isNamed(fact, name))]
    for (const link of this.#pass.links) lists.push(await link.definitionsOf(name))
    return toPlaces(lists.flat())
  }

  /** A resource is defined by the file that was copied, or else by the first that its task read. */
  #definitions(withScanned: boolean): Fact[] {
    return [...this.#pass.records].flatMap(([key, { reads, resources = [], defines = [] }]) => {
      const source = reads.find(([kind]) => kind === 'file')?.[1] ?? splitKey(key).input
      const ofResources = resources.flatMap(({ name, file = source, mentions }): Fact[] => {
        const scanned = withScanned ? groupsOf(mentions).flatMap(definitionsIn) : []
        return [{ kind: RESOURCE, name, file }, ...scanned.map(({ fact }) => ({ ...fact, file }))]
      })
      return [...ofResources, ...defines]
    })
  }

  async usesOf(name: string): Promise<NamePlace[]> {
    return toPlaces((await this.targets(name)).flatMap(({ uses }) => uses))
  }

  /** Gives a context for questions about each target. */
  contexts(): LinkContext[] {
    return this.#pass.links.map((link) => link.openContext())
  }

  async targets(name?: string): Promise<LinkedTarget[]> {
    const targets: LinkedTarget[] = []
    for (const link of this.#pass.links) {
      const context = link.openContext()
      targets.push({ context, uses: await link.uses(context, name) })
    }
    return targets
  }

  /** The findings in one file, which is given by its project path. */
  findingsIn(file: string): Promise<Diagnostic[]> {
    const { findings, placeParts } = this.#pass
    return findPlaces(
      findings.filter((finding) => finding.file === file),
      { ...placeParts, cache: new LinkCache(undefined, []) },
    )
  }

  /** Whether a task gave this finding. The others come from linking. */
  isFromTask(): (finding: Diagnostic) => boolean {
    const keyOf = ({ file, line, column, code }: Diagnostic): string => [file, line, column, code].join('\0')
    const keys = new Set([...this.#pass.records.values()].flatMap(({ diagnostics = [] }) => diagnostics.map(keyOf)))
    return (finding: Diagnostic): boolean => keys.has(keyOf(finding))
  }

  /**
   * Gives some source that builds another resource from a file, such as a script that includes it. Some faults of the
   * file show only there.
   */
  userOf(file: string): string | undefined {
    const { records, roots } = this.#pass
    const known = new Map<TaskKey, boolean>()
    const reads = (key: TaskKey): boolean => {
      if (!known.has(key)) {
        known.set(key, false)
        const isIt = (read: Read): boolean =>
          isTaskRead(read) ? !roots.has(read[1]) && reads(read[1]) : read[0] === 'file' && read[1] === file
        known.set(key, records.get(key)?.reads.some(isIt) ?? false)
      }
      return known.get(key) as boolean
    }
    const defines = (key: TaskKey): boolean => !!records.get(key)?.defines
    const key = [...roots].find((root) => defines(root) && splitKey(root).input !== file && reads(root))
    return key && splitKey(key).input
  }

  close(): void {
    this.#pass.store.close()
  }
}

/** Sorts by place, and lists each once though several targets share its file. */
function toPlaces(facts: readonly Fact[]): NamePlace[] {
  const places = new Map<string, NamePlace>()
  for (const { kind, name, label = name, within, file, line, column, length } of facts) {
    const place = { kind, name: label, within: within && (within.label ?? within.name), file, line, column, length }
    places.set(JSON.stringify(place), place)
  }
  return [...places.values()].sort(comparePlaces)
}
