import type { RecordingDisk } from '@modbuild/files'
import type { Evaluator } from '../tasks/evaluator.ts'
import type { TaskKey } from '../tasks/record.ts'
import type { TargetFiles } from '../tasks/scope.ts'
import type { PassParts } from './pass.ts'

export interface TransformJob {
  readonly evaluator: Evaluator
  readonly disk: RecordingDisk
  readonly found: readonly TargetFiles[]
  readonly keys: ReadonlySet<TaskKey>
  onStale?(key: TaskKey): void
}

/** Brings tasks up to date: finds those whose reads no longer hold, and runs them on as many threads as pays. */
export async function transform(parts: PassParts, job: TransformJob): Promise<void> {
  const { evaluator, disk, found, keys } = job
  const { options, pool, storeFolder } = parts
  const stale = new Map<TaskKey, string>()
  let checked = 0
  for (const key of keys) {
    const why = evaluator.holds(key) ? undefined : await evaluator.whyStale(key)
    if (why !== undefined) {
      stale.set(key, why)
      job.onStale?.(key)
    }
    if (++checked % 256 === 0) options.onProgress?.({ phase: 'checking', done: checked, total: keys.size })
  }
  const onProgress = (done: number, total: number): void => options.onProgress?.({ phase: 'building', done, total })
  await pool.run({
    project: options.project,
    found,
    storeFolder,
    evaluator,
    disk,
    stale,
    onProgress,
    signal: parts.signal,
  })
}
