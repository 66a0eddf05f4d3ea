import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { usageError } from '@modbuild/contract'
import { type Explanation, why as explain } from '@modbuild/core'
import { projectPath } from '@modbuild/files'
import { STAGE } from '@modbuild/release'
import type { ExitCode, Invocation } from '../invocation.ts'
import { openProject } from '../open-project.ts'

function describe({ file, resources, target, rebuilt, why }: Explanation): string[] {
  const gives = resources.length > 0 ? ` → ${resources.join(', ')}` : ''
  const verdict = rebuilt ? 'Rebuilt because' : 'Up to date in the latest build. Last rebuilt because'
  return [`${file}${gives} (target ${target})`, `  ${verdict} ${why}.`]
}

export async function why(invocation: Invocation, name: string): Promise<ExitCode> {
  const { cacheDir, project } = (await openProject(invocation)).options
  if (cacheDir === undefined) throw usageError('needs-cache', '"why" reads the cache, so it cannot take --no-cache.')
  const path = resolve(invocation.cwd, name)
  const isPath = /[/\\]/.test(name) && existsSync(path)
  const { explanations: all, hint } = explain(cacheDir, isPath ? projectPath(project.root, path) : name)
  // A release builds its outputs in a folder that is gone afterwards.
  const explanations = all.filter(({ file }) => !file.split('/').includes(STAGE))
  if (explanations.length === 0) {
    throw usageError('unknown-name', `No source, resource or output is named "${name}".`, hint)
  }
  invocation.reporter.answer({ explanations }, explanations.flatMap(describe))
  return 0
}
