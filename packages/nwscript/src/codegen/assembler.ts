import { Op, Operands } from '../ncs/opcodes.ts'
import type { Constant } from '../semantics/ir.ts'
import { FLOAT, type Type } from '../semantics/types.ts'
import type { Name } from '../syntax/names.ts'

/** This is code that can stand anywhere in any script, once the linker has filled in the places that it lists. */
export interface Fragment {
  readonly code: Uint8Array
  /** Each pair is the offset of a `JSR` and the id of its callee's name. */
  readonly calls: readonly number[]
  /** Each pair is the offset of a number and the id of a global's name. That global's place is added to the number. */
  readonly globals: readonly number[]
  /** This is the offsets of the `STORESTATE` instructions, which hold the size of all globals. */
  readonly states: readonly number[]
}

export interface Label {
  /** The offset is -1 until the label is placed. */
  offset: number
  readonly jumps: number[]
}

/** x86 gives these bits for 0.0 / 0.0, and so does the official compiler. JavaScript does not promise any. */
const NAN_BITS = 0xffc00000 | 0
const SIGN_BIT = 1 << 31

/** Writes instructions, and keeps count of the stack as they will leave it. One serves for many fragments in turn. */
export class Assembler {
  /** The stack holds this many bytes, from the bottom of the frame. */
  depth = 0
  offset = 0
  readonly #melds: boolean
  #bytes = Buffer.allocUnsafeSlow(1 << 16)
  #view = new DataView(this.#bytes.buffer)
  #calls: number[] = []
  #globals: number[] = []
  #states: number[] = []
  /** The last three instructions start at these offsets. */
  #last = -1
  #second = -1
  #third = -1
  #lastLabel = -1

  constructor(melds: boolean) {
    this.#melds = melds
  }

  /** Gives what was written, and starts afresh. */
  finish(): Fragment {
    const code = Buffer.from(this.#bytes.subarray(0, this.offset))
    const fragment = { code, calls: this.#calls, globals: this.#globals, states: this.#states }
    this.#calls = []
    this.#globals = []
    this.#states = []
    this.#last = this.#second = this.#third = this.#lastLabel = -1
    this.offset = this.depth = 0
    return fragment
  }

  /** Starts an instruction with `extra` bytes of arguments, and gives the offset of those. */
  op(op: Op, operands: number, extra = 0): number {
    const start = this.offset
    this.offset += 2 + extra
    if (this.offset > this.#bytes.length) {
      const larger = Buffer.allocUnsafeSlow(this.offset * 2)
      larger.set(this.#bytes)
      this.#bytes = larger
      this.#view = new DataView(larger.buffer)
    }
    this.#bytes[start] = op
    this.#bytes[start + 1] = operands
    this.#third = this.#second
    this.#second = this.#last
    this.#last = start
    return start + 2
  }

  opWithInt(op: Op, operands: number, value: number): void {
    const at = this.op(op, operands, 4)
    this.#view.setInt32(at, value)
  }

  opWithSizes(op: Op, operands: number, ...sizes: number[]): void {
    const at = this.op(op, operands, sizes.length * 2)
    for (let i = 0; i < sizes.length; i++) this.#view.setUint16(at + i * 2, sizes[i])
  }

  copy(op: Op, offset: number, size: number): void {
    const at = this.op(op, Operands.Stack, 6)
    this.#view.setInt32(at, offset)
    this.#view.setUint16(at + 4, size)
  }

  /** Makes the offset in the last instruction count from the place of a global. */
  relocateTo(global: Name): void {
    this.#globals.push(this.#last + 2, global.id)
  }

  constant({ type, value, isPositiveNan }: Constant): void {
    this.depth += 4
    if (typeof value === 'string') {
      const at = this.op(Op.CONST, type.operands, 2 + value.length)
      this.#view.setUint16(at, value.length)
      for (let i = 0; i < value.length; i++) this.#bytes[at + 2 + i] = value.charCodeAt(i)
    } else if (type !== FLOAT || Number.isNaN(value)) {
      this.opWithInt(Op.CONST, type.operands, type !== FLOAT ? value : isPositiveNan ? NAN_BITS & ~SIGN_BIT : NAN_BITS)
    } else {
      const at = this.op(Op.CONST, type.operands, 4)
      this.#view.setFloat32(at, value)
    }
  }

  reserve(type: Type): void {
    const waiting: Type[] = []
    for (let next: Type | undefined = type; next; next = waiting.pop()) {
      if (next.size === 0) continue
      for (let i = next.fields.length - 1; i >= 0; i--) waiting.push(next.fields[i].type)
      if (next.kind !== 'struct') this.op(Op.RSADD, next.operands)
    }
    this.depth += type.size
  }

  pop(size: number): void {
    if (size === 0) return
    this.depth -= size
    if (!(size === 4 && this.#melds && this.#meld())) this.opWithInt(Op.MOVSP, Operands.None, -size)
  }

  /** Pops before a jump. The code after the jump still has these bytes on its stack. */
  unwindTo(depth: number): void {
    if (this.depth > depth) this.opWithInt(Op.MOVSP, Operands.None, depth - this.depth)
  }

  label(): Label {
    return { offset: -1, jumps: [] }
  }

  place(label: Label): void {
    label.offset = this.offset
    this.#lastLabel = this.offset
    const { jumps } = label
    for (let i = 0; i < jumps.length; i++) this.#view.setInt32(jumps[i] + 2, label.offset - jumps[i])
  }

  jump(op: Op.JMP | Op.JZ | Op.JNZ, label: Label): void {
    if (label.offset < 0) label.jumps.push(this.offset)
    this.opWithInt(op, Operands.None, label.offset - this.offset)
    if (op !== Op.JMP) this.depth -= 4
  }

  call(callee: Name): void {
    this.#calls.push(this.offset, callee.id)
    this.opWithInt(Op.JSR, Operands.None, 0)
  }

  action(ordinal: number, argumentCount: number): void {
    const at = this.op(Op.ACTION, Operands.None, 3)
    this.#view.setUint16(at, ordinal)
    this.#bytes[at + 2] = argumentCount
  }

  storeState(): void {
    this.#states.push(this.offset)
    // The second byte is the distance to the saved code, past the jump that follows.
    const at = this.op(Op.STORESTATE, 0x10, 8)
    this.#view.setInt32(at, 0)
    this.#view.setInt32(at + 4, this.depth)
  }

  /**
   * Reserving a slot, pushing a constant, copying it down and popping it comes to pushing the constant. The official
   * compiler does this even when a jump lands between the first two, and breaks the jump; we leave that case alone.
   */
  #meld(): boolean {
    const bytes = this.#bytes
    const [reserve, constant, copy] = [this.#third, this.#second, this.#last]
    if (reserve < 0 || this.#lastLabel > reserve || bytes[reserve] !== Op.RSADD || bytes[constant] !== Op.CONST) {
      return false
    }
    if (bytes[copy] !== Op.CPDOWNSP || this.#view.getInt32(copy + 2) !== -8) return false
    if (this.#globals[this.#globals.length - 2] === copy + 2) return false
    bytes.copyWithin(reserve, constant, copy)
    this.offset = reserve + copy - constant
    this.#last = reserve
    this.#second = this.#third = -1
    return true
  }
}
