import { memoize } from '@modbuild/contract'
import { type Analysis, analyze } from '../analysis/analyze.ts'
import type { ActionSignature, EngineInterface } from '../ncs/engine-interface.ts'
import { Op, Operands } from '../ncs/opcodes.ts'
import type { CodePlace, Script } from '../ncs/script.ts'
import { type Chain, Execution } from './execution.ts'
import {
  type ActionHandler,
  DEFAULT_LIMITS,
  type EngineStructure,
  type Limits,
  type MachineOptions,
  OBJECT_INVALID,
  type RunOptions,
  type Situation,
} from './host.ts'
import { interpret } from './interpret.ts'
import { corrupt, isScriptError, ScriptError } from './script-error.ts'
import { type Translated, type Translation, translate } from './translate.ts'

/** Translating takes time in proportion to a script's size, so a larger one must run longer to be worth it. */
const HOT_INSTRUCTIONS = 20_000
const HOT_PER_STEP = 50
/** A loop that is running cannot change over, so a script this small that has one counts as hot from the start. */
const SMALL_SCRIPT = 1000

export interface Heat {
  instructions: number
  translation: Translation | undefined
  readonly places: Map<number, CodePlace>
}

const OPAQUE: EngineStructure = { create: (): null => null }
const analyses = new WeakMap<Script, { readonly api: EngineInterface; readonly analysis: Analysis }>()

/** Runs compiled scripts. An action's handler may run more of them on the same machine. */
export class VirtualMachine {
  readonly options: MachineOptions
  readonly limits: Limits
  /** The index is the structure's number. */
  readonly structures: readonly EngineStructure[]
  readonly #chain: Chain = { left: 0, failure: undefined }
  readonly #running: Script[] = []
  #finished = 0

  constructor(options: MachineOptions) {
    this.options = options
    this.limits = { ...DEFAULT_LIMITS, ...options.limits }
    this.structures = options.api.structures.map((name) => options.structures?.[name ?? ''] ?? OPAQUE)
  }

  /** Counts the instructions of all runs so far, whether interpreted or translated. */
  get instructions(): number {
    return this.#finished + (this.#running.length > 0 ? this.limits.instructions - this.instructionsLeft : 0)
  }

  get instructionsLeft(): number {
    return Math.max(0, this.#chain.left)
  }

  /** The outermost script comes first. */
  get running(): readonly Script[] {
    return this.#running
  }

  /** Gives the result of `StartingConditional`, or 0 for `main`. Throws a {@link ScriptError}. */
  run(script: Script, { invalid = OBJECT_INVALID, self = invalid, args = [] }: RunOptions = {}): number {
    const run = new Execution(this, this.#chain, script, self, invalid)
    return this.#enter(run, (): number => {
      if (script.sizeFault) throw corrupt(script.sizeFault)
      const { entryParameters: wanted, faults, unknownActions } = this.analysisOf(script)
      if (wanted !== args.length && faults.length + unknownActions.length === 0) {
        const message = `${script.name} takes ${wanted} argument${wanted === 1 ? '' : 's'}, but is given ${args.length}.`
        throw new ScriptError('vm/bad-arguments', message)
      }
      const top = interpret(run, 0, args)
      if (top === 0) return 0
      if (top > 1) throw corrupt(`The script ends with ${top * 4} bytes left on the stack.`)
      if (run.types[0] !== Operands.Int) run.convert(0, Operands.Int)
      return run.values[0] as number
    })
  }

  /** Makes a saved call, as the object that saved it unless `self` is given. */
  resume(situation: Situation, self: number = situation.self): void {
    const { script, invalid, types, values, base, start } = situation
    const run = new Execution(this, this.#chain, script, self, invalid)
    run.base = base
    for (const [slot, type] of types.entries()) {
      run.types.push(type)
      run.values.push(run.copy(type, values[slot]))
    }
    this.#enter(run, (): number => interpret(run, start))
  }

  /** A handler calls this to end every script of the chain once it returns. The outermost run throws `vm/aborted`. */
  abort(reason: string = 'The script was aborted.'): void {
    if (this.#running.length > 0) this.#chain.failure ??= new ScriptError('vm/aborted', reason)
  }

  #enter(run: Execution, body: () => number): number {
    const chain = this.#chain
    const running = this.#running
    if (running.length === 0) chain.left = this.limits.instructions
    running.push(run.script)
    try {
      if (chain.failure) throw chain.failure
      if (running.length > this.limits.scripts) throw run.pastLimit('scripts')
      return body()
    } catch (error) {
      if (isScriptError(error)) chain.failure = error
      throw error
    } finally {
      running.pop()
      if (running.length === 0) {
        this.#finished += this.limits.instructions - this.instructionsLeft
        chain.failure = undefined
      }
    }
  }

  // What follows serves the interpreter and the translator.

  /** @internal */
  handlerOf({ name, ordinal }: ActionSignature): ActionHandler {
    const { actions = {} } = this.options
    const handler = actions[ordinal] ?? (Object.hasOwn(actions, name) ? actions[name] : undefined)
    if (handler) return handler
    return (): never => {
      const message = `The script calls ${name}, and nothing here stands in for that action.`
      throw new ScriptError('vm/missing-action', message)
    }
  }

  /** @internal */
  analysisOf(script: Script): Analysis {
    const { api } = this.options
    let known = analyses.get(script)
    if (known?.api !== api) {
      known = { api, analysis: analyze(script, api, true) }
      analyses.set(script, known)
    }
    return known.analysis
  }

  /** @internal */
  readonly heatOf: (script: Script) => Heat = memoize(({ steps }: Script): Heat => {
    const isHot = steps.length <= SMALL_SCRIPT && steps.some(({ op, a }, index) => op === Op.JMP && a <= index)
    const instructions = isHot ? HOT_INSTRUCTIONS + HOT_PER_STEP * SMALL_SCRIPT : 0
    return { instructions, translation: undefined, places: new Map() }
  })

  /** @internal */
  placeOf(script: Script, index: number): CodePlace {
    const { places } = this.heatOf(script)
    if (!places.has(index)) places.set(index, script.placeOf(index))
    return places.get(index) as CodePlace
  }

  /** @internal */
  hitsOf(script: Script): Uint32Array | undefined {
    const { coverage } = this.options
    if (coverage && !coverage.has(script)) coverage.set(script, new Uint32Array(script.steps.length))
    return coverage?.get(script)
  }

  /** @internal Gives the subroutine at `start` as JavaScript, if it is time for that and it would do just the same. */
  translationOf({ script, base }: Execution, heat: Heat, start: number, top: number): Translated | undefined {
    if (!heat.translation) {
      const { translate: when = 'hot' } = this.options
      const isHot = heat.instructions > HOT_INSTRUCTIONS + HOT_PER_STEP * script.steps.length
      if (when === 'never' || (when === 'hot' && !isHot)) return undefined
      heat.translation = translate(this, script)
    }
    const { routines, globals, largestFrame } = heat.translation
    // Translated code checks neither the globals nor the size of the stack.
    return base >= globals && top + largestFrame * this.limits.calls <= this.limits.stack
      ? routines.get(start)
      : undefined
  }
}
