import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { usageError } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import {
  type CacheSummary,
  type Chore,
  type Explanation,
  openProject,
  reportWaiting,
  type Setup,
  summarizeCache,
  tendCache,
  why,
} from '@modbuild/workspace'
import { STAGE } from '../release/release-folder.ts'

export interface CacheReport extends CacheSummary {
  readonly folder: string
  readonly freedBytes: number
  readonly damaged: number
}

function summarize(folders: readonly string[]): CacheSummary {
  const parts = folders.map((folder) => summarizeCache(folder))
  const sum = (key: keyof CacheSummary): number => parts.reduce((total, part) => total + part[key], 0)
  return { bytes: sum('bytes'), tasks: sum('tasks'), results: sum('results'), unusedBytes: sum('unusedBytes') }
}

export async function manageCache(setup: Setup, action: 'show' | Chore): Promise<CacheReport> {
  const { cacheDir: folder } = await openProject(setup)
  if (folder === undefined) throw usageError('needs-cache', '"cache" cannot take --no-cache.')
  // `test` keeps a cache of its own inside the build's.
  const folders = existsSync(join(folder, 'tests/state')) ? [folder, join(folder, 'tests')] : [folder]
  const before = summarize(folders)
  let damaged = 0
  if (action !== 'show')
    for (const each of folders) damaged += await tendCache(each, action, () => reportWaiting(setup))
  const after = action === 'show' ? before : summarize(folders)
  return { folder, ...after, freedBytes: Math.max(0, before.bytes - after.bytes), damaged }
}

/** Says why a source, resource or output was last rebuilt. */
export async function explain(setup: Setup, name: string): Promise<Explanation[]> {
  const { cacheDir, project } = await openProject(setup)
  if (cacheDir === undefined) throw usageError('needs-cache', '"why" reads the cache, so it cannot take --no-cache.')
  const path = resolve(setup.root, name)
  const isPath = /[/\\]/.test(name) && existsSync(path)
  const { explanations, hint } = why(cacheDir, isPath ? projectPath(project.root, path) : name)
  // A release builds its outputs in a folder that is gone afterwards.
  const lasting = explanations.filter(({ file }) => !file.split('/').includes(STAGE))
  if (lasting.length > 0) return lasting
  throw usageError('unknown-name', `No source, resource or output is named "${name}".`, hint)
}
