import type { EngineInterface } from '../ncs/engine-interface.ts'
import type { Script } from '../ncs/script.ts'
import type { VirtualMachine } from './machine.ts'

// What a program that embeds the machine supplies, and what it is handed.

export const OBJECT_INVALID = 0x7f000000

export type Vector = readonly [x: number, y: number, z: number]

/** Describes the script that is calling an action. `self` is `OBJECT_SELF`, and `invalid` is `OBJECT_INVALID`. */
export interface ActionCall {
  readonly machine: VirtualMachine
  readonly script: Script
  readonly self: number
  readonly invalid: number
}

/**
 * Arguments come in the order of `nwscript.nss`. Ints, floats and objects are numbers, a string holds one byte in
 * each character, a vector is a {@link Vector} and an `action` is a {@link Situation}. An int result may be a boolean.
 */
// biome-ignore lint/suspicious/noExplicitAny: each handler states its own parameters
export type ActionHandler<Call = ActionCall> = (call: Call, ...args: any[]) => unknown

/** This is a type such as `effect` or `json`. Its values are whatever the host likes. */
export interface EngineStructure<Value = unknown> {
  /** Gives the value of a new variable; or, given `literal`, of a constant such as `JSON_ARRAY`. */
  create(literal?: number | string): Value
  /** Without this method, copies share one value. */
  copy?(value: Value): Value
  /** Without this method, a value equals only itself. */
  equal?(a: Value, b: Value): boolean
}

/** An `action` argument is a call with a copy of the variables that it can see. It can be resumed many times. */
export interface Situation {
  readonly script: Script
  readonly self: number
  readonly invalid: number
  /** The fields from here on are for the machine alone. */
  readonly start: number
  readonly base: number
  readonly values: readonly unknown[]
  readonly types: readonly number[]
}

export interface Limits {
  /** One run may take this many instructions, with all the scripts that it starts. */
  readonly instructions: number
  /** One script may use this many stack slots of four bytes. */
  readonly stack: number
  /** Subroutines in one script may call each other this many levels deep. */
  readonly calls: number
  /** Scripts may run inside one another this many levels deep. */
  readonly scripts: number
}

export const DEFAULT_LIMITS: Limits = { instructions: 50_000_000, stack: 1 << 20, calls: 500, scripts: 32 }

/** A string may have this many bytes. Doubling one in a loop would use up memory long before any other limit. */
export const MAX_STRING = 1 << 24

export const TRACE_LEVELS = ['actions', 'calls', 'instructions'] as const

export interface MachineOptions {
  readonly api: EngineInterface
  /** Each key is an action's name or its ordinal. */
  readonly actions?: Readonly<Record<string | number, ActionHandler>>
  /** Each key is the name that `nwscript.nss` gives a structure. One that is left out starts as `null`. */
  readonly structures?: Readonly<Record<string, EngineStructure>>
  readonly limits?: Partial<Limits>
  /** Says when bytecode becomes JavaScript. By default that happens once a script is `hot`. */
  readonly translate?: 'hot' | 'always' | 'never'
  /** Each level includes those before it in {@link TRACE_LEVELS}. A traced script is never translated. */
  readonly trace?: { readonly level: (typeof TRACE_LEVELS)[number]; write(line: string): void }
  /** Gets, for each script, how often each instruction ran. A counted script is never translated. */
  readonly coverage?: Map<Script, Uint32Array>
}

export interface RunOptions {
  /** `OBJECT_SELF` is `invalid` unless it is given. */
  readonly self?: number
  readonly invalid?: number
  /** These are for an entry point with parameters. Each is converted to the type that the script uses it as. */
  readonly args?: readonly string[]
}
