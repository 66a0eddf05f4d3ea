// What a test has said about actions, and the calls that were recorded for it.
import type { ActionSignature } from '@modbuild/nwscript/vm'
import { OBJECT_INVALID } from '@modbuild/nwscript/vm'
import type { World } from '../world.ts'
import { perWorld } from './per-world.ts'

/** A handler throws this where the game would use a rule or a file that the world lacks. The message is a sentence. */
export class NotModelled extends Error {}

export interface Call {
  readonly self: number
  readonly args: readonly unknown[]
  /** An NWNX function has no declaration, so its call notes the types of its arguments. */
  readonly types?: readonly string[]
}

interface Supply {
  readonly waiting: unknown[]
  value: unknown
}

/** The numbers are those of the bytecode. */
const SLOT_TYPES: Readonly<Record<number, string>> = { 3: 'int', 4: 'float', 5: 'string', 6: 'object' }
const FIRST_STRUCTURE = 0x10
/** Only about this many of an action's latest calls are kept, but all are counted. */
const KEPT_CALLS = 10_000

/** Gives nothing for `void` and `action`. */
export function typeOfSlots({ scripts }: World, slots: readonly number[]): string | undefined {
  return slots.length === 3 ? 'vector' : (SLOT_TYPES[slots[0]] ?? scripts.api.structures[slots[0] - FIRST_STRUCTURE])
}

export class Calls {
  isRecorded: (name: string) => boolean = () => false
  /** The inner key is the object that a result is about, or `OBJECT_INVALID` for any. */
  readonly #supplies = new Map<string, Map<number, Supply>>()
  readonly #recorded = new Map<string, { count: number; calls: Call[] }>()

  supply(name: string, value: unknown, about: number): void {
    const supplies = this.#supplies.get(name) ?? new Map<number, Supply>()
    const supply = supplies.get(about) ?? { waiting: [], value }
    supply.waiting.push(value)
    this.#supplies.set(name, supplies.set(about, supply))
  }

  /** Results are given in their order, and the last one is then given again. */
  take(name: string, objects: readonly unknown[]): { readonly value: unknown } | undefined {
    const supplies = this.#supplies.get(name)
    const supply = [...objects, OBJECT_INVALID].map((id) => supplies?.get(id as number)).find(Boolean)
    if (supply?.waiting.length) supply.value = supply.waiting.shift()
    return supply
  }

  /** A call is about its first argument that is an object, or else about the caller. */
  suppliedFor(
    { name, parameters }: ActionSignature,
    self: number,
    args: readonly unknown[],
  ): ReturnType<Calls['take']> {
    if (!this.#supplies.has(name)) return undefined
    return this.take(name, [args[parameters.findIndex(({ slots }) => SLOT_TYPES[slots[0]] === 'object')] ?? self])
  }

  record(name: string, self: number, args: readonly unknown[], types?: readonly string[]): void {
    const record = this.#recorded.get(name) ?? { count: 0, calls: [] }
    record.count++
    if (record.calls.push({ self, args, types }) > KEPT_CALLS * 2) record.calls.splice(0, KEPT_CALLS)
    this.#recorded.set(name, record)
  }

  /** Says whether the calls of an action are recorded, because it is of that kind or has been given a result. */
  isKept(name: string): boolean {
    return this.#supplies.has(name) || this.isRecorded(name)
  }

  count(name: string): number {
    return this.#recorded.get(name)?.count ?? 0
  }

  /** A negative `nth` counts from the last call. */
  call(name: string, nth: number): Call | undefined {
    const { count = 0, calls = [] } = this.#recorded.get(name) ?? {}
    return calls[nth < 0 ? calls.length + nth : nth - (count - calls.length)]
  }
}

export const callsOf: (world: World) => Calls = perWorld(() => new Calls())
