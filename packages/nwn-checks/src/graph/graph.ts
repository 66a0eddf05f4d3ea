import {
  compareText,
  extensionOf,
  type Fact,
  groupBy,
  type LinkContext,
  type LinkedSource,
  RESOURCE,
  stemOf,
} from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import { type LooseNames, looseNamesOf } from './loose-names.ts'

export interface GraphNode {
  /** The resource that a source stands for, or a name from outside the project. */
  readonly name: string
  /** Only the project's own have one. */
  readonly file?: string
  /** The bytes that it adds to the outputs. */
  readonly size: number
  /** The names of the nodes that it names. */
  readonly uses: readonly string[]
  /** Those whose name is only a string in it, which may be chance. */
  readonly mayUse: readonly string[]
  readonly isUnused: boolean
}

export interface TypeSize {
  readonly type: string
  readonly count: number
  readonly size: number
}

interface Entry {
  readonly source: LinkedSource
  readonly size: number
  readonly uses: Set<string>
  readonly loose?: LooseNames
  /** The game names it, or it replaces something of the game's or a hak's. */
  readonly isExpected: boolean
}

/** The game finds other types by rules of its own, such as a model by a number in a table. */
const NEEDS_NAMING = /\.(nss|ncs|dlg|ut[cdeimpstw])$/

/** Joins what a project's targets use into one graph of resources. */
export class GraphBuilder {
  readonly #entries = new Map<string, Entry>()
  /** Maps what a source emits to what it stands for, such as `a.ncs` to `a.nss`. */
  readonly #aliases = new Map<string, string>()

  readonly add = (context: LinkContext, uses: readonly Fact[]): void => {
    const isNwn = profileOf(context.settings).features.nwnRules
    const byFile = new Map<string | undefined, Entry>()
    for (const source of context.sources) {
      const { name, resources, paths, size } = source
      if (source.target !== context.target || paths.length === 0) continue
      const inLibraries = (one: string): boolean => context.libraries.some((library) => library.locate(one))
      const entry = this.#entries.get(name) ?? {
        source,
        size,
        uses: new Set<string>(),
        loose: isNwn ? looseNamesOf(context, source) : undefined,
        isExpected: !isNwn || !NEEDS_NAMING.test(name) || name === 'nwscript.nss' || resources.some(inLibraries),
      }
      this.#entries.set(name, entry)
      for (const resource of resources) this.#aliases.set(resource, name)
      for (const path of paths) byFile.set(path, entry)
    }
    for (const { kind, name, file } of uses) if (kind === RESOURCE) byFile.get(file)?.uses.add(name)
  }

  finish(): GraphNode[] {
    const entries = this.#entries
    const toName = [...entries.keys()].filter((name) => NEEDS_NAMING.test(name))
    const byStem = groupBy(toName, stemOf)
    const stems = [...byStem.keys()]
    const named = new Set<string>()
    const nodes = Array.from(entries, ([name, { source, size, uses: stated, loose }]) => {
      const uses = new Set([...stated].map((one) => this.#aliases.get(one) ?? one))
      for (const part of name.endsWith('.are') ? ['git', 'gic'] : []) {
        if (entries.has(`${stemOf(name)}.${part}`)) uses.add(`${stemOf(name)}.${part}`)
      }
      uses.delete(name)
      const started = [...(loose?.prefixes ?? [])].flatMap((prefix) => stems.filter((stem) => stem.startsWith(prefix)))
      const guesses = new Set([...(loose?.words ?? []), ...started].flatMap((stem) => byStem.get(stem) ?? []))
      const mayUse = [...guesses].filter((one) => one !== name && !uses.has(one))
      // A palette lists every blueprint, used or not.
      if (!name.endsWith('.itp')) for (const one of [...uses, ...mayUse]) named.add(one)
      return { name, file: source.paths[0], size, uses: [...uses].sort(), mayUse: mayUse.sort() }
    })
    const outside = new Set(nodes.flatMap(({ uses }) => uses.filter((name) => !entries.has(name))))
    return [
      ...nodes.map((node) => ({ ...node, isUnused: !named.has(node.name) && !entries.get(node.name)?.isExpected })),
      ...Array.from(outside, (name) => ({ name, size: 0, uses: [], mayUse: [], isUnused: false })),
    ].sort((a, b) => compareText(a.name, b.name))
  }
}

/** The project's own, largest first. */
export function sizesByType(nodes: readonly GraphNode[]): TypeSize[] {
  const types = new Map<string, TypeSize>()
  for (const { name, file, size } of nodes) {
    if (file === undefined) continue
    const type = extensionOf(name).slice(1)
    const sum = types.get(type)
    types.set(type, { type, count: (sum?.count ?? 0) + 1, size: (sum?.size ?? 0) + size })
  }
  return [...types.values()].sort((a, b) => b.size - a.size || compareText(a.type, b.type))
}
