import { Op, Operands } from '../ncs/opcodes.ts'
import type * as ir from '../semantics/ir.ts'
import { constant } from '../semantics/ir.ts'
import { INT, type Type, VOID } from '../semantics/types.ts'
import type { Unit } from '../unit.ts'
import type { Assembler, Fragment, Label } from './assembler.ts'
import { ValueGenerator } from './generate-value.ts'

/** Says where `return`, `break` or `continue` goes, and how deep the stack is there. */
interface Exit {
  readonly label: Label
  readonly depth: number
}

export function generateFunction(out: Assembler, checked: ir.CheckedFunction, debug: DebugInfo | undefined): Fragment {
  return new FunctionGenerator(out, debug).generate(checked)
}

/**
 * Lays statements out as the official compiler does, down to its unreachable instructions and jumps to the next
 * one, since equal bytes are our proof.
 */
class FunctionGenerator {
  readonly #out: Assembler
  readonly #values: ValueGenerator
  readonly #debug: DebugInfo | undefined
  readonly #exits: { -readonly [Kind in ir.Jump['kind']]: Exit | undefined } = {
    return: undefined,
    break: undefined,
    continue: undefined,
  }
  #cases: Map<ir.Case, Label> | undefined

  constructor(out: Assembler, debug: DebugInfo | undefined) {
    this.#out = out
    this.#values = new ValueGenerator(out, true)
    this.#debug = debug
  }

  generate({ returns, parameters, body, endAt }: ir.CheckedFunction): Fragment {
    const out = this.#out
    if (returns !== VOID) this.#debug?.openVariable('#retval', returns, 0, 0)
    out.depth = returns.size
    for (const { name, type, offset } of parameters) {
      this.#debug?.openVariable(name.text, type, offset, 0)
      out.depth += type.size
    }
    const exit = this.#exit()
    this.#exits.return = exit
    this.#statement(body)
    out.place(exit.label)
    const start = out.offset
    this.#debug?.closeVariables(returns.size, start)
    out.pop(out.depth - returns.size)
    this.#debug?.closeVariables(0, out.offset)
    out.op(Op.RETN, Operands.None)
    this.#line(endAt, start)
    return out.finish()
  }

  #exit(): Exit {
    return { label: this.#out.label(), depth: this.#out.depth }
  }

  #line(at: number, start: number): void {
    this.#debug?.line(at, start, this.#out.offset)
  }

  #closeScope(depth: number): void {
    this.#debug?.closeVariables(depth, this.#out.offset)
    this.#out.pop(this.#out.depth - depth)
  }

  #discard(value: ir.Value): void {
    this.#values.push(value)
    this.#out.pop(value.type.size)
  }

  #statement(statement: ir.Statement): void {
    const out = this.#out
    const { offset: start, depth } = out
    switch (statement.kind) {
      case 'block':
        for (let i = 0; i < statement.body.length; i++) this.#statement(statement.body[i])
        this.#closeScope(depth)
        return
      case 'if':
        this.#if(statement)
        return
      case 'loop':
        this.#loop(statement)
        return
      case 'switch':
        this.#switch(statement)
        return
      case 'evaluate':
        this.#discard(statement.value)
        break
      case 'declare':
        this.#declare(statement)
        break
      case 'case':
        out.place(this.#cases?.get(statement) as Label)
        break
      default:
        this.#jump(statement)
    }
    this.#line(statement.at, start)
  }

  #declare({ variables }: ir.Declare): void {
    const debug = this.#debug
    for (const { local, value } of variables) {
      const note =
        debug && ((): void => debug.openVariable(local.name.text, local.type, local.offset, this.#out.offset))
      this.#values.initialise(local, value, note)
    }
  }

  #jump({ kind, value }: ir.Jump): void {
    const out = this.#out
    const exit = this.#exits[kind] as Exit
    if (value) {
      this.#values.push(value)
      out.copy(Op.CPDOWNSP, -out.depth, value.type.size)
    }
    out.unwindTo(exit.depth)
    out.jump(Op.JMP, exit.label)
    if (value) out.pop(value.type.size)
  }

  #if({ branches, otherwise }: ir.If): void {
    const out = this.#out
    const end = out.label()
    for (const { at, test, body, elseAt } of branches) {
      const next = out.label()
      const start = out.offset
      this.#values.push(test)
      this.#line(at, start)
      out.jump(Op.JZ, next)
      this.#statement(body)
      out.jump(Op.JMP, end)
      out.place(next)
      if (elseAt === undefined) continue
      // It gives a debugger somewhere to stop on the line of the `else`.
      out.op(Op.NOP, Operands.None)
      this.#line(elseAt, next.offset)
    }
    if (otherwise) this.#statement(otherwise)
    out.place(end)
  }

  #loop({ at, form, first, test, testAt, step, body }: ir.Loop): void {
    const out = this.#out
    const exits = this.#exits
    const outer = { break: exits.break, continue: exits.continue }
    const [top, again, end] = [out.label(), this.#exit(), this.#exit()]
    const start = out.offset
    if (first) this.#discard(first)
    if (form === 'for') this.#line(at, start)
    out.place(top)
    if (form !== 'do') {
      this.#values.push(test)
      out.jump(Op.JZ, end.label)
      if (form === 'while') this.#line(testAt, start)
    }
    exits.break = end
    exits.continue = again
    this.#statement(body)
    Object.assign(exits, outer)
    out.place(again.label)
    if (step) this.#discard(step)
    if (form === 'for') this.#line(at, again.label.offset)
    if (form === 'do') {
      this.#values.push(test)
      out.jump(Op.JZ, end.label)
    }
    out.jump(Op.JMP, top)
    if (form === 'do') this.#line(testAt, again.label.offset)
    out.place(end.label)
  }

  #switch({ at, value, cases, body }: ir.Switch): void {
    const out = this.#out
    const { offset: start, depth } = out
    this.#values.push(value)
    this.#debug?.openVariable('#switcheval', INT, depth, out.offset)
    const end = this.#exit()
    let fallback = end.label
    this.#cases ??= new Map()
    for (const one of cases) {
      const label = out.label()
      this.#cases.set(one, label)
      if (one.value === undefined) {
        fallback = label
        continue
      }
      out.copy(Op.CPTOPSP, -4, 4)
      out.constant(constant(INT, one.value))
      out.op(Op.EQUAL, Operands.IntInt)
      out.jump(Op.JNZ, label)
    }
    out.jump(Op.JMP, fallback)
    this.#line(at, start)
    const outer = this.#exits.break
    this.#exits.break = end
    this.#statement(body)
    this.#exits.break = outer
    out.place(end.label)
    this.#closeScope(depth)
  }
}

/** Offsets count from the start of a fragment. */
export interface LineEntry {
  readonly line: number
  readonly start: number
  readonly end: number
}

export interface VariableEntry {
  readonly name: string
  readonly type: Type
  readonly stackOffset: number
  readonly start: number
  end: number
}

export class DebugInfo {
  readonly lines: LineEntry[] = []
  readonly variables: VariableEntry[] = []
  readonly #unit: Unit
  readonly #open: VariableEntry[] = []

  constructor(unit: Unit) {
    this.#unit = unit
  }

  /** Of statements that follow each other on one line, the official compiler lists only the first. */
  line(at: number, start: number, end: number): void {
    const line = this.#unit.lineOf(at)
    if (this.lines.at(-1)?.line !== line) this.lines.push({ line, start, end })
  }

  openVariable(name: string, type: Type, stackOffset: number, start: number): void {
    const entry = { name, type, stackOffset, start, end: -1 }
    this.variables.push(entry)
    this.#open.push(entry)
  }

  /** Ends the life of the variables at or above a stack offset. */
  closeVariables(stackOffset: number, end: number): void {
    while ((this.#open.at(-1)?.stackOffset ?? -1) >= stackOffset) (this.#open.pop() as VariableEntry).end = end
  }
}
