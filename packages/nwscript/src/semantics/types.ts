import { Operands } from '../ncs/opcodes.ts'
import { intern, type Name } from '../syntax/names.ts'

/** Types are interned, so they compare by identity. */
export interface Type {
  readonly kind: 'void' | 'action' | 'int' | 'float' | 'string' | 'object' | 'engine' | 'struct' | 'invalid'
  readonly name: string
  /** Tells apart two structs of one name in different scripts. */
  readonly key: string
  /** A value takes this many bytes of stack. */
  readonly size: number
  readonly operands: Operands
  readonly fields: readonly Field[]
}

export interface Field {
  readonly name: Name
  readonly type: Type
  readonly offset: number
}

/** The size of a copy is a 16-bit number in the bytecode. */
export const MAX_TYPE_SIZE = 0xfffc

function simple(kind: Type['kind'], name: string, size: number, operands: Operands): Type {
  return { kind, name, key: name, size, operands, fields: [] }
}

export const VOID: Type = simple('void', 'void', 0, Operands.None)
export const ACTION: Type = simple('action', 'action', 0, Operands.None)
export const INT: Type = simple('int', 'int', 4, Operands.Int)
export const FLOAT: Type = simple('float', 'float', 4, Operands.Float)
export const STRING: Type = simple('string', 'string', 4, Operands.String)
export const OBJECT: Type = simple('object', 'object', 4, Operands.Object)
/** A value has this type once an error in it is reported. It fits everywhere, so that one mistake gives one message. */
export const INVALID: Type = simple('invalid', 'invalid', 0, Operands.None)

const engineTypes = new Map<string, Type>()

export function engineType(name: string, index: number): Type {
  const key = `${name}@${index}`
  if (!engineTypes.has(key)) engineTypes.set(key, { ...simple('engine', name, 4, Operands.Engine + index), key })
  return engineTypes.get(key) as Type
}

const structs = new Map<string, Type>()

/** A struct with no fields is named but not defined. The official compiler allows that in a signature. */
export function structType(name: string, members: readonly Omit<Field, 'offset'>[]): Type {
  const layout = `${name}{${members.map((member) => `${member.type.key} ${member.name.text}`)}}`
  let type = structs.get(layout)
  if (type) return type
  let size = 0
  const fields = members.map(({ name, type }): Field => {
    size += type.size
    return { name, type, offset: size - type.size }
  })
  type = { kind: 'struct', name, key: `#${structs.size}`, size, operands: Operands.None, fields }
  structs.set(layout, type)
  return type
}

export const VECTOR: Type = structType(
  'vector',
  ['x', 'y', 'z'].map((name) => ({ name: intern(name), type: FLOAT })),
)

export function fits(actual: Type, wanted: Type): boolean {
  return actual === wanted || actual === INVALID || wanted === INVALID
}
