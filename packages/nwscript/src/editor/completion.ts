import { groupsOf } from '../lint/engine.ts'
import type { NameDeclaration, SymbolKind } from '../navigation/declarations.ts'
import { declarationsIn } from '../navigation/file-names.ts'
import type { Span } from '../offset-diagnostic.ts'
import { KEYWORDS } from '../syntax/names.ts'
import type { Unit } from '../unit.ts'
import { callAt } from './calls.ts'
import { signatureOf, startOfComments } from './describe.ts'
import type { FileSymbol } from './file-symbols.ts'
import type { OpenScript } from './open-script.ts'
import { indexBefore, isInComment, stringAt, tokensOf } from './tokens.ts'

export interface Completion {
  readonly name: string
  readonly kind: SymbolKind | 'keyword'
  readonly signature?: string
  /** The script must include this file to use it. */
  readonly include?: string
  /** The parameter at the caret takes this constant. */
  readonly isExpected?: boolean
}

/** The symbols of a file that the script could include. */
export interface Outsider {
  /** This is the name for an `#include`. */
  readonly name: string
  readonly symbols: readonly FileSymbol[]
}

export interface Completions {
  /** A choice takes the place of this word. */
  readonly word: Span
  /** The likeliest come first. */
  readonly items: readonly Completion[]
}

type Candidate = Pick<Completion, 'name' | 'kind'>

/** An editor shows a dozen, and asks again at the next letter. Sending thousands would only make it wait. */
const MOST = 60
/** Fewer letters match too much in files that the script does not use. */
const LETTERS_FOR_OUTSIDERS = 2

const topLevels = new WeakMap<Unit, readonly NameDeclaration[]>()
const engineNames = new WeakMap<Unit, readonly Candidate[]>()
const engineCompletions = new WeakMap<Candidate, Completion>()
const completions = new WeakMap<NameDeclaration, Completion>()
const letterSets = new WeakMap<readonly Candidate[], Int32Array>()

/**
 * Lists the names that fit the word at an offset. It gives nothing in a comment, a string or a number. With `letters`, it
 * answers as if those had been typed in place of the word.
 */
export function completionsAt(
  script: OpenScript,
  offset: number,
  outsiders: Iterable<Outsider>,
  letters?: string,
): Completions | undefined {
  const { unit } = script
  if (isInComment(unit, offset) || stringAt(unit, offset)) return undefined
  let start = offset
  while (start > 0 && /\w/.test(String.fromCharCode(unit.bytes[start - 1]))) start--
  const typed = letters ?? unit.bytes.toString('latin1', start, offset)
  if (/^\d/.test(typed)) return undefined
  const tokens = tokensOf(unit)
  const before = indexBefore(tokens, start)
  const previous = tokens[before]?.kind
  const choice = new Choice(typed)
  const word = { start, end: offset }
  const own = (declaration: NameDeclaration): Completion => completionOf(declaration)
  const units = [...script.expansion.names.keys()]

  if (previous === 'decimal' && tokens[before].end === start) return undefined
  if (unit.bytes[start - 1] === 35) choice.offer([{ name: 'include', kind: 'keyword' }], (each: Candidate) => each)
  else if (previous === '.') choice.offer(fieldsAfter(script, before), (field) => field)
  else if (previous === 'struct')
    choice.offer(
      units.flatMap(topLevelIn).filter(({ kind }) => kind === 'struct'),
      own,
    )
  else {
    const lookedUp = (candidate: Candidate): Completion => {
      const declaration = script.lookUp(candidate.kind === 'function' ? 'function' : 'value', candidate.name)
      if (declaration?.unit === script.api) engineCompletions.set(candidate, completionOf(declaration))
      return declaration ? completionOf(declaration) : candidate
    }
    const inEngine = (candidate: Candidate): Completion => engineCompletions.get(candidate) ?? lookedUp(candidate)
    const isUsable = (one: NameDeclaration): boolean =>
      one.kind !== 'struct' && (one.unit !== unit || (one.start !== start && !script.isEntryPoint(one)))
    const isInScope = ({ end, scopeEnd = -1 }: NameDeclaration): boolean => end < start && start <= scopeEnd
    choice.offer(expectedAt(script, offset), (each) => ({ ...inEngine(each), isExpected: true }), true)
    choice.offer(declarationsIn(unit).filter(isInScope).reverse(), own)
    for (const each of units) choice.offer(topLevelIn(each), (one) => (isUsable(one) ? own(one) : undefined))
    choice.offer(namesOfEngine(script), inEngine)
    const included = new Set(Array.from(script.expansion.names.values(), (name) => name.toLowerCase()))
    for (const { name: include, symbols } of typed.length < LETTERS_FOR_OUTSIDERS ? [] : outsiders) {
      if (!included.has(include))
        choice.offer(symbols, (one) => (one.kind === 'struct' ? undefined : { ...one, include }))
    }
  }
  return { word, items: choice.best() }
}

/** Keeps the names that start with the typed letters, then those that hold them, and then those that have them in order. */
class Choice {
  readonly #starts: RegExp
  readonly #holds: RegExp
  readonly #fits: RegExp
  readonly #letters: number
  readonly #seen = new Set<string>()
  readonly #first: Completion[] = []
  readonly #ranks: Completion[][] = [[], [], []]

