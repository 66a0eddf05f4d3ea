// Follows each argument to the parameters that `schemas/script-parameters.json` lists. A function of a script that
// passes a parameter on to one of those gets a list of sinks of its own, so that its callers are treated alike.
import { memoize } from '@modbuild/contract'
import type { Engine } from '../lint/engine.ts'
import type { Values } from '../lint/values.ts'
import type { Span } from '../offset-diagnostic.ts'
import type { Call, Expression } from '../syntax/ast.ts'
import { intern, type Name } from '../syntax/names.ts'
import { MEANINGS } from './parameters.ts'
import type { Passing } from './passings.ts'
import type { Scope, ScriptFunction } from './scope.ts'
import { isOpen, type Sink } from './sinks.ts'
import { ANY, isName, isParameter, isSpelt, joined, type Part, type Text } from './texts.ts'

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
const NO_SINKS: readonly Sink[] = []
/** No file declares this constant, so its name stands for its value. */
const NO_OBJECT = 'OBJECT_INVALID'

/** It asks for the value of a constant, or with `index` for the default of a function's parameter. */
interface Question {
  readonly name: Name
  readonly index?: number
  readonly isJoined: boolean
}

/** The sinks of a function, with all that they rest on outside its file. Another includer may give other answers. */
interface Work {
  readonly inner: readonly (readonly Sink[])[]
  readonly lookUps: [question: Question, found: Part | undefined][]
  readonly sinks: readonly Sink[]
}

const worked = new WeakMap<readonly Passing[], Work>()

/** Serves one file with its includes. */
export class Flows {
  /** The result rests on the bodies of these functions. */
  readonly followed: ScriptFunction[] = []
  readonly #parts: FlowParts
  readonly #sinks = new Map<Name, readonly Sink[]>()
  #depth = 0
  #lookUps: Work['lookUps'] | undefined

  constructor(parts: FlowParts) {
    this.#parts = parts
  }

  /** Adds the names that a call gives, but for those that depend on the parameters of the function around it. */
  addUses(passing: Passing, uses: NameUse[]): void {
    const { call } = passing
    const sinks = this.#sinksOf(call.callee.name)
    for (let i = 0; i < sinks.length; i++) {
      const { meaning, name, other, isGuess = false } = sinks[i]
      const span: Expression = call.args[name.find(isParameter) ?? other?.find(isParameter) ?? -1] ?? call.callee
      // Most names are a plain string, and are worth a short way.
      if (span.kind === 'literal' && span.type === 'string' && name.length === 1 && !other) {
        const text = span.value as string
        if (text === '') continue
        uses.push({
          meaning: meaning as string,
          name: text,
          isPattern: false,
          owner: undefined,
          isGuess,
          call,
          span,
          literal: span,
        })
      } else for (const sink of this.#through(sinks[i], passing)) this.#addUse(sink, call, span, uses)
    }
  }

  #addUse(sink: Sink, call: Call, span: Span, uses: NameUse[]): void {
    const meaning = isOpen(sink) || sink.isCopiedTag ? undefined : this.#meaningOf(sink)
    if (meaning === undefined) return
    const { defines, within } = MEANINGS[meaning]
    const isPattern = !sink.name.every(isSpelt)
    if ((isPattern && !defines) || (within && !sink.other?.every(isSpelt))) return
    const name = (isPattern ? sink.name.map((part) => part ?? '*') : sink.name).join('')
    const owner = within && sink.other?.join('')
    if (name === '' || owner === '') return
    uses.push({ meaning, name, isPattern, owner, isGuess: !!sink.isGuess, call, span, literal: sink.literal })
  }

