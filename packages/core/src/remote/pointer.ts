// The small entries under `ac/`, each of which names a catalogue. All else is reached from one by hashes, so its
// signature covers everything.
import { createHmac, timingSafeEqual } from 'node:crypto'
import { badEntry } from './remote-fault.ts'
import type { Server } from './server.ts'

const MAX_BYTES = 64 * 1024
/**
 * Bazel's caches take only an `ActionResult` protocol buffer here, and may add fields to it. So the text is given as
 * its field 5, `stdout_raw`, and is found again by its shape.
 */
const STDOUT_RAW = (5 << 3) | 2
const SHAPE = /modbuild ([0-9a-f]{64}) ([0-9a-f]{64}) ([0-9a-f]{64}|unsigned)/

function signature(name: string, catalog: string, key: string): string {
  return createHmac('sha256', key).update(`${name} ${catalog}`).digest('hex')
}

export async function putPointer(server: Server, name: string, catalog: string, key?: string): Promise<void> {
  const text = Buffer.from(`modbuild ${name} ${catalog} ${key ? signature(name, catalog, key) : 'unsigned'}`)
  // Its length is between 128 and 255, which is two bytes as a varint.
  await server.put(`ac/${name}`, Buffer.concat([Buffer.of(STDOUT_RAW, text.length, 1), text]))
}

export async function getPointer(server: Server, name: string, key?: string): Promise<string | undefined> {
  const stored = await server.get(`ac/${name}`, MAX_BYTES)
  if (!stored) return undefined
  const [, storedName, catalog, signed] = SHAPE.exec(stored.toString('latin1')) ?? []
  if (storedName !== name) throw badEntry()
  if (!key) return catalog
  if (signed === 'unsigned') throw badEntry('is not signed')
  if (!timingSafeEqual(Buffer.from(signed), Buffer.from(signature(name, catalog, key)))) {
    throw badEntry('is not signed with this key')
  }
  return catalog
}
