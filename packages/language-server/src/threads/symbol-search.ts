import { isLibraryFile } from '@modbuild/contract'
import {
  clashIn,
  type NameDeclaration,
  OpenScript,
  type Span,
  type SymbolKind,
  type SymbolUse,
  symbolUses,
} from '@modbuild/nwscript/editor'
import type { ProjectView } from '@modbuild/workspace'

/** Tells a symbol from its namesakes, in any script and on any thread. */
export interface SymbolKey {
  readonly name: string
  readonly kind: SymbolKind
  /** These files declare it. */
  readonly files: readonly string[]
  /** This is the struct of a field. */
  readonly owner?: string
}

export interface Reference extends Span {
  readonly file: string
  readonly isDeclaration: boolean
  /** It stands in this function. The span is that of the name. */
  readonly within?: Span & { readonly name: string; readonly extent: Span }
}

export interface SymbolSearch {
  readonly references: readonly Reference[]
  /** This is in the way of the new name. */
  readonly clash?: Pick<NameDeclaration, 'kind'> & { readonly file: string }
}

/** Finds a symbol in all the scripts of a mod, and in what they include. With `newName` it also looks for a clash. */
export function searchSymbol(
  view: ProjectView,
  { name, kind, files, owner }: SymbolKey,
  newName?: string,
): SymbolSearch {
  const sources = [...view.scopes.values()].flatMap((scope) =>
    scope.files.flatMap((file) => {
      const source = /\.nss$/i.test(file) && !/(^|\/)nwscript\.nss$/i.test(file) && view.open(scope, file)
      return source ? { source, open: (): OpenScript => new OpenScript(source, view.filesOf(scope)) } : []
    }),
  )
  const naming = sources.filter(({ source }) => source.bytes.includes(name)).map(({ open }) => open())
  // An include may use what it does not include itself. Only the scripts that include it can tell what it means then.
  const isOpenEnded = (script: OpenScript): boolean =>
    !script.hasEntryPoint && script.occurrences().some((one) => one.name === name && !one.declaration)
  const scripts = newName !== undefined || naming.some(isOpenEnded) ? sources.map(({ open }) => open()) : naming
  const isMeant = ({ declaredIn, occurrence }: SymbolUse): boolean =>
    files.some((file) => declaredIn.has(file)) && (kind !== 'field' || occurrence.declaration?.owner?.name === owner)
  const uses = symbolUses(scripts, name, new Set([kind])).uses.filter(isMeant)
  const users = new Set(uses.flatMap((use) => [...use.scripts]))
  const clash = newName === undefined || kind === 'field' ? undefined : clashIn(users, name, newName)
  const references = uses.map(({ occurrence: { unit, start, end, isDeclaration, within } }): Reference => {
    const extent = within && { start: (within.node as Span).start, end: (within.node as Span).end }
    const caller = within && extent && { name: within.name, start: within.start, end: within.end, extent }
    return { file: unit.path, start, end, isDeclaration, within: caller }
  })
  // The game's own includes call its functions thousands of times.
  const isWanted = ({ file }: Reference): boolean =>
    newName !== undefined || !isLibraryFile(file) || files.includes(file)
  return { references: references.filter(isWanted), clash: clash && { kind: clash.kind, file: clash.unit.path } }
}
