import type { EngineInterface } from '../ncs/engine-interface.ts'
import { JUMPS, Op, Operands } from '../ncs/opcodes.ts'
import { SAVED_BASE, typeName, UNTYPED } from '../ncs/operations.ts'
import type { Script, Step } from '../ncs/script.ts'
import { TypeStack, typesAgree } from './type-stack.ts'

export interface Fault {
  readonly offset: number
  readonly message: string
}

/** Sizes are in stack slots of four bytes, and places are indexes in the script's steps. */
export interface Subroutine {
  readonly start: number
  /** `deferred` is the code of an `action` argument. */
  readonly kind: 'loader' | 'function' | 'deferred'
  readonly entry: TypeStack
  /** It pops this many slots. The count is `undefined` if it never returns. */
  arguments: number | undefined
  /** It reads or writes this far below its entry: its arguments, and then its result. */
  reach: number
  /** These are the instructions that it can reach. */
  readonly body: number[]
  readonly callees: Set<Subroutine>
  /** These are the ordinals of the actions that it calls. */
  readonly actions: Set<number>
}

export interface Analysis {
  readonly faults: readonly Fault[]
  /** The `nwscript.nss` lacks these ordinals. The stack cannot be followed past a call to one. */
  readonly unknownActions: readonly number[]
  /** These are the subroutines that can be reached, by their start. */
  readonly subroutines: ReadonlyMap<number, Subroutine>
  /** Each instruction that can be reached has the stack that it starts with. */
  readonly stacks: readonly (TypeStack | undefined)[]
  /** The script uses this many slots below the base pointer. */
  readonly globals: number
  /** This is the `JSR` that calls `main` or `StartingConditional`, or -1. */
  readonly entryCall: number
  readonly entryParameters: number
}

const SAVES: ReadonlySet<Op> = new Set([Op.STORESTATE, Op.STORESTATEALL])

const MAX_FAULTS = 20
const MAX_ENTRY_PARAMETERS = 32
/** This is far above the compilers' limits. It bounds the work that a damaged file can cause. */
const MAX_SLOTS = 1 << 17

/**
 * Follows every path through a script with the types on the stack. With `allowsParameters`, as in NWN2, an entry point
 * may pop arguments that the script never pushed.
 */
export function analyze(script: Script, api: EngineInterface, allowsParameters: boolean = false): Analysis {
  const plain = new Analyzer(script, api, false).run()
  if (!allowsParameters || plain.faults.length === 0) return plain
  const padded = new Analyzer(script, api, true).run()
  return padded.faults.length === 0 && padded.entryParameters > 0 ? padded : plain
}

export function resultSize({ kind, reach, arguments: popped }: Subroutine): number {
  return kind === 'function' && popped !== undefined ? reach - popped : 0
}

/** This is thrown to end one path. It is not an `Error`, since a damaged file causes many and needs no stack traces. */
class InvalidCode {
  readonly message: string

  constructor(message: string) {
    this.message = message
  }
}

interface Call {
  readonly index: number
  readonly caller: Subroutine
  readonly stack: TypeStack
}

class Analyzer {
  readonly #script: Script
  readonly #api: EngineInterface
  readonly #padsEntry: boolean
  readonly #entryCall: number
  readonly #faults: Fault[] = []
  readonly #unknown = new Set<number>()
  readonly #subroutines = new Map<number, Subroutine>()
  readonly #calls = new Map<Subroutine, Call[]>()
  readonly #stacks: (TypeStack | undefined)[]
  readonly #owners: (Subroutine | undefined)[]
  readonly #work: number[] = []
  readonly #empty = new TypeStack()
  /** This is what lay on the stack when the base pointer was set. */
  #base: TypeStack | undefined
  #globals = 0
  /** These instructions can be reached from somewhere other than the instruction before them. */
  #targets: ReadonlySet<number> | undefined

  constructor(script: Script, api: EngineInterface, padsEntry: boolean) {
    const { steps } = script
    this.#script = script
    this.#api = api
    this.#padsEntry = padsEntry
    this.#stacks = new Array(steps.length).fill(undefined)
    this.#owners = new Array(steps.length).fill(undefined)
    const base = steps.findIndex(({ op }) => op === Op.SAVEBP)
    this.#entryCall = steps.findIndex(({ op }, index) => index > base && op === Op.JSR)
  }

