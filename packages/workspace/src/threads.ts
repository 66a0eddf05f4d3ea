import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import type { Setup } from './options.ts'
import type { PluginRecipe } from './plugins.ts'

/** Each thread parses the includes that it needs for itself, so more than this gain little and cost memory. */
const MAX_DEFAULT_JOBS = 8

export type WorkerJob = { readonly ownsProcess?: boolean } & (
  | { readonly kind: 'build'; readonly recipe: PluginRecipe }
  | { readonly kind: 'unpack' | 'sound' | 'whole-mod' | 'open-files' }
)

export function jobsOf({ jobs }: Setup): number {
  return jobs ?? Math.min(availableParallelism(), MAX_DEFAULT_JOBS)
}

export function startWorker({ host }: Setup, job: WorkerJob): Worker {
  if (job.kind === 'build') host.beforeWorkerStarts?.()
  return new Worker(host.workerFile, { workerData: job })
}
