import { asBuffer } from '@modbuild/io'
import { decodeNcs, type Instruction } from './decode.ts'
import { COPIES, HEADER_SIZE, INCREMENTS, JUMPS, Op, Operands, SIGNATURE } from './opcodes.ts'
import { isValueType, type Operation, operationOf } from './operations.ts'
import type { DebugTable, SourceLine } from './read-ndb.ts'

/** A step is an instruction made ready to run. Its sizes count slots, and a jump holds an index in the code. */
export interface Step {
  readonly op: Op
  readonly operands: number
  /** These are the instruction's numbers, in order. `ACTION` has the ordinal and the count of arguments. */
  readonly a: number
  readonly b: number
  readonly c: number
  readonly constant: number | string
  readonly operation: Operation | undefined
  /** Says why the instruction can never run. */
  readonly fault: string | undefined
}

/** This is a place in a script. The last three fields need debug information. */
export interface CodePlace {
  readonly script: string
  readonly offset: number
  readonly function?: string
  readonly file?: string
  readonly line?: number
}

/** This is a compiled script, decoded once for the analyzer and any number of machines. */
export class Script {
  readonly name: string
  readonly debug: DebugTable | undefined
  readonly instructions: readonly Instruction[]
  readonly steps: readonly Step[]
  /** This is set if the header disagrees with the file about its size. */
  readonly sizeFault: string | undefined

  /** Throws an input error for bytes that cannot be split into instructions. */
  constructor(name: string, bytes: Uint8Array, debug?: DebugTable) {
    const buffer = asBuffer(bytes)
    this.name = name
    this.debug = debug
    this.instructions = decodeNcs(buffer)
    const indexes = new Map(this.instructions.map(({ offset }, index) => [offset, index]))
    this.steps = this.instructions.map((instruction) => prepare(instruction, indexes, buffer.length))
    const size = buffer.readUInt32BE(SIGNATURE.length)
    if (size !== buffer.length)
      this.sizeFault = `The header gives a size of ${size}, but there are ${buffer.length} bytes.`
    else if (size === HEADER_SIZE) this.sizeFault = 'The script holds no instructions.'
  }

  offsetOf(index: number): number {
    return this.instructions[Math.min(index, this.instructions.length - 1)]?.offset ?? HEADER_SIZE
  }

  functionAt(offset: number): string | undefined {
    return this.debug?.functions.find(({ start, end }) => start <= offset && offset < end)?.name
  }

  placeOf(index: number): CodePlace {
    const offset = this.offsetOf(index)
    const name = this.functionAt(offset)
    // Only the first of the statements on a line has an entry, so the rest belong to the last entry before them.
    let found: SourceLine | undefined
    for (const entry of name === '#loader' ? [] : (this.debug?.lines ?? [])) {
      if (entry.start <= offset && (!found || entry.start >= found.start)) found = entry
    }
    return { script: this.name, offset, function: name, file: found?.file, line: found?.line }
  }
}

function prepare({ offset, op, operands, args }: Instruction, indexes: Map<number, number>, size: number): Step {
  let fault: string | undefined
  const slots = (bytes: number): number => {
    if (bytes % 4 !== 0) fault = `${Op[op]} counts ${bytes} bytes, which is no whole number of stack slots.`
    return bytes >> 2
  }
  const target = (distance: number): number => {
    const to = offset + distance
    const where = to < HEADER_SIZE || to >= size ? 'outside the code' : 'in the middle of an instruction'
    if (!indexes.has(to)) fault = `${Op[op]} goes to byte ${to}, which is ${where}.`
    return indexes.get(to) ?? -1
  }
  const demand = (isSound: boolean, problem: string): void => {
    if (!isSound) fault ??= `${Op[op]} ${problem}.`
  }
  const operation = operationOf(op, operands)
  let [a = 0, b = 0, c = 0] = (op === Op.CONST ? [] : args) as number[]
  if (JUMPS.has(op)) a = target(a)
  else if (op !== Op.ACTION) [a, b, c] = [slots(a), slots(b), slots(c)]
  if (op === Op.STORESTATE || op === Op.STORESTATEALL) {
    c = target(operands)
    demand(a >= 0 && b >= 0, 'saves a negative size')
  } else if (op === Op.RSADD || op === Op.CONST) demand(isValueType(operands), `has the unknown type ${operands}`)
  else if (op === Op.MOVSP) demand(a <= 0, 'grows the stack')
  else if (op === Op.DESTRUCT) demand(b + c <= a, 'keeps more than it removes')
  else if (COPIES.has(op)) demand(a + b <= 0, 'reaches past the top')
  else if (INCREMENTS.has(op)) demand(a < 0, 'reaches past the top')
  else if ((op >= Op.LOGAND && op <= Op.COMP) || op === Op.NOT) {
    const comparesStructs = (op === Op.EQUAL || op === Op.NEQUAL) && operands === Operands.StructStruct
    demand(comparesStructs || operation !== undefined, `has no form for the operand type ${operands}`)
  }
  return { op, operands, a, b, c, constant: op === Op.CONST ? args[0] : 0, operation, fault }
}
