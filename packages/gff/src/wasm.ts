import { UNUSUAL } from './unusual.ts'

/** Node's types leave this out, and `node --jitless` does not have it. */
declare const WebAssembly: {
  Module: new (code: Uint8Array) => object
  Instance: new (module: object, imports: object) => { exports: object }
}

interface CommonExports {
  readonly memory: { readonly buffer: ArrayBuffer }
  /** Makes room for inputs of this length, and gives the address for them, or 0. */
  reserve(capacity: number): number
}

/** Its memory does not grow again, so `memory` stays valid. */
export interface WasmInstance<Exports> {
  readonly exports: Exports
  readonly memory: Buffer
  /** This is the address of the input. */
  readonly start: number
  readonly capacity: number
}

/** V8 counts even untouched memory. The usual amount brings on a full collection, which a tiny mod should not pay for. */
const SMALL_CAPACITY = 512 * 1024
const USUAL_CAPACITY = 4 * 1024 * 1024
/** The memory for a larger file is not kept for the next. */
export const KEPT_CAPACITY: number = 32 * 1024 * 1024
export const MAX_CAPACITY: number = 256 * 1024 * 1024
/** This many zeros follow the input. */
const PADDING = 64

function giveUp(): never {
  throw UNUSUAL
}

/** Runs a fast path that was compiled from a folder `assembly`. One instance is kept from file to file. */
export class WasmProgram<Exports> {
  readonly #code: string
  readonly #host: object
  readonly #prepare: (instance: WasmInstance<Exports>) => void
  /** It is `null` where the code cannot run. */
  #module: object | null | undefined
  #kept: WasmInstance<Exports> | undefined

  /** `code` is in base64. `host` has the functions that it imports, apart from `giveUp`. */
  constructor(code: string, host: object, prepare: (instance: WasmInstance<Exports>) => void) {
    this.#code = code
    this.#host = { ...host, giveUp }
    this.#prepare = prepare
  }

  /** Copies the input into the memory, and calls `use`. It gives nothing if that gives up, or if it cannot run. */
  run<Result>(input: Uint8Array, use: (instance: WasmInstance<Exports>) => Result): Result | undefined {
    const instance = this.#kept && this.#kept.capacity >= input.length ? this.#kept : this.#create(input.length)
    if (!instance) return undefined
    const end = instance.start + input.length
    instance.memory.set(input, instance.start)
    instance.memory.fill(0, end, end + PADDING)
    try {
      return use(instance)
    } catch (error) {
      if (error === UNUSUAL) return undefined
      throw error
    }
  }

  #create(length: number): WasmInstance<Exports> | undefined {
    const exports = length <= MAX_CAPACITY ? this.#instantiate() : undefined
    const capacity =
      length <= SMALL_CAPACITY ? SMALL_CAPACITY : Math.max(USUAL_CAPACITY, 2 ** Math.ceil(Math.log2(length)))
    const start = exports?.reserve(capacity)
    if (!exports || !start) return undefined
    const instance = { exports, memory: Buffer.from(exports.memory.buffer), start, capacity }
    this.#prepare(instance)
    if (capacity <= KEPT_CAPACITY) this.#kept = instance
    return instance
  }

  #instantiate(): (Exports & CommonExports) | undefined {
    if (this.#module === null) return undefined
    try {
      this.#module ??= new WebAssembly.Module(Buffer.from(this.#code, 'base64'))
      return new WebAssembly.Instance(this.#module, { host: this.#host }).exports as Exports & CommonExports
    } catch {
      // There is no WebAssembly, the processor has no SIMD, or the address space is limited. The slow way still works.
      this.#module = null
      return undefined
    }
  }
}
