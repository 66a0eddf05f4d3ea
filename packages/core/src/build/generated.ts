import { dirname, join } from 'node:path'
import { hashOf } from '@modbuild/contract'
import { makeFolder, readLocation, replaceFile, statOf } from '@modbuild/files'
import type { Store } from '../cache/store.ts'
import type { Resource } from '../tasks/record.ts'
import type { TargetScope } from '../tasks/scope.ts'

/** Gives what target tasks emitted a file each, so that any thread can read it like a source. By name, the paths. */
export function placeGenerated(
  resources: readonly Resource[],
  scope: TargetScope,
  workDir: string,
  store: Store,
): [string, string][] {
  return resources.map(({ name, hash, file }) => {
    if (file !== undefined) return [name, scope.locate(file).path]
    const path = join(workDir, 'generated', encodeURIComponent(`${scope.target.name}-${name}`))
    if (!statOf(path) || hashOf(readLocation({ path }, path)) !== hash) {
      makeFolder(dirname(path))
      replaceFile(path, store.get(hash))
    }
    return [name, path]
  })
}
