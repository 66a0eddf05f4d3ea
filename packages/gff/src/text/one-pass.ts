import { memoize } from '@modbuild/contract'
import type { Encoding } from '@modbuild/io'
import type { TextOptions } from '../options.ts'

/** Converts a usual file without a tree, and gives `undefined` for any other. */
export type FastPath = (bytes: Uint8Array, options: TextOptions) => Buffer | undefined

const ASCII: string = String.fromCharCode(...Array(128).keys())

/** Says whether ASCII text can be copied as it is. */
export const keepsAscii = memoize((encoding: Encoding): boolean => encoding.decode(Buffer.from(ASCII)) === ASCII)
