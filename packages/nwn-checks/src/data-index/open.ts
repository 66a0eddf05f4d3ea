import { join } from 'node:path'
import { hakId, haksOf } from '@modbuild/archives'
import { type Disk, type Library, type LibraryHost, unlessFaulty } from '@modbuild/contract'
import { type DataIndex, parseIndex } from './format.ts'
import { INDEX_FILE } from './remedies.ts'
import { isShipped, StandIn } from './stand-in.ts'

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
  const isHak = ({ kind }: Library): boolean => kind === 'hak'
  const others = [...libraries, ...standIns].filter((library) => !isHak(library))
  if (!standIns.some(isHak)) return [...libraries.filter(isHak), ...others]
  const ids = haksOf(host, hakList).map(hakId)
  const absent = standIns.filter(({ id }) => ids.includes(id) && libraries.every((library) => library.id !== id))
  const rank = (hak: Library): number => (isShipped(hak) ? ids.length : 0) + ids.indexOf(hak.id.replace(/~\d+$/, ''))
  return [...[...libraries.filter(isHak), ...absent].sort((a, b) => rank(a) - rank(b)), ...others]
}
