// Follows each argument to the parameters that `schemas/script-parameters.json` lists. A function of a script that
// passes a parameter on to one of those gets a list of sinks of its own, so that its callers are treated alike.
import type { Engine } from '../lint/engine.ts'
import type { Values } from '../lint/values.ts'
import type { Span } from '../offset-diagnostic.ts'
import type { Call, Expression, FunctionDeclaration, Literal } from '../syntax/ast.ts'
import { intern, type Name } from '../syntax/names.ts'
import { MEANINGS, type MeaningChoice, type ParameterMeanings } from './parameters.ts'
import type { Scope, ScriptFunction } from './scope.ts'
import { ANY, joined, type Part, type Text } from './texts.ts'

/** Something that a function does with a name. The parts refer to the function's own parameters. */
export interface Sink {
  readonly meaning: string | MeaningChoice
  readonly name: readonly Part[]
  /** The name that this one counts within, or the constant that picks the meaning. */
  readonly other?: readonly Part[]
  /** The name is one of several that are tried, so it need not exist. */
  readonly isGuess?: boolean
  readonly literal?: Literal
}

/** A call, with a way to get the values of its arguments. */
export interface Passing {
  readonly call: Call
  textsAt(index: number): readonly Text[]
}

/** A name that a file gives to a function. */
export interface NameUse {
  /** This is a key of `MEANINGS`. */
  readonly meaning: string
  /** In a pattern, `*` stands for any text. */
  readonly name: string
  readonly isPattern: boolean
  readonly owner?: string
  readonly isGuess: boolean
  readonly call: Call
  readonly span: Span
  /** The name is spelt out here, if that is in the same file. */
  readonly literal?: Span
}

export interface FlowParts {
  readonly engine: Engine
  readonly scope: Scope
  /** It works out the constants of the includes. */
  readonly values: Values
  /** Gives the sinks of a function that the table lists. */
  listed(name: Name): readonly Sink[] | undefined
  /** Gives the calls in a function's body to which it passes one of its parameters. */
  passingsIn(found: ScriptFunction): readonly Passing[]
}

/** Functions are followed through this many calls. */
const MAX_DEPTH = 24
const MAX_SINKS = 200

export function sinksFrom(table: ParameterMeanings): Sink[] {
  return Object.entries(table).flatMap(([position, meaning]): Sink | [] => {
    const name = [Number(position) - 1]
    if (typeof meaning !== 'string') return { meaning, name, other: [meaning.by - 1] }
    if (!MEANINGS[meaning]) return []
    const { within } = MEANINGS[meaning]
    if (within === undefined) return { meaning, name }
    const owner = Object.keys(table).find((other) => table[other] === within)
    return owner === undefined ? [] : { meaning, name, other: [Number(owner) - 1] }
  })
}

export function hasParameter(parts: readonly Part[] | undefined): boolean {
  return !!parts?.some((part) => typeof part === 'number')
}

function isKnown(parts: readonly Part[]): boolean {
  return parts.every((part) => typeof part === 'string')
}

/** The name is left open by a function, for its callers to give. */
function isOpen({ meaning, name, other }: Sink): boolean {
  return hasParameter(name) || (typeof meaning === 'string' && hasParameter(other))
}

/** Serves one file with its includes. */
export class Flows {
  /** The result rests on the bodies of these functions. */
  readonly followed: ScriptFunction[] = []
  readonly #parts: FlowParts
  readonly #sinks = new Map<Name, readonly Sink[]>()
  #depth = 0

  constructor(parts: FlowParts) {
    this.#parts = parts
  }

  /** Adds the names that a call gives, but for those that depend on the parameters of the function around it. */
  addUses(passing: Passing, uses: NameUse[]): void {
    const { call } = passing
    const sinks = this.#sinksOf(call.callee.name)
    for (let i = 0; i < sinks.length; i++) {
      const index = [...sinks[i].name, ...(sinks[i].other ?? [])].find((part) => typeof part === 'number') as number
      const span = call.args[index] ?? call.callee
      for (const sink of this.#through(sinks[i], passing)) {
        const meaning = isOpen(sink) ? undefined : this.#meaningOf(sink)
        if (meaning === undefined) continue
        const { defines, within } = MEANINGS[meaning]
        const isPattern = !isKnown(sink.name)
        if ((isPattern && !defines) || (within && !isKnown(sink.other ?? []))) continue
        const name = sink.name.map((part) => part ?? '*').join('')
        const owner = within && sink.other?.join('')
        if (name === '' || owner === '') continue
        uses.push({ meaning, name, isPattern, owner, isGuess: !!sink.isGuess, call, span, literal: sink.literal })
      }
    }
  }

