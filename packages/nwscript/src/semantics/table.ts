import { extend, type Name, nameCount } from '../syntax/names.ts'
import type { ScriptSymbol } from './symbols.ts'

/** The language keeps these namespaces apart, and they follow different rules of order. */
export enum Space {
  /** Functions, constants and engine types are visible from their declaration on. No variable may share their names. */
  Reserved,
  /** Functions see all global variables in the script, even those declared later. */
  Variable,
  /** The initialisers of globals see only the global variables declared so far. */
  EarlierVariable,
  /** Functions see all structs in the script. */
  Struct,
}

const SPACES = 4

export interface Bindings {
  readonly slots: number[]
  readonly symbols: (ScriptSymbol | undefined)[]
}

function clear(table: unknown[], slots: readonly number[]): void {
  for (let i = 0; i < slots.length; i++) table[slots[i]] = undefined
}

/** Notes the first look at each slot. */
class Trace {
  bindings: Bindings | undefined
  #marks = new Int32Array(0)
  #serial = 0

  begin(): void {
    this.bindings = { slots: [], symbols: [] }
    this.#serial++
  }

  end(): Bindings {
    const bindings = this.bindings as Bindings
    this.bindings = undefined
    return bindings
  }

  note(slot: number, symbol: ScriptSymbol | undefined): void {
    if (!this.bindings || this.#marks[slot] === this.#serial) return
    this.#marks[slot] = this.#serial
    this.bindings.slots.push(slot)
    this.bindings.symbols.push(symbol)
  }

  resize(size: number): void {
    if (size > this.#marks.length) this.#marks = new Int32Array(size * 2)
  }
}

/**
 * Holds the current script's top-level names, in one array indexed by name. It traces look-ups, misses too, so that
 * the result of checking something can be filed under what it depended on.
 */
export class SymbolTable {
  /** `outer` traces a section of a file, and `inner` one function within it. */
  readonly outer: Trace = new Trace()
  readonly inner: Trace = new Trace()
  readonly #symbols: (ScriptSymbol | undefined)[] = []
  /** These are the symbols of `nwscript.nss`, by name id. No script can change them, so they are not traced. */
  readonly #engine: (ScriptSymbol | undefined)[] = []
  #written: number[] = []
  /** This holds all lists of slots that are in use. `#written` lists those that were set one by one. */
  #applied: (readonly number[])[] = []

  /** Empties the table, and makes room for all names that have been read so far. */
  reset(): void {
    for (const slots of this.#applied) clear(this.#symbols, slots)
    this.#written = []
    this.#applied = [this.#written]
    const count = nameCount()
    extend(this.#engine, count)
    extend(this.#symbols, count * SPACES)
    this.outer.resize(count * SPACES)
    this.inner.resize(count * SPACES)
  }

  defineEngine(symbol: ScriptSymbol): void {
    extend(this.#engine, symbol.name.id + 1)
    this.#engine[symbol.name.id] ??= symbol
  }

  get(space: Space, name: Name): ScriptSymbol | undefined {
    const engine = space === Space.Reserved ? this.#engine[name.id] : undefined
    if (engine) return engine
    const slot = name.id * SPACES + space
    const symbol = this.#symbols[slot]
    this.outer.note(slot, symbol)
    this.inner.note(slot, symbol)
    return symbol
  }

  set(space: Space, symbol: ScriptSymbol): void {
    const slot = symbol.name.id * SPACES + space
    // What stood there before is noted, so that a later look within the trace does not count as a dependency.
    this.outer.note(slot, this.#symbols[slot])
    this.#symbols[slot] = symbol
    this.#written.push(slot)
  }

  holds({ slots, symbols }: Bindings): boolean {
    const table = this.#symbols
    for (let i = 0; i < slots.length; i++) if (table[slots[i]] !== symbols[i]) return false
    return true
  }

  /** Counts the look-ups of a reused function as made. */
  retrace({ slots, symbols }: Bindings): void {
    for (let i = 0; i < slots.length; i++) this.outer.note(slots[i], symbols[i])
  }

  get mark(): number {
    return this.#written.length
  }

  writtenSince(mark: number): Bindings {
    const slots = this.#written.slice(mark)
    return { slots, symbols: slots.map((slot) => this.#symbols[slot]) }
  }

  apply({ slots, symbols }: Bindings): void {
    const table = this.#symbols
    for (let i = 0; i < slots.length; i++) table[slots[i]] = symbols[i]
    this.#applied.push(slots)
  }

  *visible(): Iterable<ScriptSymbol> {
    for (const symbol of this.#engine) if (symbol) yield symbol
    for (const slot of this.#applied.flat()) yield this.#symbols[slot] as ScriptSymbol
  }
}
