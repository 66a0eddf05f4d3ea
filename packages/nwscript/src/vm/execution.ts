import type { ActionParameter, ActionSignature } from '../ncs/engine-interface.ts'
import { Op, Operands } from '../ncs/opcodes.ts'
import { typeName, UNTYPED } from '../ncs/operations.ts'
import type { Script } from '../ncs/script.ts'
import { type ActionCall, type Limits, MAX_STRING, type Situation } from './host.ts'
import type { VirtualMachine } from './machine.ts'
import { corrupt, isScriptError, ScriptError } from './script-error.ts'

export interface Chain {
  /** The scripts of the chain may run this many more instructions. */
  left: number
  /** Once this is set, no script of the chain goes on, even if a handler caught it. */
  failure: ScriptError | undefined
}

const LIMIT_MESSAGES: Readonly<Record<keyof Limits, (limit: number) => string>> = {
  instructions: (limit) => `The script was stopped after ${limit} instructions. It may be in an endless loop.`,
  stack: (limit) => `The stack grew past ${limit} slots.`,
  calls: (limit) => `Functions called each other more than ${limit} levels deep. The recursion may have no end.`,
  scripts: (limit) => `Scripts ran inside one another more than ${limit} levels deep.`,
}

/** This is one run of one script: its stack, and all that interpreted and translated code must do alike. */
export class Execution implements ActionCall {
  readonly machine: VirtualMachine
  readonly script: Script
  readonly self: number
  readonly invalid: number
  readonly chain: Chain
  readonly values: unknown[] = []
  readonly types: number[] = []
  base = 0
  #situation: Situation | undefined

  constructor(machine: VirtualMachine, chain: Chain, script: Script, self: number, invalid: number) {
    this.machine = machine
    this.chain = chain
    this.script = script
    this.self = self
    this.invalid = invalid
  }

  /** Gives the value of a constant, or without `literal` of a new variable. */
  create(type: number, literal?: number | string): unknown {
    if (type >= Operands.Engine) return this.machine.structures[type - Operands.Engine].create(literal)
    if (type === Operands.Object)
      return literal === 0 ? this.self : (literal ?? 1) === 1 ? this.invalid : (literal as number) >>> 0
    return literal ?? (type === Operands.String ? '' : 0)
  }

  copy(type: number, value: unknown): unknown {
    const structure = type >= Operands.Engine ? this.machine.structures[type - Operands.Engine] : undefined
    return structure?.copy ? structure.copy(value) : value
  }

  equal(type: number, a: unknown, b: unknown): boolean {
    const structure = type >= Operands.Engine ? this.machine.structures[type - Operands.Engine] : undefined
    return structure?.equal ? structure.equal(a, b) : a === b
  }

  /** Handles a slot of the wrong type. An entry point's argument takes the type wanted. Anything else is a fault. */
  convert(slot: number, wanted: number): void {
    if (slot < 0) throw this.underflow()
    const found = this.types[slot]
    if (found !== UNTYPED || wanted < Operands.Int || wanted > Operands.Object) {
      throw corrupt(`This needs ${typeName(wanted)}, but finds ${typeName(found)}.`)
    }
    const text = this.values[slot] as string
    if (wanted !== Operands.String) {
      const whole = /^\s*[-+]?\d+\s*$/.test(text) ? Number(text) | 0 : Number.NaN
      const number = wanted === Operands.Float ? Math.fround(Number(text)) : whole
      if (Number.isNaN(number))
        throw new ScriptError('vm/bad-arguments', `The argument "${text}" is not ${typeName(wanted)}.`)
      this.values[slot] = wanted === Operands.Object ? number >>> 0 : number
    }
    this.types[slot] = wanted
  }

  /** `locals` become the situation's own. */
  save(start: number, globals: number, locals: unknown[], localTypes: readonly number[]): void {
    const { script, self, invalid, base } = this
    if (globals > base) throw this.noGlobals()
    const types = [...this.types.slice(base - globals, base), ...localTypes]
    const values = [...this.values.slice(base - globals, base), ...locals].map((value, i) => this.copy(types[i], value))
    this.#situation = { script, self, invalid, start, base: globals, values, types }
  }

  takeSituation(): Situation {
    const situation = this.#situation
    if (!situation) throw corrupt('An action takes a deferred call, but none was saved.')
    this.#situation = undefined
    return situation
  }

  fallback({ slots, fallback }: ActionParameter): unknown {
    if (fallback === undefined) throw corrupt('An action is given too few arguments.')
    return typeof fallback === 'object' ? fallback : this.create(slots[0], fallback)
  }

  /** Holds what a handler gave to the type that the action returns. */
  result({ name, result }: ActionSignature, value: unknown): unknown {
    if (this.chain.failure) throw this.chain.failure
    const type = result[0]
    if (result.length === 0 || type >= Operands.Engine) return value
    if (result.length === 3) {
      if (Array.isArray(value) && value.length === 3) return value.map((part) => Math.fround(part))
    } else if (type === Operands.String) {
      if (typeof value === 'string' && value.length <= MAX_STRING) return value
      if (typeof value === 'string') throw this.longString()
    } else if (typeof value === 'number') {
      return type === Operands.Int ? value | 0 : type === Operands.Float ? Math.fround(value) : value >>> 0
    } else if (typeof value === 'boolean' && type === Operands.Int) return value ? 1 : 0
    const wanted = result.length === 3 ? 'a vector, as [x, y, z]' : typeName(type)
    throw new ScriptError('vm/action-failed', `${name} must give ${wanted}, but its handler gave ${typeof value}.`)
  }

  /** Adds the instruction that an error passes through to its frames. */
  unwind(thrown: unknown, index: number): ScriptError {
    const step = this.script.steps[index]
    const name = step?.op === Op.ACTION ? this.machine.options.api.actions.get(step.a)?.name : undefined
    const reason = (): string => (thrown instanceof Error ? thrown.message : String(thrown))
    const error = isScriptError(thrown)
      ? thrown
      : new ScriptError('vm/action-failed', `${name ?? 'The script'} failed: ${reason()}`, thrown)
    const place = this.machine.placeOf(this.script, index)
    // The code that only leads to the entry point is no call that anyone wrote.
    const isGlue = step?.op === Op.JSR && (index <= 1 || index === this.machine.analysisOf(this.script).entryCall)
    if (!isGlue) error.frames.push(place)
    return error
  }

  pastLimit(limit: keyof Limits): ScriptError {
    const message = LIMIT_MESSAGES[limit](this.machine.limits[limit])
    return new ScriptError(`vm/too-many-${limit === 'stack' ? 'slots' : limit}`, message)
  }

  badDivision(divisor: number): ScriptError {
    if (divisor === 0) return new ScriptError('vm/division-by-zero', 'The script divides by zero.')
    return new ScriptError('vm/overflow', 'The script divides the lowest int by -1, which has no result.')
  }

  longString(): ScriptError {
    return new ScriptError('vm/string-too-long', `A string grew past ${MAX_STRING} bytes.`)
  }

  underflow(): ScriptError {
    return corrupt('This reaches below the bottom of the stack.')
  }

  noGlobals(): ScriptError {
    if (this.base > 0) return this.underflow()
    return new ScriptError('vm/no-globals', 'A function uses global variables before they have all been set up.')
  }
}
