import { createHash } from 'node:crypto'

/** Bytes that do not compress, and are the same on every run. */
export const noise = (size) => createHash('shake128', { outputLength: size }).update(String(size)).digest()
