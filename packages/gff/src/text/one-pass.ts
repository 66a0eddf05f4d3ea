import { endianness } from 'node:os'
import { type Encoding, INTEGER_RANGES } from '@modbuild/io'
import { UNUSUAL } from '../json/scanner.ts'
import type { TextOptions } from '../options.ts'

/** Converts a usual file without a tree, and gives `undefined` for any other. */
export type Shortcut = (bytes: Uint8Array, options: TextOptions) => Buffer | undefined

export interface OnePassCompiler {
  /** The longest text that its buffers have room for. */
  readonly capacity: number
  /** May throw `UNUSUAL`. */
  compile: Shortcut
}

const FIRST_CAPACITY = 4 * 1024 * 1024
/** The buffers for a larger file are not kept for the next. */
export const KEPT_CAPACITY: number = 32 * 1024 * 1024
export const MAX_CAPACITY: number = 256 * 1024 * 1024

/** The low and high end of each type up to `int`, by id. */
export const RANGES: Float64Array = Float64Array.from(
  (['byte', 'char', 'word', 'short', 'dword', 'int'] as const).flatMap(
    (type): readonly number[] => INTEGER_RANGES[type],
  ),
)

const LITTLE_ENDIAN: boolean = endianness() === 'LE'
const ASCII: string = String.fromCharCode(...Array(128).keys())
const asciiKeepers = new WeakMap<Encoding, boolean>()

/** Whether ASCII text can be copied as it is. */
export function keepsAscii(encoding: Encoding): boolean {
  if (!asciiKeepers.has(encoding)) asciiKeepers.set(encoding, encoding.decode(Buffer.from(ASCII)) === ASCII)
  return asciiKeepers.get(encoding) as boolean
}

/** Keeps one compiler, and so its buffers, from file to file. */
export function onePassCompiler(create: (capacity: number, options: TextOptions) => OnePassCompiler): Shortcut {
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
