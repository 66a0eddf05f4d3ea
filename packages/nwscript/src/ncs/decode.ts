import { InputError } from '@modbuild/contract'
import { COPIES, HEADER_SIZE, INCREMENTS, JSON_STRUCTURE, JUMPS, Op, Operands, SIGNATURE } from './opcodes.ts'

export interface Instruction {
  readonly offset: number
  readonly op: Op
  readonly operands: number
  /** A string holds one byte in each character. A jump's argument is relative to `offset`. */
  readonly args: readonly (number | string)[]
}

type Field = 'u8' | 'u16' | 'i32' | 'f32' | 'text'

function fieldsOf(op: Op, operands: number): readonly Field[] {
  if (COPIES.has(op)) return ['i32', 'u16']
  if (JUMPS.has(op) || INCREMENTS.has(op) || op === Op.MOVSP) return ['i32']
  if (op === Op.ACTION) return ['u16', 'u8']
  if (op === Op.DESTRUCT) return ['u16', 'u16', 'u16']
  if (op === Op.STORESTATE) return ['i32', 'i32']
  if (op === Op.EQUAL || op === Op.NEQUAL) return operands === Operands.StructStruct ? ['u16'] : []
  if (op !== Op.CONST) return []
  if (operands === Operands.String || operands === Operands.Engine + JSON_STRUCTURE) return ['text']
  return [operands === Operands.Float ? 'f32' : 'i32']
}

export function decodeNcs(bytes: Buffer): Instruction[] {
  if (bytes.length < HEADER_SIZE || bytes.toString('latin1', 0, SIGNATURE.length) !== SIGNATURE) {
    throw new InputError('ncs/bad-header', 'This is not a compiled script: it does not start with "NCS V1.0".')
  }
  const instructions: Instruction[] = []
  let at = HEADER_SIZE
  while (at < bytes.length) {
    const offset = at
    const take = (size: number): number => {
      if (at + size > bytes.length) {
        throw new InputError('ncs/truncated', `The file ends inside the instruction at byte ${offset}.`)
      }
      at += size
      return at - size
    }
    const readField = (field: Field): number | string => {
      if (field === 'u8') return bytes[take(1)]
      if (field === 'u16') return bytes.readUInt16BE(take(2))
      if (field === 'i32') return bytes.readInt32BE(take(4))
      if (field === 'f32') return bytes.readFloatBE(take(4))
      const start = take(bytes.readUInt16BE(take(2)))
      return bytes.toString('latin1', start, at)
    }
    const op: Op = bytes[take(1)]
    if (!(op in Op)) throw new InputError('ncs/bad-opcode', `Byte ${offset} holds ${op}, which is no instruction.`)
    const operands = bytes[take(1)]
    instructions.push({ offset, op, operands, args: fieldsOf(op, operands).map(readField) })
  }
  return instructions
}

const SUFFIXES: Readonly<Record<number, string>> = {
  [Operands.Int]: 'I',
  [Operands.Float]: 'F',
  [Operands.String]: 'S',
  [Operands.Object]: 'O',
  [Operands.IntInt]: 'II',
  [Operands.FloatFloat]: 'FF',
  [Operands.ObjectObject]: 'OO',
  [Operands.StringString]: 'SS',
  [Operands.StructStruct]: 'TT',
  [Operands.IntFloat]: 'IF',
  [Operands.FloatInt]: 'FI',
  [Operands.VectorVector]: 'VV',
  [Operands.VectorFloat]: 'VF',
  [Operands.FloatVector]: 'FV',
}

/** Gives text such as `CONSTS "hi"` or `JZ @57`. A jump shows the offset that it goes to. */
export function formatInstruction({ offset, op, operands, args }: Instruction): string {
  const isUntyped = operands <= Operands.Stack || INCREMENTS.has(op) || op === Op.STORESTATE
  const name = Op[op] + (isUntyped ? '' : (SUFFIXES[operands] ?? `E${operands & 0xf}`))
  if (JUMPS.has(op)) return `${name} @${offset + (args[0] as number)}`
  return [name, ...args.map((arg) => (typeof arg === 'string' ? JSON.stringify(arg) : arg))].join(' ')
}
