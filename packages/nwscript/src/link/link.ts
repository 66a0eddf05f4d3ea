import { Assembler, type Fragment } from '../codegen/assembler.ts'
import { HEADER_SIZE, Op, Operands, SIGNATURE } from '../ncs/opcodes.ts'
import type { CompiledFunction, CompiledGlobal, FunctionCode } from '../sections.ts'
import type { FunctionSymbol } from '../semantics/symbols.ts'
import { INT } from '../semantics/types.ts'
import { extend, nameCount } from '../syntax/names.ts'

/**
 * Holds the current script's function bodies, by the ids of their names. A script has thousands, and a map built for
 * each script would cost more than linking it; these arrays are filled in place and never cleared.
 */
export class Definitions {
  /** The groups are in the order of the source. */
  readonly groups: (readonly CompiledFunction[])[] = []
  readonly #bodies: (CompiledFunction | undefined)[] = []
  /** Says which script each entry of `#bodies` was made for. */
  #owners = new Int32Array(0)
  #script = 0

  reset(): void {
    this.#script++
    this.groups.length = 0
    const count = nameCount()
    extend(this.#bodies, count)
    if (this.#owners.length < count) this.#owners = new Int32Array(count * 2)
  }

  add(functions: readonly CompiledFunction[], ids: readonly number[], onTaken: (index: number) => void): void {
    const bodies = this.#bodies
    const owners = this.#owners
    const script = this.#script
    this.groups.push(functions)
    for (let i = 0; i < ids.length; i++) {
      const id = ids[i]
      if (owners[id] === script) onTaken(i)
      else {
        owners[id] = script
        if (bodies[id] !== functions[i]) bodies[id] = functions[i]
      }
    }
  }

  get(id: number): CompiledFunction | undefined {
    return this.#owners[id] === this.#script ? this.#bodies[id] : undefined
  }
}

export interface Program {
  readonly entry: FunctionSymbol
  readonly globals: readonly CompiledGlobal[]
  /** A struct is enough for the official compiler to write the code that sets globals up. */
  readonly hasGlobalCode: boolean
  readonly functions: Definitions
  codeOf(compiled: CompiledFunction): FunctionCode
}

export interface Placed<Item> {
  readonly item: Item
  readonly fragment: Fragment
  readonly start: number
  readonly end: number
}

export interface Layout {
  readonly bytes: Buffer
  readonly loaderEnd: number
  /** This equals `loaderEnd` if there is no code for globals. */
  readonly globalCodeEnd: number
  readonly globals: readonly Placed<CompiledGlobal>[]
  readonly functions: readonly Placed<CompiledFunction>[]
}

export interface Selection {
  readonly functions: readonly CompiledFunction[]
  /** These are the name ids of the functions that are needed but have no body. */
  readonly missing: ReadonlySet<number>
}

/**
 * Lists the functions in the official compiler's order. When optimised, each comes as a depth-first walk of the
 * calls first meets it. Otherwise all of them are written, as they stand in the source.
 */
export function selectFunctions(program: Program, dropsUnused: boolean): Selection {
  const { entry, globals, functions } = program
  const waiting = [entry.name.id]
  const visit = ({ calls }: Fragment): void => {
    for (let i = calls.length - 1; i > 0; i -= 2) waiting.push(calls[i])
  }
  for (let i = globals.length - 1; i >= 0; i--) visit(globals[i].fragment as Fragment)
  const all = dropsUnused ? undefined : functions.groups.flat()
  for (const { node } of all ?? []) waiting.push(node.id.name.id)
  const reached = new Set<CompiledFunction>()
  const missing = new Set<number>()
  for (let id = waiting.pop(); id !== undefined; id = waiting.pop()) {
    const found = functions.get(id)
    if (!found) missing.add(id)
    else if (!reached.has(found)) {
      reached.add(found)
      visit(program.codeOf(found).fragment)
    }
  }
  return { functions: all ?? [...reached], missing }
}

const glue = new Assembler(false)

/** The loader runs first. It calls the code for globals, or else the entry point. */
function loader(entry: FunctionSymbol): Fragment {
  glue.reserve(entry.returns)
  glue.call(entry.name)
  glue.op(Op.RETN, Operands.None)
  return glue.finish()
}

function entryCall(entry: FunctionSymbol, globalsSize: number): Fragment {
  glue.op(Op.SAVEBP, Operands.None)
  glue.reserve(entry.returns)
  glue.call(entry.name)
  if (entry.returns === INT) {
    // Past its own copy, the saved base pointer and the globals, to the slot that the loader made.
    glue.copy(Op.CPDOWNSP, -(globalsSize + 12), 4)
    glue.pop(4)
  }
  glue.op(Op.RESTOREBP, Operands.None)
  glue.pop(globalsSize)
  glue.op(Op.RETN, Operands.None)
  return glue.finish()
}

/** Puts the fragments end to end, and fills in calls and the places of globals. */
export function link(program: Program, functions: readonly CompiledFunction[]): Layout {
  const stackOffsets = new Map<number, number>()
  let globalsSize = 0
  for (const { symbol } of program.globals) {
    stackOffsets.set(symbol.name.id, globalsSize)
    globalsSize += symbol.type.size
  }

  const first = loader(program.entry)
  const afterGlobals = program.hasGlobalCode ? entryCall(program.entry, globalsSize) : undefined
  const loaderEnd = HEADER_SIZE + first.code.length
  let size = loaderEnd
  const place = <Item>(item: Item, fragment: Fragment): Placed<Item> => {
    const start = size
    size += fragment.code.length
    return { item, fragment, start, end: size }
  }
  const globals = program.globals.map((item) => place(item, item.fragment as Fragment))
  const initialisersEnd = size
  size += afterGlobals?.code.length ?? 0
  const globalCodeEnd = size
  const placed = functions.map((item) => place(item, program.codeOf(item).fragment))
  const addresses = new Map<number, number>()
  for (const { item, start } of placed) addresses.set(item.node.id.name.id, start)

  const bytes = Buffer.allocUnsafe(size)
  const view = new DataView(bytes.buffer, bytes.byteOffset, size)
  const add = (at: number, amount: number): void => view.setInt32(at, view.getInt32(at) + amount)
  /** `base` is the stack offset, among the globals, that the fragment counts their places from. */
  const write = ({ code, calls, globals: uses, states }: Fragment, start: number, base: number): void => {
    bytes.set(code, start)
    for (let i = 0; i < calls.length; i += 2) {
      view.setInt32(start + calls[i] + 2, (addresses.get(calls[i + 1]) as number) - start - calls[i])
    }
    for (let i = 0; i < uses.length; i += 2) add(start + uses[i], (stackOffsets.get(uses[i + 1]) as number) - base)
    for (let i = 0; i < states.length; i++) add(start + states[i] + (start < initialisersEnd ? 6 : 2), base)
  }
  bytes.write(SIGNATURE, 'latin1')
  view.setUint32(SIGNATURE.length, size)
  write(first, HEADER_SIZE, 0)
  for (const { item, fragment, start } of globals)
    write(fragment, start, stackOffsets.get(item.symbol.name.id) as number)
  if (afterGlobals) {
    write(afterGlobals, initialisersEnd, 0)
    const call = HEADER_SIZE + first.calls[0]
    view.setInt32(call + 2, loaderEnd - call)
  }
  for (const { fragment, start } of placed) write(fragment, start, globalsSize)
  return { bytes, loaderEnd, globalCodeEnd, globals, functions: placed }
}
