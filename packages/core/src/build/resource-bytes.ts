import { createHasher } from '@modbuild/contract'
import { changedDuringBuild, streamLocation } from '@modbuild/files'
import type { Store } from '../cache/store.ts'
import type { Resource } from '../tasks/record.ts'
import type { ProjectScope } from '../tasks/scope.ts'

export interface ResourceSources {
  readonly store: Store
  readonly scope: Pick<ProjectScope, 'locate'>
}

/** Hands over a resource's content, and makes sure that it is what was built. */
export function streamResource(
  { store, scope }: ResourceSources,
  { file, hash }: Pick<Resource, 'file' | 'hash'>,
  take: (piece: Buffer) => void,
): void {
  if (file === undefined) {
    take(store.get(hash))
    return
  }
  const hasher = createHasher()
  streamLocation(scope.locate(file), file, (piece: Buffer): void => {
    hasher.update(piece)
    take(piece)
  })
  if (hasher.digest() !== hash) throw changedDuringBuild(file)
}

export function readResource(from: ResourceSources, resource: Resource): Buffer {
  const pieces: Buffer[] = []
  streamResource(from, resource, (piece) => pieces.push(Buffer.from(piece)))
  return Buffer.concat(pieces)
}
