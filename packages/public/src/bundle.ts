// The bundle's entry point. The files in bin/ and dist/entries/ call these.

import { beforeWorkerStarts, loadWithUsualFlags, runCommandLine, startBatch } from '@modbuild/cli'
import type { Host, WorkerJob } from '@modbuild/workspace'
import { HOST, LOADER_HOOKS } from './host.ts'

export { LIBRARIES, loadApi, loadBundlerPlugins } from './entries.cjs'

const OWNING_HOST: Host = { ...HOST, ownsProcess: true, beforeWorkerStarts }

export function main(argv: readonly string[]): Promise<number> {
  LOADER_HOOKS.aroundLoad = loadWithUsualFlags
  return runCommandLine(argv, OWNING_HOST)
}

/** The body of a worker thread. */
export async function work(job: WorkerJob): Promise<void> {
  if (job.kind === 'unpack') (await import('@modbuild/workflows/unpack')).serveUnpack()
  if (job.kind === 'sound') (await import('@modbuild/audio')).serveDecoding()
  if (job.ownsProcess) {
    LOADER_HOOKS.aroundLoad = loadWithUsualFlags
    startBatch()
  }
  const host = job.ownsProcess ? OWNING_HOST : HOST
  if (job.kind === 'open-files') (await import('@modbuild/language-server')).serveOpenFiles(host)
  if (job.kind === 'whole-mod') (await import('@modbuild/language-server')).serveWholeMod(host)
  if (job.kind === 'build') await (await import('@modbuild/workspace')).serveBuild(job.recipe, HOST)
}
