import { join } from 'node:path'
import { hashOf, type Location } from '@modbuild/contract'
import { readLocation, statOf } from '@modbuild/files'
import { MAX_KEPT_RESOURCE_BYTES, TargetHistory } from '../cache/history.ts'
import type { OutputRecord } from '../cache/state.ts'
import type { OutputJob } from './outputs.ts'

/**
 * Adds to the target's history what this build changes in an output. Call it before the output is written, since some
 * of the old versions are read from it. What has no source of its own name, such as a compiled script, is left out.
 */
export function recordHistory(job: OutputJob, output: string, previous: OutputRecord | undefined): void {
  const { cacheDir, scope, store } = job
  if (cacheDir === undefined) return
  const history = new TargetHistory(cacheDir, scope.target.name)
  const isComplete = !previous || !history.exists
  const old = new Map(previous?.contents.map(([name], index) => [name, index]))
  const hashes: [string, string][] = []
  const replaced: number[] = []
  for (const { name, hash } of job.resources) {
    const index = old.get(name)
    const isChanged = index === undefined || previous?.contents[index][1] !== hash
    old.delete(name)
    if (!(isChanged || isComplete) || !scope.sources.has(name)) continue
    hashes.push([name, hash])
    if (isChanged && index !== undefined) replaced.push(index)
  }
  for (const name of old.keys()) hashes.push([name, ''])
  if (hashes.length === 0) return

  function* oldVersions(record: OutputRecord): Generator<Buffer> {
    for (const index of replaced) {
      const hash = record.contents[index][1]
      const location = store.index.has(hash) ? undefined : locationIn(output, record, index)
      const bytes = location ? readLocation(location, output) : store.find(hash)
      if (bytes && hashOf(bytes) === hash) yield bytes
    }
  }
  history.add({ isComplete, hashes }, previous ? oldVersions(previous) : [])
}

/** Where a resource lies in an output, if it is there and is small enough to keep. */
function locationIn(output: string, { contents, offsets }: OutputRecord, index: number): Location | undefined {
  const path = offsets ? output : join(output, contents[index][0])
  const stats = statOf(path)
  const offset = offsets?.[index] ?? 0
  if (!stats?.isFile() || offset < 0) return undefined
  const size = (offsets?.[index + 1] ?? stats.size) - offset
  return size >= 0 && size <= MAX_KEPT_RESOURCE_BYTES ? { path, offset, size } : undefined
}
