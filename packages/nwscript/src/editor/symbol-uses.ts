// What a name in an include means depends on the script that includes it. So a symbol's uses are gathered from every
// script, and each place remembers all that it stands for.
import { memoize, type Place } from '@modbuild/contract'
import { ENTRY_NAMES } from '../entry.ts'
import type { NameDeclaration, SymbolKind } from '../navigation/declarations.ts'
import { declarationsIn } from '../navigation/file-names.ts'
import { type Occurrence, occurrencesOf } from '../navigation/occurrences.ts'
import { intern, KEYWORDS } from '../syntax/names.ts'
import type { Unit } from '../unit.ts'
import type { OpenScript } from './open-script.ts'

/** One place where a function, a constant or a global variable is named. */
export interface SymbolUse {
  readonly kind: SymbolKind
  readonly place: Place & { readonly file: string }
  readonly isDeclaration: boolean
  /** This is how the first of the scripts sees it. */
  readonly occurrence: Occurrence
  /** These files declare what it means. There are several if that differs from script to script. */
  readonly declaredIn: Set<string>
  readonly scripts: Set<OpenScript>
}

export interface SymbolUses {
  readonly uses: readonly SymbolUse[]
  /** At these places the name means something else, such as a local variable. */
  readonly others: readonly Place[]
}

const TOP_LEVEL: ReadonlySet<SymbolKind> = new Set(['function', 'constant', 'global'])

/** Finds a name in these scripts and in all that they include. With `kinds`, those are its uses. */
export function symbolUses(
  scripts: Iterable<OpenScript>,
  name: string,
  kinds: ReadonlySet<SymbolKind> = TOP_LEVEL,
): SymbolUses {
  const word = new RegExp(`\\b${name}\\b`)
  const hasName = memoize(({ bytes }: Unit): boolean => bytes.includes(name) && word.test(bytes.toString('latin1')))
  const uses = new Map<string, SymbolUse>()
  const others = new Map<string, Place>()
  for (const script of isIdentifier(name) ? scripts : []) {
    const units = [...script.expansion.names.keys()].filter(hasName)
    // It takes the names before a field to tell its struct.
    for (const occurrence of occurrencesOf(
      script.expansion,
      script.api,
      units,
      kinds.has('field') ? undefined : name,
    )) {
      const { unit, start, declaration, isDeclaration } = occurrence
      if (!declaration || occurrence.name !== name) continue
      const key = `${declaration.kind} ${start} ${unit.path}`
      const place = uses.get(key)?.place ?? { file: unit.path, ...unit.position(occurrence) }
      const { kind } = declaration
      if (!kinds.has(kind)) others.set(key, place)
      else {
        const use = uses.get(key) ?? {
          kind,
          place,
          isDeclaration,
          occurrence,
          declaredIn: new Set(),
          scripts: new Set(),
        }
        use.declaredIn.add(declaration.unit.path)
        use.scripts.add(script)
        uses.set(key, use)
      }
    }
  }
  return { uses: [...uses.values()], others: [...others.values()] }
}

function isIdentifier(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name)
}

export function isEntryName(name: string): boolean {
  return ENTRY_NAMES.some(({ text }) => text === name)
}

/** Says why no function or constant can have this name, if none can. */
export function whyNoSymbol(script: OpenScript, name: string): string | undefined {
  if (!isIdentifier(name)) return 'It can have only letters, digits and "_", and cannot start with a digit.'
  const isBuiltIn = KEYWORDS.includes(name) || isEntryName(name) || /^__[A-Z]+__$/.test(name)
  return isBuiltIn || script.engineApi.symbolOf(intern(name))
    ? 'The language or the game already has this name.'
    : undefined
}

/**
 * Finds what is in the way if the symbol `from` gets the name `to`. That is any declaration at the top level, and any
 * other that comes after the symbol's own.
 */
export function clashIn(scripts: Iterable<OpenScript>, from: string, to: string): NameDeclaration | undefined {
  const named = memoize((unit: Unit) =>
    unit.bytes.includes(to) || unit.bytes.includes(from)
      ? declarationsIn(unit).filter(({ name }) => name === from || name === to)
      : [],
  )
  for (const script of scripts) {
    let isDeclared = false
    for (const { unit, section } of script.expansion.sections) {
      const [start, end] = [section.declarations[0].start, section.declarations.at(-1)?.end ?? 0]
      for (const one of named(unit).filter((each) => each.start >= start && each.start < end)) {
        if (one.name === from) isDeclared ||= !one.owner
        else if (isDeclared || !one.owner) return one
      }
    }
  }
  return undefined
}