  #meaningOf({ meaning, other = [] }: Sink): string | undefined {
    if (typeof meaning === 'string') return meaning
    const { engine, values } = this.#parts
    const given = isKnown(other) ? other.join('') : undefined
    const isGiven = (constant: string): boolean => String(values.constant(engine.constant(intern(constant)))) === given
    return meaning.meanings[Object.keys(meaning.meanings).find(isGiven) ?? ''] ?? meaning.otherwise
  }

  #sinksOf(name: Name): readonly Sink[] {
    const known = this.#parts.listed(name) ?? this.#sinks.get(name)
    if (known) return known
    // A function that calls itself adds nothing the second time.
    this.#sinks.set(name, [])
    const found = this.#depth < MAX_DEPTH ? this.#parts.scope.function(name) : undefined
    if (!found || found.node.isDamaged || !found.node.parameters.some(({ type }) => type.name.kind === 'string'))
      return []
    this.followed.push(found)
    this.#depth++
    const sinks = new Map<string, Sink>()
    for (const passing of this.#parts.passingsIn(found)) {
      for (const inner of this.#sinksOf(passing.call.callee.name)) {
        for (const sink of this.#through(inner, passing)) {
          if (!isOpen(sink) || sinks.size >= MAX_SINKS) continue
          const kept = { ...sink, literal: undefined }
          sinks.set(JSON.stringify(kept), kept)
        }
      }
    }
    this.#depth--
    const result = this.#withGuesses([...sinks.values()])
    this.#sinks.set(name, result)
    return result
  }

  /** A function that looks for one argument in several ways, as two types of blueprint say, expects only one to work. */
  #withGuesses(sinks: readonly Sink[]): Sink[] {
    const kindOf = ({ meaning }: Sink): string | undefined => {
      const { kind, defines } = MEANINGS[typeof meaning === 'string' ? meaning : Object.values(meaning.meanings)[0]]
      return defines ? undefined : kind
    }
    const wayOf = (sink: Sink): string =>
      JSON.stringify([sink.name, sink.other, MEANINGS[this.#meaningOf(sink) ?? '']?.extension])
    const areRivals = (one: Sink, other: Sink): boolean =>
      kindOf(one) === kindOf(other) &&
      one.name.some((part) => typeof part === 'number' && other.name.includes(part)) &&
      wayOf(one) !== wayOf(other)
    return sinks.map((sink) => (sinks.some((other) => areRivals(sink, other)) ? { ...sink, isGuess: true } : sink))
  }

  /** Says a sink of the called function in the terms of the caller. */
  #through(sink: Sink, passing: Passing): Sink[] {
    const names = this.#filled(sink.name, passing)
    const others = sink.other && this.#filled(sink.other, passing)
    const other = others && (others.length === 1 ? others[0].parts : [ANY])
    const isGuess = sink.isGuess || names.length > 1 || undefined
    return names.map(({ parts, literal }): Sink => ({ meaning: sink.meaning, name: parts, other, isGuess, literal }))
  }

  #filled(parts: readonly Part[], passing: Passing): readonly Text[] {
    if (parts.length === 1 && typeof parts[0] === 'number') return this.#argument(parts[0], passing)
    let texts: readonly Text[] = [{ parts: [] }]
    for (const part of parts) {
      texts = joined(texts, typeof part === 'number' ? this.#argument(part, passing) : [{ parts: [part] }])
    }
    return texts
  }

  #argument(index: number, passing: Passing): readonly Text[] {
    const { engine, scope } = this.#parts
    const { callee, args } = passing.call
    if (index < args.length) return passing.textsAt(index).map((text) => this.#withConstants(text))
    const declaration: FunctionDeclaration | undefined =
      engine.function(callee.name) ?? scope.function(callee.name)?.first
    const fallback = declaration?.parameters[index]?.value
    return fallback ? [{ parts: [this.#spelt(fallback, false)] }] : []
  }

  #withConstants(text: Text): Text {
    const isName = (part: Part): part is Name => typeof part === 'object' && part !== ANY
    if (!text.parts.some(isName)) return text
    const isJoined = text.parts.length > 1
    return {
      parts: text.parts.map((part) => (isName(part) ? this.#spelt(this.#parts.scope.constant(part), isJoined) : part)),
    }
  }

  #spelt(node: Expression | undefined, isJoined: boolean): Part {
    const value = this.#parts.values.constant(node)
    return value === undefined || (isJoined && typeof value === 'number') ? ANY : String(value)
  }
}