  constructor(typed: string) {
    const letters = typed.slice(0, 100)
    this.#letters = letterSetOf(letters)
    this.#starts = new RegExp(`^${letters}`, 'i')
    this.#holds = new RegExp(letters, 'i')
    // Each step can match in one way only, so a long name cannot make this slow.
    const inOrder = Array.from(letters, (letter, index) => (index === 0 ? letter : `[^${letter}]*${letter}`)).join('')
    this.#fits = new RegExp(`^${inOrder}|${letters}`, 'i')
  }

  /** With `isFirst`, all that fit come before any others. */
  offer<Each extends Candidate>(
    all: readonly Each[],
    make: (one: Each) => Completion | undefined,
    isFirst = false,
  ): void {
    const [ranks, letters] = [this.#ranks, this.#letters]
    if (ranks[0].length >= MOST) return
    const sets = letterSets.get(all) ?? Int32Array.from(all, ({ name }) => letterSetOf(name))
    letterSets.set(all, sets)
    for (let i = 0; i < sets.length; i++) {
      if ((sets[i] & letters) !== letters) continue
      if (ranks[0].length >= MOST) return
      const { name } = all[i]
      if (!this.#fits.test(name) || this.#seen.has(name)) continue
      const rank = this.#starts.test(name) ? 0 : this.#holds.test(name) ? 1 : 2
      const item = isFirst || ranks[rank].length < MOST ? make(all[i]) : undefined
      if (!item) continue
      // Several files may offer one name, and the user chooses which to include.
      if (!item.include) this.#seen.add(name)
      ;(isFirst ? this.#first : ranks[rank]).push(item)
    }
  }

  best(): Completion[] {
    return [...this.#first, ...this.#ranks.flat().slice(0, MOST)]
  }
}

/** Has a bit for each character of a word, in either case. It rules out most of a mod's names without reading them. */
function letterSetOf(word: string): number {
  let set = 0
  for (let i = 0; i < word.length; i++) set |= 1 << (word.charCodeAt(i) & 31)
  return set
}

function completionOf(declaration: NameDeclaration): Completion {
  const { name, kind } = declaration
  const found = completions.get(declaration) ?? { name, kind, signature: signatureOf(declaration) }
  completions.set(declaration, found)
  return found
}

function topLevelIn(unit: Unit): readonly NameDeclaration[] {
  const found = topLevels.get(unit) ?? declarationsIn(unit).filter(({ owner }) => !owner)
  topLevels.set(unit, found)
  return found
}

function namesOfEngine({ api, engineApi: engine }: OpenScript): readonly Candidate[] {
  let found = engineNames.get(api)
  if (found) return found
  const as = (kind: Candidate['kind'], names: readonly string[]): Candidate[] => names.map((name) => ({ name, kind }))
  found = [
    ...as('keyword', [...KEYWORDS, ...engine.namesOf('type')]),
    ...as('function', engine.namesOf('function').sort()),
    ...as('constant', engine.namesOf('const')),
  ]
  engineNames.set(api, found)
  return found
}

/** The constants that the parameter at an offset takes: by the rules of the lints, or else those named like its default. */
function expectedAt(script: OpenScript, offset: number): readonly Candidate[] {
  const call = callAt(script, offset)
  if (!call) return []
  const group = groupsOf(call.node, script.engine)[call.index]
  if (group) return script.engine.membersOf(group).map(({ text }) => ({ name: text, kind: 'constant' }))
  const fallback = call.node.parameters[call.index]?.value
  const symbol = fallback?.kind === 'name' ? script.lookUp('value', fallback.name.text) : undefined
  const prefix = symbol && symbol.unit !== script.api ? /^\w+_/.exec(symbol.name)?.[0] : undefined
  return symbol && prefix ? topLevelIn(symbol.unit).filter(({ name }) => name.startsWith(prefix)) : []
}

/** The fields of the value before the dot that has this index among the tokens. */
function fieldsAfter(script: OpenScript, dot: number): Completion[] {
  const tokens = tokensOf(script.unit)
  let index = dot - 1
  for (let depth = 0; index >= 0 && (depth > 0 || tokens[index].kind === ')'); index--) {
    if (tokens[index].kind === ')') depth++
    else if (tokens[index].kind === '(') depth--
  }
  const type = tokens[index]?.kind === 'name' ? script.occurrenceAt(tokens[index].start)?.declaration?.type : undefined
  if (type?.name.text === 'vector')
    return [...'xyz'].map((name) => ({ name, kind: 'field', signature: `float ${name}` }))
  const struct = type?.isStruct ? script.lookUp('struct', type.name.text) : undefined
  return struct ? declarationsIn(struct.unit).flatMap((one) => (one.owner === struct ? completionOf(one) : [])) : []
}

/** Says what to insert where, to include a file: after the includes at the top, or else before the first declaration. */
export function includeInsertion(
  { unit }: OpenScript,
  name: string,
): { readonly offset: number; readonly text: string } {
  const { bytes, tree, declarations } = unit
  const lineEnd = bytes.includes('\r\n') ? '\r\n' : '\n'
  const line = `#include "${name}"`
  const first = declarations[0]?.start ?? bytes.length
  const last = tree.sections.findLast(({ include }) => include && include.start < first)?.include
  if (!last) return { offset: declarations[0] ? startOfComments(unit, first) : 0, text: line + lineEnd + lineEnd }
  const rest = /^[ \t]*(?:\/\/[^\r\n]*)?/.exec(bytes.toString('latin1', last.end, last.end + 1000))?.[0] ?? ''
  return { offset: last.end + rest.length, text: lineEnd + line }
}
