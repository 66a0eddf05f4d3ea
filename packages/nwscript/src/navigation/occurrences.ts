import type { Expansion } from '../includes.ts'
import type { Span } from '../offset-diagnostic.ts'
import { apiIndexOf } from '../syntax/api-index.ts'
import type { Unit } from '../unit.ts'
import { declaredBy, type NameDeclaration, type SymbolKind } from './declarations.ts'
import { declarationsIn, type NameRole, type NameToken, nameTokensIn } from './file-names.ts'

/** One place where a name stands. The span counts bytes, and `unit.position` turns it into a line and a column. */
export interface Occurrence extends Span {
  readonly unit: Unit
  readonly name: string
  readonly role: NameRole
  /**
   * All occurrences of one symbol in a script have the same object here. For a function that is the one with the
   * body, if there is one. Unknown names have none, nor have built-in ones such as `effect`, `OBJECT_SELF` and `v.x`.
   */
  readonly declaration: NameDeclaration | undefined
  /** A function is declared by each of its prototypes, and by its body. */
  readonly isDeclaration: boolean
  readonly isWritten: boolean
  /** This is the function, or the prototype, in which it stands. */
  readonly within: NameDeclaration | undefined
}

/** Functions, variables and structs each have names of their own. */
type Space = 'function' | 'value' | 'struct'

const SPACES: Partial<Record<SymbolKind, Space>> = {
  function: 'function',
  constant: 'value',
  global: 'value',
  struct: 'struct',
}

type TopLevel = Map<string, NameDeclaration>
const topLevels = new WeakMap<Unit, TopLevel>()
const engineTopLevels = new WeakMap<Unit, TopLevel>()

/**
 * Lists every name in a script and its includes, file by file, with what it means. Errors do not stop it. `api` is
 * `nwscript.nss`, and with `units` only those files of the script are listed. With `only`, just that name is listed,
 * and not where it is a field. Files must not be preprocessed.
 */
export function occurrencesOf(
  script: Expansion,
  api: Unit | undefined,
  units: Iterable<Unit> = script.names.keys(),
  only?: string,
): Occurrence[] {
  const lookUp = topLevelOf(script, api)
  return [...units].flatMap((unit) => {
    const found: Occurrence[] = []
    for (const token of nameTokensIn(unit)) {
      if (only !== undefined && (token.name !== only || token.role === 'field')) continue
      const { name, start, end, role, declares, isWritten, within } = token
      const declaration = meaningOf(token, found, lookUp)
      found.push({ unit, name, start, end, role, declaration, isDeclaration: !!declares, isWritten, within })
    }
    return found
  })
}

export type LookUp = (space: Space, name: string) => NameDeclaration | undefined

/** Gives what finds the functions, constants, globals and structs that a script has. */
export function topLevelOf(script: Expansion, api: Unit | undefined): LookUp {
  const inOrder = new Set(script.sections.map(({ unit }) => unit))
  const tables = [...inOrder].map((unit) => tableOf(topLevels, unit, () => declarationsIn(unit)))
  const known = new Map<string, NameDeclaration | undefined>()
  return (space: Space, name: string): NameDeclaration | undefined => {
    const key = `${space} ${name}`
    if (!known.has(key)) {
      const own = tables.flatMap((table) => table.get(key) ?? [])
      known.set(key, own.find(hasBody) ?? own[0] ?? (api && inEngine(api, space, name)))
    }
    return known.get(key)
  }
}

function meaningOf(token: NameToken, before: readonly Occurrence[], lookUp: LookUp): NameDeclaration | undefined {
  const { name, role, declares, local } = token
  if (declares) return declares.kind === 'function' && !hasBody(declares) ? lookUp('function', name) : declares
  if (role === 'function' || role === 'struct') return lookUp(role, name)
  if (role !== 'field') return local ?? lookUp('value', name) ?? lookUp('function', name)
  const type = before[token.holder]?.declaration?.type
  const struct = type?.isStruct ? lookUp('struct', type.name.text) : undefined
  return struct && declarationsIn(struct.unit).find((field) => field.owner === struct && field.name === name)
}

function hasBody({ node }: NameDeclaration): boolean {
  return 'body' in node && node.body !== undefined
}

function tableOf(tables: WeakMap<Unit, TopLevel>, unit: Unit, list: () => readonly NameDeclaration[]): TopLevel {
  let table = tables.get(unit)
  if (table) return table
  table = new Map()
  for (const declaration of list()) {
    if (!SPACES[declaration.kind]) continue
    const key = `${SPACES[declaration.kind]} ${declaration.name}`
    const first = table.get(key)
    if (!first || (hasBody(declaration) && !hasBody(first))) table.set(key, declaration)
  }
  tables.set(unit, table)
  return table
}

/** `nwscript.nss` is too large to parse whole, so most of its declarations join its table when they are asked for. */
function inEngine(api: Unit, space: Space, name: string): NameDeclaration | undefined {
  const index = apiIndexOf(api)
  const table = tableOf(engineTopLevels, api, () =>
    index.rest.sections.flatMap(({ declarations }) => declarations.flatMap((node) => declaredBy(api, node))),
  )
  const key = `${space} ${name}`
  const start = { function: index.functions, value: index.constants, struct: undefined }[space]?.get(name)
  if (start !== undefined && !table.has(key)) table.set(key, declaredBy(api, index.at(start))[0])
  return table.get(key)
}
