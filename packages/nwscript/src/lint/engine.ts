import { memoize } from '@modbuild/contract'
import data from '../../../../schemas/script-lints.json' with { type: 'json' }
import { type ApiIndex, apiIndexOf } from '../syntax/api-index.ts'
import type { Expression, FunctionDeclaration, Variables } from '../syntax/ast.ts'
import { intern, type Name } from '../syntax/names.ts'
import type { Unit } from '../unit.ts'

/** A group lists the prefixes of the constants that a parameter takes. */
export type Group = readonly string[]

export const TRUTH: Group = ['TRUE', 'FALSE']

const PREFIXES: ReadonlySet<string> = new Set(Object.keys(data.groups).flatMap((key) => key.split(' ')))

/** Maps each `function:position` to the key that lists it. */
function byParameter(lists: Readonly<Record<string, readonly string[]>>): Map<string, string> {
  return new Map(Object.entries(lists).flatMap(([key, list]) => list.map((parameter) => [parameter, key] as const)))
}

const GROUPS = byParameter(data.groups)

/** Says where a game's `nwscript.nss` differs from that of NWN:EE. The schema of the rules explains the keys. */
interface Variant {
  readonly ungrouped: readonly string[]
  readonly criteria: Readonly<Record<string, string>>
  readonly subtypes: readonly {
    readonly parameters: readonly string[]
    readonly type: number
    readonly values: Readonly<Record<string, string>>
  }[]
  readonly misnamed: Readonly<Record<string, string>>
}

const VARIANTS: Readonly<Record<string, Variant>> = data.variants

/** The longest prefix counts, so `SAVING_THROW_TYPE_FIRE` is not a `SAVING_THROW_*`. */
function prefixOf(constant: string): string | undefined {
  for (let end = constant.lastIndexOf('_'); end > 0; end = constant.lastIndexOf('_', end - 1)) {
    const prefix = constant.slice(0, end + 1)
    if (PREFIXES.has(prefix)) return prefix
  }
  return undefined
}

/** Holds the functions and constants of one `nwscript.nss`. No script can give their names another meaning. */
export class Engine {
  readonly variant: Variant | undefined
  readonly #index: ApiIndex
  /** These two hold what the index does not list as plain. */
  readonly #functions = new Map<Name, FunctionDeclaration>()
  readonly #constants = new Map<Name, Expression>()
  /** The members are in the order of the file. */
  readonly #members = memoize((prefixes: string): Name[] => {
    const group = prefixes.split(' ')
    const names = new Set([...this.#index.constants.keys(), ...Array.from(this.#constants.keys(), ({ text }) => text)])
    const startOf = (name: Name): number => this.#index.constants.get(name.text) ?? this.constant(name)?.start ?? 0
    const members = [...names].filter((text) => this.isInGroup(text, group)).map(intern)
    return members.sort((a, b) => startOf(a) - startOf(b))
  })

  constructor(api: Unit, game?: string) {
    this.variant = VARIANTS[game ?? '']
    this.#index = apiIndexOf(api)
    for (const node of this.#index.rest.sections.flatMap(({ declarations }) => declarations)) {
      if (node.kind === 'function') this.#functions.set(node.id.name, node)
      if (node.kind !== 'variables') continue
      for (const { id, value } of node.declarators) {
        if (value && !this.hasConstant(id.name)) this.#constants.set(id.name, value)
      }
    }
  }

  function(name: Name): FunctionDeclaration | undefined {
    const start = this.#index.functions.get(name.text)
    return (
      this.#functions.get(name) ?? (start === undefined ? undefined : (this.#index.at(start) as FunctionDeclaration))
    )
  }

  hasConstant(name: Name): boolean {
    return this.#index.constants.has(name.text) || this.#constants.has(name)
  }

  constant(name: Name): Expression | undefined {
    const start = this.#index.constants.get(name.text)
    return start === undefined ? this.#constants.get(name) : (this.#index.at(start) as Variables).declarators[0].value
  }

  isInGroup(constant: string, group: Group): boolean {
    const name = this.variant?.misnamed[constant] ?? constant
    return group.some((prefix) => name.startsWith(prefix) && (prefixOf(name)?.length ?? 0) <= prefix.length)
  }

  membersOf(group: Group): readonly Name[] {
    return this.#members(group.join(' '))
  }
}

/** Gives each parameter the group that the rules list for it, or else the one that its default belongs to. */
export function groupsOf(callee: FunctionDeclaration, { variant }: Engine): (Group | undefined)[] {
  return callee.parameters.map(({ type, value }, index): Group | undefined => {
    const parameter = `${callee.id.name.text}:${index + 1}`
    if (type.name.text !== 'int' || variant?.ungrouped.includes(parameter)) return undefined
    const listed = GROUPS.get(parameter)
    if (listed !== undefined || value?.kind !== 'name') return listed?.split(' ')
    return TRUTH.includes(value.name.text) ? TRUTH : prefixOf(value.name.text)?.split(' ')
  })
}
