import { join } from 'node:path'
import { hakId, haksOf } from '@modbuild/archives'
import { type Disk, type Library, type LibraryHost, unlessFaulty } from '@modbuild/contract'
import { type DataIndex, parseIndex } from './format.ts'
import { INDEX_FILE } from './remedies.ts'
import { GAME, StandIn } from './stand-in.ts'

export type HakListReader = (bytes: Buffer, fileName: string) => readonly string[]

/** Each target opens its libraries more than once, and `watch` does so again after a save. */
let last: { readonly bytes: Buffer; readonly index: DataIndex } | undefined

/** It throws an `InputError` if the file is damaged. */
export function readIndex(root: string, disk: Disk): DataIndex {
  const bytes = disk.read({ path: join(root, INDEX_FILE) })
  if (!last?.bytes.equals(bytes)) last = { bytes, index: parseIndex(bytes) }
  return last.index
}

/**
 * An absent hak gets its own place among the haks. The game comes after the real game data, which may be only a part of
 * it, such as its scripts.
 */
export function withStandIns(
  host: LibraryHost,
  libraries: readonly Library[],
  hakList: HakListReader,
): readonly Library[] {
  if (!host.disk.stat(join(host.root, INDEX_FILE))) return libraries
  // The check of the index reports a fault in it.
  const index = unlessFaulty(() => readIndex(host.root, host.disk)) ?? new Map()
  const standIns = Array.from(index, ([owner, contents]) => new StandIn(owner, contents, join(host.root, INDEX_FILE)))
  const all = [...libraries, ...standIns.filter(({ kind }) => kind === GAME || kind === 'tlk')]
  if (!standIns.some(({ kind }) => kind === 'hak')) return all
  let place = 0
  for (const id of haksOf(host, hakList).map(hakId)) {
    const at = all.findIndex((library) => library.id === id)
    const standIn = standIns.find((library) => library.id === id)
    if (at >= 0) place = Math.max(place, at + 1)
    else if (standIn) all.splice(place++, 0, standIn)
  }
  return all
}
