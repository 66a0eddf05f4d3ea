import { Op, Operands } from '../ncs/opcodes.ts'
import type * as ir from '../semantics/ir.ts'
import { constant } from '../semantics/ir.ts'
import type { VariableSymbol } from '../semantics/symbols.ts'
import { FLOAT } from '../semantics/types.ts'
import type { Assembler, Label } from './assembler.ts'

/** This is an instruction in its form for the stack pointer, and for the base pointer. */
type Access = readonly [Op, Op]

const READ: Access = [Op.CPTOPSP, Op.CPTOPBP]
const WRITE: Access = [Op.CPDOWNSP, Op.CPDOWNBP]
const INCREMENT: Access = [Op.INCISP, Op.INCIBP]
const DECREMENT: Access = [Op.DECISP, Op.DECIBP]

/** Generates code that leaves a value on the stack. */
export class ValueGenerator {
  readonly #out: Assembler
  /** The initialisers of globals run before the base pointer is set, and reach globals as if they were locals. */
  readonly #hasBasePointer: boolean

  constructor(out: Assembler, hasBasePointer: boolean) {
    this.#out = out
    this.#hasBasePointer = hasBasePointer
  }

  push(value: ir.Value): void {
    const out = this.#out
    switch (value.kind) {
      case 'constant':
        out.constant(value)
        break
      case 'local':
      case 'global':
        this.#access(READ, value)
        out.depth += value.type.size
        break
      case 'call':
        this.#call(value)
        break
      case 'binary':
        this.#binary(value)
        break
      case 'store':
        this.push(value.value)
        this.#access(WRITE, value.target)
        break
      case 'unary':
        this.push(value.operand)
        out.op(value.op, value.type.operands)
        break
      case 'field':
        this.push(value.of)
        out.opWithSizes(Op.DESTRUCT, Operands.Stack, value.of.type.size, value.offset, value.type.size)
        out.depth -= value.of.type.size - value.type.size
        break
      case 'step':
        this.#step(value)
        break
      case 'conditional':
        this.#conditional(value)
        break
      case 'vector':
        for (const part of value.parts) out.constant(constant(FLOAT, part))
        break
      case 'deferred': {
        const after = out.label()
        out.storeState()
        out.jump(Op.JMP, after)
        this.push(value.call)
        out.op(Op.RETN, Operands.None)
        out.place(after)
      }
    }
  }

  /** Reserves a variable on top of the stack, and gives it its first value. */
  initialise(variable: ir.Local | VariableSymbol, value: ir.Value | undefined, onReserved?: () => void): void {
    const out = this.#out
    const { size } = variable.type
    out.reserve(variable.type)
    onReserved?.()
    if (!value) return
    this.push(value)
    out.copy(Op.CPDOWNSP, -2 * size, size)
    out.pop(size)
  }

  #access(access: Access, target: ir.Value): void {
    const out = this.#out
    let offset = 0
    let whole = target
    for (; whole.kind === 'field'; whole = whole.of) offset += whole.offset
    const usesBase = whole.kind === 'global' && this.#hasBasePointer
    if (whole.kind === 'local') offset += whole.offset
    if (!usesBase) offset -= out.depth
    const op = access[usesBase ? 1 : 0]
    if (access === READ || access === WRITE) out.copy(op, offset, target.type.size)
    else out.opWithInt(op, Operands.Int, offset)
    if (whole.kind === 'global') out.relocateTo(whole.name)
  }

  #step({ target, isIncrement, isPrefix }: ir.StepValue): void {
    if (!isPrefix) this.push(target)
    this.#access(isIncrement ? INCREMENT : DECREMENT, target)
    if (isPrefix) this.push(target)
  }

  #call({ callee, args, type }: ir.CallValue): void {
    const out = this.#out
    const { depth } = out
    if (callee.action === undefined) out.reserve(type)
    for (let i = args.length - 1; i >= 0; i--) this.push(args[i])
    if (callee.action === undefined) out.call(callee.name)
    else out.action(callee.action, args.length)
    out.depth = depth + type.size
  }

  #binary(value: ir.BinaryValue): void {
    const { depth } = this.#out
    const spine = [value]
    let first = value.left
    for (; first.kind === 'binary'; first = first.left) spine.push(first)
    this.push(first)
    for (let i = spine.length - 1; i >= 0; i--) {
      this.#applyRight(spine[i])
      this.#out.depth = depth + spine[i].type.size
    }
  }

  /** The left operand is already on the stack. */
  #applyRight({ op, operands, right }: ir.BinaryValue): void {
    const out = this.#out
    if (op !== Op.LOGAND && op !== Op.LOGOR) {
      this.push(right)
      if (operands === Operands.StructStruct) out.opWithSizes(op, operands, right.type.size)
      else out.op(op, operands)
      return
    }
    const ifZero = out.label()
    out.copy(Op.CPTOPSP, -4, 4)
    out.depth += 4
    out.jump(Op.JZ, ifZero)
    if (op === Op.LOGAND) {
      this.push(right)
      out.op(op, operands)
      out.place(ifZero)
      return
    }
    // A true left side is copied in place of the right, so that the instruction still has two operands.
    const both = out.label()
    out.copy(Op.CPTOPSP, -4, 4)
    out.jump(Op.JMP, both)
    out.place(ifZero)
    this.push(right)
    out.place(both)
    out.op(op, operands)
  }

  /** Uses a list of its own in place of the call stack, since conditionals nest without limit. */
  #conditional(root: ir.ConditionalValue): void {
    const out = this.#out
    const work: (ir.Value | (() => void))[] = [root]
    for (let item = work.pop(); item; item = work.pop()) {
      if (typeof item === 'function') item()
      else if (item.kind !== 'conditional') this.push(item)
      else {
        const { size } = item.type
        const [otherwise, end]: Label[] = [out.label(), out.label()]
        const betweenArms = (): void => {
          out.jump(Op.JMP, end)
          out.place(otherwise)
          out.depth -= size
        }
        const afterTest = (): void => out.jump(Op.JZ, otherwise)
        work.push((): void => out.place(end), item.ifFalse, betweenArms, item.ifTrue, afterTest, item.test)
      }
    }
  }
}
