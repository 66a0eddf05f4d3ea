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
    if (size <= this.#marks.length) return
    const larger = new Int32Array(size * 2)
    larger.set(this.#marks)
    this.#marks = larger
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
  /** No script can change the symbols of `nwscript.nss`, so they are not traced. */
  readonly #engineSymbolOf: (name: Name) => ScriptSymbol | undefined
  /** This holds the answers of that function, by name id, for the names that the table has room for. */
  readonly #engine: (ScriptSymbol | null | undefined)[] = []
  #written: Bindings = { slots: [], symbols: [] }
  /** This holds all that has been entered. `#written` is one of them, and has the symbols that were set one by one. */
  #applied: Bindings[] = []

  constructor(engineSymbolOf: (name: Name) => ScriptSymbol | undefined) {
    this.#engineSymbolOf = engineSymbolOf
  }

  reset(): void {
    for (const { slots } of this.#applied) clear(this.#symbols, slots)
    this.#written = { slots: [], symbols: [] }
    this.#applied = [this.#written]
    this.makeRoom()
  }

  /** Makes room for all names that have been read so far. */
  makeRoom(): void {
    const count = nameCount()
    extend(this.#engine, count)
    extend(this.#symbols, count * SPACES)
    this.outer.resize(count * SPACES)
    this.inner.resize(count * SPACES)
  }

  get(space: Space, name: Name): ScriptSymbol | undefined {
    if (space === Space.Reserved) {
      let engine = this.#engine[name.id]
      if (engine === undefined) {
        engine = this.#engineSymbolOf(name) ?? null
        if (name.id < this.#engine.length) this.#engine[name.id] = engine
      }
      if (engine !== null) return engine
    }
    const slot = name.id * SPACES + space
    const symbol = this.#symbols[slot]
    if (this.outer.bindings) this.outer.note(slot, symbol)
    if (this.inner.bindings) this.inner.note(slot, symbol)
    return symbol
  }

  set(space: Space, symbol: ScriptSymbol): void {
    const slot = symbol.name.id * SPACES + space
    // What stood there before is noted, so that a later look within the trace does not count as a dependency.
    this.outer.note(slot, this.#symbols[slot])
    this.#symbols[slot] = symbol
    this.#written.slots.push(slot)
    this.#written.symbols.push(symbol)
  }

  holds({ slots, symbols }: Bindings): boolean {
    const table = this.#symbols
    for (let i = 0; i < slots.length; i++) if (table[slots[i]] !== symbols[i]) return false
    return true
  }

  /** Does some work again, with the symbols that it found the first time. */
  with<Result>({ slots, symbols }: Bindings, work: () => Result): Result {
    const table = this.#symbols
    const present = slots.map((slot) => table[slot])
    for (let i = 0; i < slots.length; i++) table[slots[i]] = symbols[i]
    try {
      return work()
    } finally {
      for (let i = 0; i < slots.length; i++) table[slots[i]] = present[i]
    }
  }

  /** Counts the look-ups of a reused function as made. */
  retrace({ slots, symbols }: Bindings): void {
    for (let i = 0; i < slots.length; i++) this.outer.note(slots[i], symbols[i])
  }

  get mark(): number {
    return this.#written.slots.length
  }

  writtenSince(mark: number): Bindings {
    return { slots: this.#written.slots.slice(mark), symbols: this.#written.symbols.slice(mark) }
  }

  apply(bindings: Bindings): void {
    const { slots, symbols } = bindings
    const table = this.#symbols
    for (let i = 0; i < slots.length; i++) table[slots[i]] = symbols[i]
    this.#applied.push(bindings)
  }

  /** This holds the current script's symbols. It stays as it is when the table is reset. */
  get entered(): readonly Bindings[] {
    return this.#applied
  }
}