  #meaningOf({ meaning, other = [] }: Sink): string | undefined {
    if (typeof meaning === 'string') return meaning
    const { engine, values } = this.#parts
    if (!other.every(isSpelt)) return meaning.otherwise
    const given = other.join('')
    const isGiven = (key: string): boolean => String(values.constant(engine.constant(intern(key))) ?? key) === given
    return meaning.meanings[Object.keys(meaning.meanings).find(isGiven) ?? ''] ?? meaning.otherwise
  }

  #sinksOf(name: Name): readonly Sink[] {
    const known = this.#sinks.get(name) ?? this.#parts.listed(name)
    if (known) return known
    // A function that calls itself adds nothing the second time.
    this.#sinks.set(name, NO_SINKS)
    const found = this.#depth < MAX_DEPTH ? this.#parts.scope.function(name) : undefined
    if (!found?.takesText) return NO_SINKS
    this.followed.push(found)
    const passings = this.#parts.passingsIn(found)
    const inner: (readonly Sink[])[] = []
    this.#depth++
    for (let i = 0; i < passings.length; i++) inner.push(this.#sinksOf(passings[i].call.callee.name))
    this.#depth--
    const result = this.#sinksThrough(passings, inner)
    this.#sinks.set(name, result)
    return result
  }

  /** `inner` has the sinks of the function that each passing calls. */
  #sinksThrough(passings: readonly Passing[], inner: readonly (readonly Sink[])[]): readonly Sink[] {
    const earlier = worked.get(passings)
    const isSame = (sinks: readonly Sink[], index: number): boolean => sinks === earlier?.inner[index]
    if (
      earlier &&
      inner.every(isSame) &&
      earlier.lookUps.every(([asked, part]) => answer(asked, this.#parts) === part)
    ) {
      return earlier.sinks
    }
    const lookUps: Work['lookUps'] = []
    this.#lookUps = lookUps
    const distinct = new Map<string, Sink>()
    passings.forEach((passing: Passing, index: number): void => {
      for (const sink of inner[index].flatMap((one) => this.#through(one, passing))) {
        if (!isOpen(sink) || distinct.size >= MAX_SINKS) continue
        const kept = { ...sink, literal: undefined }
        distinct.set(JSON.stringify(kept), kept)
      }
    })
    this.#lookUps = undefined
    const sinks = distinct.size > 0 ? this.#withGuesses([...distinct.values()]) : NO_SINKS
    worked.set(passings, { inner, lookUps, sinks })
    return sinks
  }

  /** A function that looks for one argument in several ways, as two types of blueprint say, expects only one to work. */
  #withGuesses(sinks: readonly Sink[]): Sink[] {
    const kindOf = ({ meaning }: Sink): string | undefined => {
      const { kind, defines } = MEANINGS[typeof meaning === 'string' ? meaning : Object.values(meaning.meanings)[0]]
      return defines ? undefined : kind
    }
    const wayOf = memoize((sink: Sink): string =>
      JSON.stringify([sink.name, sink.other, MEANINGS[this.#meaningOf(sink) ?? '']?.extension]),
    )
    const areRivals = (one: Sink, other: Sink): boolean =>
      one !== other &&
      kindOf(one) === kindOf(other) &&
      one.name.some((part) => isParameter(part) && other.name.includes(part)) &&
      wayOf(one) !== wayOf(other)
    return sinks.map((sink) => (sinks.some((other) => areRivals(sink, other)) ? { ...sink, isGuess: true } : sink))
  }

  /** Says a sink of the called function in the terms of the caller. */
  #through(sink: Sink, passing: Passing): Sink[] {
    const names = this.#filled(sink.name, passing)
    const others = sink.other && this.#filled(sink.other, passing)
    const other = others && (others.length === 1 ? others[0].parts : [ANY])
    const isGuess = sink.isGuess || names.length > 1 || undefined
    return names.map(
      ({ parts, literal, isCopiedTag }): Sink => ({
        meaning: sink.meaning,
        name: parts,
        other,
        isGuess,
        literal,
        isCopiedTag,
      }),
    )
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
    const { callee, args } = passing.call
    if (index < args.length) return passing.textsAt(index).map((text) => this.#withConstants(text))
    const fallback = this.#lookUp({ name: callee.name, index, isJoined: false })
    return fallback === undefined ? [] : [{ parts: [fallback] }]
  }

  #withConstants(text: Text): Text {
    if (!text.parts.some(isName)) return text
    const isJoined = text.parts.length > 1
    return { parts: text.parts.map((part) => (isName(part) ? (this.#lookUp({ name: part, isJoined }) ?? ANY) : part)) }
  }

  #lookUp(question: Question): Part | undefined {
    const found = answer(question, this.#parts)
    this.#lookUps?.push([question, found])
    return found
  }
}

/** Gives nothing for a parameter without a default. */
function answer({ name, index, isJoined }: Question, { engine, scope, values }: FlowParts): Part | undefined {
  const node =
    index === undefined
      ? scope.constant(name)
      : (engine.function(name) ?? scope.function(name)?.first)?.parameters[index]?.value
  if ((node?.kind === 'name' ? node.name : name).text === NO_OBJECT) return NO_OBJECT
  if (!node) return undefined
  const value = values.constant(node)
  return value === undefined || (isJoined && typeof value === 'number') ? ANY : String(value)
}
