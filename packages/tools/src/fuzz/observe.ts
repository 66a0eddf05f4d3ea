import {
  type ActionCall,
  type ActionHandler,
  type EngineInterface,
  isScriptError,
  type MachineOptions,
  Script,
  type Situation,
  VirtualMachine,
} from '@modbuild/nwscript/vm'

export interface Observation {
  /** Lists each call of an action, with its arguments. */
  readonly calls: readonly string[]
  /** The result, or the code of the error. */
  readonly end: number | string
  readonly instructions: number
  /** The offsets of the calls that led to the error. */
  readonly frames: readonly number[]
}

/** Random programs need not end, so they are stopped after this many actions, whatever they were compiled to. */
const MAX_CALLS = 200

/** Runs bytecode against actions that answer with a hash of all that they were asked, so that any slip shows. */
export function observe(ncs: Buffer, api: EngineInterface, translate: MachineOptions['translate']): Observation {
  const calls: string[] = []
  const deferred: Situation[] = []
  let state = 1
  const actions: Record<number, ActionHandler> = {}
  for (const { ordinal, name, parameters, result } of api.actions.values()) {
    actions[ordinal] = ({ machine }: ActionCall, ...args: unknown[]): unknown => {
      const isDeferred = (index: number): boolean => parameters[index].slots.length === 0
      deferred.push(...(args.filter((_, index) => isDeferred(index)) as Situation[]))
      const call = `${name}(${args.map((arg, index) => (isDeferred(index) ? '' : String(arg).slice(0, 200))).join()})`
      for (let i = 0; i < call.length; i++) state = Math.imul(state ^ call.charCodeAt(i), 0x01000193)
      if (calls.push(call) >= MAX_CALLS) machine.abort()
      const number = (state >>> 8) % 7
      return result.length === 3 ? [number, 0.1, -2] : result[0] === 5 ? `s${number}` : number
    }
  }
  const structure = { create: (literal?: number | string): unknown => literal ?? 'blank' }
  const structures = Object.fromEntries(api.structures.map((name) => [name, structure]))
  const machine = new VirtualMachine({
    api,
    actions,
    structures,
    translate,
    limits: { instructions: 30_000, calls: 40 },
  })
  try {
    const end = machine.run(new Script('random', ncs), { self: 9 })
    for (const situation of deferred) machine.resume(situation)
    return { calls, end, instructions: machine.instructions, frames: [] }
  } catch (error) {
    if (!isScriptError(error)) throw error
    return {
      calls,
      end: error.code,
      instructions: machine.instructions,
      frames: error.frames.map(({ offset }) => offset),
    }
  }
}

/** Whether two compilations of one program did the same. One that was cut short must agree as far as it got. */
export function agree(a: Observation, b: Observation): boolean {
  // Folding gives a float division by zero a value, where the instruction fails.
  const isCut = ({ end }: Observation): boolean => end === 'vm/too-many-instructions' || end === 'vm/division-by-zero'
  const [shorter, longer] = a.calls.length <= b.calls.length ? [a, b] : [b, a]
  if (!shorter.calls.every((call, index) => call === longer.calls[index])) return false
  return isCut(shorter) || (a.calls.length === b.calls.length && (a.end === b.end || isCut(longer)))
}
