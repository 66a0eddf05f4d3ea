/** An instruction starts with this byte. An {@link Operands} code follows, and then numbers that are big-endian. */
export enum Op {
  CPDOWNSP = 0x01,
  RSADD = 0x02,
  CPTOPSP = 0x03,
  CONST = 0x04,
  ACTION = 0x05,
  LOGAND = 0x06,
  LOGOR = 0x07,
  INCOR = 0x08,
  EXCOR = 0x09,
  BOOLAND = 0x0a,
  EQUAL = 0x0b,
  NEQUAL = 0x0c,
  GEQ = 0x0d,
  GT = 0x0e,
  LT = 0x0f,
  LEQ = 0x10,
  SHLEFT = 0x11,
  SHRIGHT = 0x12,
  USHRIGHT = 0x13,
  ADD = 0x14,
  SUB = 0x15,
  MUL = 0x16,
  DIV = 0x17,
  MOD = 0x18,
  NEG = 0x19,
  COMP = 0x1a,
  MOVSP = 0x1b,
  STORESTATEALL = 0x1c,
  JMP = 0x1d,
  JSR = 0x1e,
  JZ = 0x1f,
  RETN = 0x20,
  DESTRUCT = 0x21,
  NOT = 0x22,
  DECISP = 0x23,
  INCISP = 0x24,
  JNZ = 0x25,
  CPDOWNBP = 0x26,
  CPTOPBP = 0x27,
  DECIBP = 0x28,
  INCIBP = 0x29,
  SAVEBP = 0x2a,
  RESTOREBP = 0x2b,
  STORESTATE = 0x2c,
  NOP = 0x2d,
}

/** An instruction works on these types. Engine structure `n` adds `n` to `Engine` and to `EngineEngine`. */
export enum Operands {
  None = 0x00,
  Stack = 0x01,
  Int = 0x03,
  Float = 0x04,
  String = 0x05,
  Object = 0x06,
  Engine = 0x10,
  IntInt = 0x20,
  FloatFloat = 0x21,
  ObjectObject = 0x22,
  StringString = 0x23,
  StructStruct = 0x24,
  IntFloat = 0x25,
  FloatInt = 0x26,
  EngineEngine = 0x30,
  VectorVector = 0x3a,
  VectorFloat = 0x3b,
  FloatVector = 0x3c,
}

/** The file's size follows the signature, as a 32-bit number. */
export const SIGNATURE = 'NCS V1.0B'
export const HEADER_SIZE = 13

/** This is the engine structure whose constants carry text, as those of strings do. */
export const JSON_STRUCTURE = 7

/** These hold the distance to an instruction of the same subroutine. */
export const BRANCHES: ReadonlySet<Op> = new Set([Op.JMP, Op.JZ, Op.JNZ])
export const JUMPS: ReadonlySet<Op> = new Set([...BRANCHES, Op.JSR])
export const COPIES: ReadonlySet<Op> = new Set([Op.CPDOWNSP, Op.CPTOPSP, Op.CPDOWNBP, Op.CPTOPBP])
export const INCREMENTS: ReadonlySet<Op> = new Set([Op.INCISP, Op.DECISP, Op.INCIBP, Op.DECIBP])