  run(): Analysis {
    const { steps, sizeFault } = this.#script
    if (sizeFault) this.#fault(0, sizeFault)
    for (const [index, { fault }] of steps.entries()) if (fault) this.#fault(index, fault)
    if (steps.length > 0) this.#open(0, 'loader', this.#empty)
    for (let index = this.#work.pop(); index !== undefined; index = this.#work.pop()) {
      try {
        if (!steps[index].fault) this.#visit(index, steps[index])
      } catch (error) {
        if (!(error instanceof InvalidCode)) throw error
        this.#fault(index, error.message)
      }
    }
    for (const [callee, calls] of this.#calls) {
      for (const { index, stack } of calls) {
        if (stack.agrees(callee.entry, callee.reach)) continue
        this.#fault(index, 'This call passes other types than another call of the same subroutine.')
      }
    }
    for (const { body } of this.#subroutines.values()) body.sort((a, b) => a - b)
    const entry = this.#subroutines.get(steps[this.#entryCall]?.a)
    return {
      faults: this.#faults.sort((a, b) => a.offset - b.offset),
      unknownActions: [...this.#unknown],
      subroutines: new Map([...this.#subroutines].sort(([a], [b]) => a - b)),
      stacks: this.#stacks,
      globals: this.#globals,
      entryCall: this.#entryCall,
      entryParameters: this.#padsEntry ? (entry?.arguments ?? 0) : 0,
    }
  }

  #fault(index: number, message: string): void {
    if (this.#faults.length < MAX_FAULTS) this.#faults.push({ offset: this.#script.offsetOf(index), message })
  }

  #open(start: number, kind: Subroutine['kind'], entry: TypeStack): Subroutine {
    let routine = this.#subroutines.get(start)
    if (routine && routine.kind !== kind)
      throw new InvalidCode(`This enters the code of a ${routine.kind} as a ${kind}.`)
    if (!routine) {
      routine = { start, kind, entry, arguments: undefined, reach: 0, body: [], callees: new Set(), actions: new Set() }
      this.#flow(routine, start, entry)
      this.#subroutines.set(start, routine)
      this.#calls.set(routine, [])
    }
    return routine
  }

  #flow(routine: Subroutine, to: number, stack: TypeStack): void {
    if (to >= this.#stacks.length) throw new InvalidCode('The code runs past the end of the file.')
    if (stack.depth > MAX_SLOTS) throw new InvalidCode(`The stack grows past ${MAX_SLOTS} slots.`)
    const known = this.#stacks[to]
    if (!known) {
      this.#stacks[to] = stack
      this.#owners[to] = routine
      routine.body.push(to)
      this.#work.push(to)
      return
    }
    const byte = this.#script.offsetOf(to)
    if (this.#owners[to] !== routine)
      throw new InvalidCode(`This leads to byte ${byte}, which is in another subroutine.`)
    if (known.depth !== stack.depth) {
      const difference = Math.abs(known.depth - stack.depth) * 4
      throw new InvalidCode(`Two paths reach byte ${byte} with stacks that differ by ${difference} bytes.`)
    }
    if (!known.agrees(stack, stack.depth)) throw new InvalidCode(`Two paths reach byte ${byte} with different types.`)
  }

  /** Notes that the subroutine uses the top `count` slots. */
  #touch(routine: Subroutine, stack: TypeStack, count: number): TypeStack {
    if (count > stack.depth) throw new InvalidCode('This reaches below the bottom of the stack.')
    routine.reach = Math.max(routine.reach, routine.entry.depth - stack.depth + count)
    return stack
  }

  /** Gives the types of `count` globals. A function that an initialiser calls can name them before they are known. */
  #globalsAt(offset: number, count: number): number[] {
    this.#globals = Math.max(this.#globals, -offset)
    if (this.#base && -offset <= this.#base.depth) return this.#base.drop(-offset - count).top(count)
    if (!this.#base && this.#script.steps.some(({ op }) => op === Op.SAVEBP)) return new Array(count).fill(UNTYPED)
    throw new InvalidCode('This uses a global variable that does not exist.')
  }

  #visit(index: number, step: Step): void {
    const { op, operands, a, b, c, operation } = step
    const routine = this.#owners[index] as Subroutine
    let stack = this.#stacks[index] as TypeStack
    const peek = (offset: number, count: number): number[] =>
      this.#touch(routine, stack, -offset)
        .drop(-offset - count)
        .top(count)
    const expect = (found: readonly number[], wanted: readonly number[], user: string = Op[op]): void => {
      const at = wanted.findIndex((type, i) => !typesAgree(type, found[i]))
      if (at >= 0) throw new InvalidCode(`${user} needs ${typeName(wanted[at])}, but finds ${typeName(found[at])}.`)
    }
    const pop = (wanted: readonly number[], user?: string): void => {
      expect(peek(-wanted.length, wanted.length), wanted, user)
      stack = stack.drop(wanted.length)
    }
    switch (op) {
      case Op.RSADD:
      case Op.CONST:
        stack = stack.push([operands])
        break
      case Op.CPTOPSP:
      case Op.CPTOPBP:
        stack = stack.push(op === Op.CPTOPSP ? peek(a, b) : this.#globalsAt(a, b))
        break
      case Op.CPDOWNSP:
      case Op.CPDOWNBP:
        expect(peek(-b, b), op === Op.CPDOWNSP ? peek(a, b) : this.#globalsAt(a, b))
        break
      case Op.INCISP:
      case Op.DECISP:
        expect(peek(a, 1), [Operands.Int])
        break
      case Op.INCIBP:
      case Op.DECIBP:
        expect(this.#globalsAt(a, 1), [Operands.Int])
        break
      case Op.MOVSP:
        stack = this.#touch(routine, stack, -a).drop(-a)
        break
      case Op.DESTRUCT:
        stack = stack.drop(a).push(peek(b - a, c))
        this.#touch(routine, this.#stacks[index] as TypeStack, a)
        break
      case Op.JZ:
      case Op.JNZ:
        pop([Operands.Int])
        if (!this.#isNeverTaken(index)) this.#flow(routine, a, stack)
        break
      case Op.JMP:
        this.#flow(routine, a, stack)
        return
      case Op.JSR:
        this.#call({ index, caller: routine, stack }, a)
        return
      case Op.RETN:
        this.#return(routine, stack)
        return
      case Op.ACTION: {
        routine.actions.add(a)
        const action = this.#api.actions.get(a)
        if (!action) return void this.#unknown.add(a)
        const { name, parameters } = action
        if (b > parameters.length || parameters.slice(b).some(({ fallback }) => fallback === undefined)) {
          throw new InvalidCode(`${name} takes ${parameters.length} arguments, but is given ${b}.`)
        }
        for (const { slots } of parameters.slice(0, b)) pop(slots, name)
        stack = stack.push(action.result)
        break
      }
      case Op.SAVEBP:
        this.#base ??= stack
        stack = stack.push([SAVED_BASE])
        break
      case Op.RESTOREBP:
        pop([SAVED_BASE])
        break
      case Op.STORESTATE:
        if (a > 0) this.#globalsAt(-a, 0)
        routine.callees.add(this.#open(c, 'deferred', this.#empty.push(peek(-b, b))))
        break
      case Op.STORESTATEALL:
        routine.callees.add(this.#open(c, 'deferred', stack))
        break
      case Op.NOP:
        break
      default:
        if (operation) pop(operation.takes)
        else for (const half of [peek(-a, a), peek(-a, a)]) pop(half)
        stack = stack.push(operation?.gives ?? [Operands.Int])
    }
    this.#flow(routine, index + 1, stack)
  }

  /**
   * The older games' compilers lay `||` out with two tests of the left side: copy, `JZ`, copy, `JZ`. The second jump
   * would leave the stack a slot short, but it is never taken, because the first has shown that the value is not zero.
   */
  #isNeverTaken(index: number): boolean {
    const { steps } = this.#script
    const testsTop = (at: number): boolean => {
      const copy = steps[at - 1]
      return copy?.op === Op.CPTOPSP && copy.a === -1 && copy.b === 1 && steps[at].op === Op.JZ
    }
    if (!testsTop(index) || !testsTop(index - 2)) return false
    this.#targets ??= new Set(steps.flatMap(({ op, a, c }) => (JUMPS.has(op) ? a : SAVES.has(op) ? c : [])))
    return [index - 2, index - 1, index].every((at) => !this.#targets?.has(at))
  }

  /** What follows a call waits until a return shows how much the callee pops. That also settles recursion. */
  #call(call: Call, start: number): void {
    const isPadded = this.#padsEntry && call.index === this.#entryCall
    const stack = isPadded ? call.stack.push(new Array(MAX_ENTRY_PARAMETERS + 1).fill(UNTYPED)) : call.stack
    const callee = this.#open(start, 'function', stack)
    call.caller.callees.add(callee)
    this.#calls.get(callee)?.push({ ...call, stack })
    if (callee.arguments !== undefined) this.#resume({ ...call, stack }, callee.arguments)
  }

  #resume({ index, caller, stack }: Call, popped: number): void {
    const isPadded = this.#padsEntry && index === this.#entryCall
    const after = isPadded ? (this.#stacks[index] as TypeStack) : this.#touch(caller, stack, popped).drop(popped)
    this.#flow(caller, index + 1, after)
  }

  #return(routine: Subroutine, stack: TypeStack): void {
    const popped = routine.entry.depth - stack.depth
    // The loader leaves a conditional's result.
    const mayLeave = routine.kind === 'loader' && stack.type === Operands.Int ? 1 : 0
    if (-popped > mayLeave) throw new InvalidCode(`This returns with ${-popped * 4} bytes left on the stack.`)
    if (routine.kind !== 'function') routine.arguments = 0
    else if (routine.arguments === undefined) {
      routine.arguments = popped
      for (const call of this.#calls.get(routine) ?? []) this.#resume(call, popped)
    } else if (routine.arguments !== popped) {
      throw new InvalidCode(`This return pops ${popped * 4} bytes, and another pops ${routine.arguments * 4}.`)
    }
  }
}
