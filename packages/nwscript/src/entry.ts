import type { Dialect } from './dialects/dialect.ts'
import { type Declared, declarationsOf, type Expansion } from './includes.ts'
import { diagnosticAt, type OffsetDiagnostic, repeats } from './offset-diagnostic.ts'
import type { FunctionSymbol } from './semantics/symbols.ts'
import { FLOAT, fits, INT, OBJECT, STRING, VOID } from './semantics/types.ts'
import type { FunctionDeclaration } from './syntax/ast.ts'
import { intern, type Name } from './syntax/names.ts'
import type { Unit } from './unit.ts'

/** A script starts at the first of these that it has, whether in its own file or in an include. */
export const ENTRY_NAMES: readonly Name[] = ['main', 'StartingConditional'].map(intern)
const [MAIN, CONDITIONAL] = ENTRY_NAMES

export function entryPointsOf(unit: Unit): FunctionDeclaration[] {
  return unit.functions.filter(({ id }) => id.name === MAIN || id.name === CONDITIONAL)
}

/** Says what is wrong with the declaration of an entry point, if anything is. */
export function entryFault({ name, returns, parameters }: FunctionSymbol, dialect?: Dialect): string | undefined {
  const wanted = name === CONDITIONAL || (name !== MAIN && returns === INT) ? INT : VOID
  const plain = `An entry point must be declared as ${wanted.name} ${name.text}().`
  if (!fits(returns, wanted)) return plain
  if (!dialect?.entryParameters) {
    return parameters.length > 0 ? `${plain} Only for the game nwn2 can it have parameters.` : undefined
  }
  const isPassable = parameters.every(({ type }) => [INT, FLOAT, STRING, OBJECT].some((other) => fits(type, other)))
  return isPassable ? undefined : 'The parameters of an entry point must be ints, floats, strings or objects.'
}

/** Warns if a function in the script's own file looks like its entry point, and yet the game will not start there. */
export function lostEntry(script: Expansion, entry: Name | undefined): OffsetDiagnostic | undefined {
  const { root } = script
  const own = entryPointsOf(root).filter(({ body }) => body)
  const displaced = entry === MAIN && own.find(({ id }) => id.name === CONDITIONAL)
  if (displaced) {
    const functions = declarationsOf(script).flatMap(({ unit, node }) =>
      node.kind === 'function' ? { unit, ...node } : [],
    )
    const { unit, id } = functions.findLast(({ id }) => id.name === MAIN) as Declared
    const where = unit === root ? 'this file' : unit.path
    const message = `The game will run the main of ${where}, and not this StartingConditional.`
    const hint = 'A main always wins, as in the official compiler. Remove it, or give it another name.'
    return diagnosticAt('warning', 'lost-entry', displaced.id, message, { hint, ...repeats(id, unit) })
  }
  if (own.length > 0) return undefined
  const isMiscased = ({ text }: Name): boolean => /^(main|StartingConditional)$/i.test(text)
  const near = root.functions.find(({ id, body }) => body && isMiscased(id.name))
  if (!near) return undefined
  const meant = ENTRY_NAMES.find(({ text }) => text.length === near.id.name.text.length) as Name
  const message = `${near.id.name.text} is not an entry point, so the game will never start there.`
  const hint = `Letter case counts. Write ${meant.text}.`
  return diagnosticAt('warning', 'lost-entry', near.id, message, { hint, suggestion: [near.id.name.text, meant.text] })
}
