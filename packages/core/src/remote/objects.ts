// Compressed content under `cas/`, named by the SHA-256 of what is stored, as Bazel's caches demand.
import { hash } from 'node:crypto'
import { promisify } from 'node:util'
import { brotliCompress, brotliDecompress, constants } from 'node:zlib'
import { badEntry } from './remote-fault.ts'
import type { Server } from './server.ts'

/** A result that is larger than this before compression is not shared. */
export const MAX_OBJECT_BYTES = 256 * 1024 * 1024
const CHUNK_BYTES = 1024 * 1024
/** A mod's scripts repeat each other, which a window as large as a bundle finds even at a quick setting. */
const QUICK = { [constants.BROTLI_PARAM_QUALITY]: 2, [constants.BROTLI_PARAM_LGWIN]: 22 }

export function isObjectId(value: unknown): value is string {
  return typeof value === 'string' && /^[0-9a-f]{64}$/.test(value)
}

export async function putObject(server: Server, content: Buffer): Promise<string> {
  const stored = await promisify(brotliCompress)(content, { params: QUICK, chunkSize: CHUNK_BYTES })
  const id = hash('sha256', stored)
  await server.put(`cas/${id}`, stored)
  return id
}

/** Nothing if the server has dropped it. */
export async function getObject(server: Server, id: string, maxBytes = MAX_OBJECT_BYTES): Promise<Buffer | undefined> {
  // What cannot be compressed grows a little.
  const stored = await server.get(`cas/${id}`, maxBytes * 1.01 + 1024)
  if (!stored) return undefined
  if (hash('sha256', stored) !== id) throw badEntry()
  try {
    return await promisify(brotliDecompress)(stored, { maxOutputLength: maxBytes + 1, chunkSize: CHUNK_BYTES })
  } catch {
    throw badEntry()
  }
}
