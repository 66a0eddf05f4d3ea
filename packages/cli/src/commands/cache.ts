import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { type Diagnostic, usageError } from '@modbuild/contract'
import { type CacheSummary, type Chore, summarizeCache, tendCache } from '@modbuild/core'
import type { ExitCode, Invocation } from '../invocation.ts'
import { openProject } from '../open-project.ts'
import { count, shownPath } from '../reporters/pretty.ts'

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`
}

/** `test` keeps a cache of its own inside the build's. */
function cachesIn(cacheDir: string): string[] {
  const tests = join(cacheDir, 'tests')
  return existsSync(join(tests, 'state')) ? [cacheDir, tests] : [cacheDir]
}

function summarize(folders: readonly string[]): CacheSummary {
  const parts = folders.map((folder) => summarizeCache(folder))
  const sum = (key: keyof CacheSummary): number => parts.reduce((total, part) => total + part[key], 0)
  return { bytes: sum('bytes'), tasks: sum('tasks'), results: sum('results'), unusedBytes: sum('unusedBytes') }
}

export async function cache(invocation: Invocation, action: 'show' | Chore): Promise<ExitCode> {
  const { reporter, flags } = invocation
  const { cacheDir } = (await openProject(invocation)).options
  if (cacheDir === undefined) throw usageError('needs-cache', '"cache" cannot take --no-cache.')
  const folders = cachesIn(cacheDir)
  const before = summarize(folders)
  const onWait = (): void => reporter.progress({ phase: 'waiting', done: 0, total: 0 })
  let damaged = 0
  if (action !== 'show') for (const folder of folders) damaged += await tendCache(folder, action, onWait)
  const after = action === 'show' ? before : summarize(folders)
  const freedBytes = Math.max(0, before.bytes - after.bytes)

  const holds = `${count(after.tasks, 'task')}, ${count(after.results, 'result')}`
  const lines = [
    `${shownPath(cacheDir, cacheDir)}: ${megabytes(after.bytes)} (${megabytes(after.unusedBytes)} unused), ${holds}.`,
  ]
  if (action === 'prune' || action === 'clear') lines.push(`Freed ${megabytes(freedBytes)}.`)
  if (action === 'verify' && damaged === 0) lines.push('Nothing is damaged.')
  const diagnostics: Diagnostic[] = []
  if (damaged > 0) {
    const message = `Dropped ${count(damaged, 'damaged item')} from the cache. The next build makes up for that.`
    diagnostics.push({
      severity: action === 'verify' || flags.strict ? 'error' : 'warning',
      code: 'cache/damaged',
      message,
    })
  }
  reporter.answer({ folder: cacheDir, ...after, freedBytes, damaged }, lines, diagnostics)
  return diagnostics[0]?.severity === 'error' ? 1 : 0
}
