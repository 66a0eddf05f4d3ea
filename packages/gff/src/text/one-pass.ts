import { endianness } from 'node:os'
import { memoize } from '@modbuild/contract'
import { type Encoding, INTEGER_RANGES } from '@modbuild/io'
import { UNUSUAL } from '../json/scanner.ts'
import type { TextOptions } from '../options.ts'

/** Converts a usual file without a tree, and gives `undefined` for any other. */
export type FastPath = (bytes: Uint8Array, options: TextOptions) => Buffer | undefined

export interface OnePassCompiler {
  /** The buffers have room for a text of this length. */
  readonly capacity: number
  /** This may throw `UNUSUAL`. */
  compile: FastPath
}

const FIRST_CAPACITY = 4 * 1024 * 1024
/** The buffers for a larger file are not kept for the next. */
export const KEPT_CAPACITY: number = 32 * 1024 * 1024
export const MAX_CAPACITY: number = 256 * 1024 * 1024

const SMALL_INTEGERS = ['byte', 'char', 'word', 'short', 'dword', 'int'] as const
/** Holds the lowest and the highest value of each type up to `int`, in the order of their ids. */
export const RANGES: Float64Array = Float64Array.from(SMALL_INTEGERS.flatMap((type) => INTEGER_RANGES[type]))

const LITTLE_ENDIAN: boolean = endianness() === 'LE'
const ASCII: string = String.fromCharCode(...Array(128).keys())

/** Says whether ASCII text can be copied as it is. */
export const keepsAscii = memoize((encoding: Encoding): boolean => encoding.decode(Buffer.from(ASCII)) === ASCII)

/** Keeps one compiler, and so its buffers, from file to file. */
export function onePassCompiler(create: (capacity: number, options: TextOptions) => OnePassCompiler): FastPath {
  let kept: OnePassCompiler | undefined
  return (bytes: Uint8Array, options: TextOptions): Buffer | undefined => {
    if (!LITTLE_ENDIAN || !keepsAscii(options.encoding) || bytes.length > MAX_CAPACITY) return undefined
    let compiler = kept
    if (!compiler || compiler.capacity < bytes.length) {
      compiler = create(Math.max(FIRST_CAPACITY, 2 ** Math.ceil(Math.log2(bytes.length))), options)
      if (compiler.capacity <= KEPT_CAPACITY) kept = compiler
    }
    try {
      return compiler.compile(bytes, options)
    } catch (error) {
      if (error === UNUSUAL) return undefined
      throw error
    }
  }
}
