// The bundle's entry point. The files in bin/ and dist/entries/ call these.

import { beforeWorkerStarts, loadWithUsualFlags, runCommandLine, startBatch } from '@modbuild/cli'
import type { WorkerJob } from '@modbuild/workspace'
import { HOST, LOADER_HOOKS } from './host.ts'

export { LIBRARIES, loadApi, loadBundlerPlugins } from './entries.cjs'

export function main(argv: readonly string[]): Promise<number> {
  LOADER_HOOKS.aroundLoad = loadWithUsualFlags
  return runCommandLine(argv, { ...HOST, ownsProcess: true, beforeWorkerStarts })
}

/** The body of a worker thread. */
export async function work(job: WorkerJob): Promise<void> {
  if (job.kind === 'unpack') (await import('@modbuild/workflows/unpack')).serveUnpack()
  if (job.kind === 'sound') (await import('@modbuild/audio')).serveDecoding()
  if (job.kind === 'open-files') (await import('@modbuild/language-server')).serveOpenFiles(HOST)
  if (job.kind === 'whole-mod') (await import('@modbuild/language-server')).serveWholeMod(HOST)
  if (job.kind !== 'build') return
  if (job.ownsProcess) {
    LOADER_HOOKS.aroundLoad = loadWithUsualFlags
    startBatch()
  }
  await (await import('@modbuild/workspace')).serveBuild(job.recipe, HOST)
}
