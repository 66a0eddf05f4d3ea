// Results travel in bundles, since a request for each of ten thousand would take longer than computing them.
import pLimit from 'p-limit'
import type { Store } from '../cache/store.ts'
import { contentsOf, type TaskRecord } from '../tasks/record.ts'
import type { Bundle } from './catalog.ts'
import { sizeOfBundle } from './catalog-shape.ts'
import { getObject, MAX_OBJECT_BYTES, putObject } from './objects.ts'
import { MAX_CONNECTIONS, type Server } from './server.ts'

const BUNDLE_BYTES = 4 * 1024 * 1024
/** Each build with a few edits adds a small bundle. Past this many, they are merged. */
const MAX_SMALL_BUNDLES = 16

/** The hash and size of each result that is kept in the store. */
export function blobsOf(records: Iterable<TaskRecord>): Map<string, number> {
  const blobs = new Map<string, number>()
  for (const record of records) {
    for (const { file, hash, size } of contentsOf(record)) if (file === undefined) blobs.set(hash, size)
  }
  return blobs
}

/** A few at a time. All are waited for, so that none still touches the store after a failure. */
async function forEachLimited<Item>(items: readonly Item[], work: (item: Item) => Promise<void>): Promise<void> {
  const limit = pLimit(MAX_CONNECTIONS)
  const outcomes = await Promise.allSettled(items.map((item) => limit(work, item)))
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason
}

/** Puts the wanted results into the store, which names each by the hash that it really has. */
export async function download(
  server: Server,
  store: Store,
  bundles: readonly Bundle[],
  wanted: ReadonlyMap<string, number>,
  lost: Set<string>,
): Promise<void> {
  const isNeeded = (hash: string): boolean => wanted.has(hash) && !store.index.has(hash)
  const needed = bundles.filter(({ id, blobs }) => !lost.has(id) && blobs.some(([hash]) => isNeeded(hash)))
  await forEachLimited(needed, async (bundle: Bundle): Promise<void> => {
    lost.add(bundle.id)
    const content = await getObject(server, bundle.id, sizeOfBundle(bundle))
    if (!content) return
    let end = 0
    for (const [hash, size] of bundle.blobs) {
      end += size
      if (isNeeded(hash) && store.put(content.subarray(end - size, end)) !== hash) return
    }
    lost.delete(bundle.id)
  })
}

/** Gives bundles that hold all of `blobs`: those of `earlier` that are still worth their download, and new ones. */
export async function upload(
  server: Server,
  store: Store,
  blobs: ReadonlyMap<string, number>,
  earlier: readonly Bundle[],
): Promise<Bundle[]> {
  const useful = earlier.filter(
    (bundle) => sizeOfBundle({ blobs: bundle.blobs.filter(([hash]) => blobs.has(hash)) }) * 2 >= sizeOfBundle(bundle),
  )
  const large = useful.filter((bundle) => sizeOfBundle(bundle) > BUNDLE_BYTES / 4)
  const kept = useful.length - large.length > MAX_SMALL_BUNDLES ? large : useful
  const held = new Set(kept.flatMap((bundle) => bundle.blobs.map(([hash]) => hash)))
  const fresh = group([...blobs].filter(([hash, size]) => !held.has(hash) && size <= MAX_OBJECT_BYTES))
  await forEachLimited(fresh, async (bundle): Promise<void> => {
    if (!server.isGivenUp)
      bundle.id = await putObject(server, Buffer.concat(bundle.blobs.map(([hash]) => store.get(hash))))
  })
  return [...kept, ...fresh]
}

function group(blobs: readonly [string, number][]): { id: string; blobs: [string, number][] }[] {
  const groups: { id: string; blobs: [string, number][] }[] = []
  let room = -1
  for (const blob of blobs) {
    if (blob[1] > room) {
      groups.push({ id: '', blobs: [] })
      room = BUNDLE_BYTES
    }
    groups[groups.length - 1].blobs.push(blob)
    room -= blob[1]
  }
  return groups
}
