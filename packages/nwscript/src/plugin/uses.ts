// An include may rely on what its includer has declared before it. Alone it then seems broken, so its own task asks
// whether any script uses it. Few includes have to ask, and a mod without one never runs these tasks.
import type { Task, TaskContext } from '@modbuild/contract'
import { entryPointsOf } from '../entry.ts'
import type { ScriptSettings } from '../plugin.ts'
import { isSkipped, lookUpFor, readingOf, unitOf } from './workspace.ts'

export interface Header {
  readonly isScript: boolean
  /** In lower case, without `.nss`. */
  readonly includes: readonly string[]
}

export function runHeader(context: TaskContext, path: string): Header {
  const unit = unitOf(context.read(path), readingOf(context), false)
  return {
    isScript: entryPointsOf(unit).length > 0,
    includes: unit.tree.sections.flatMap(({ include }) => include?.key ?? []),
  }
}

/** The sorted names of all files that the target's scripts include, directly or through others. */
export async function runUsedIncludes(context: TaskContext, header: Task<Header>): Promise<string[]> {
  const settings = context.setting<ScriptSettings>('scripts') ?? {}
  const headerOf = async (fileName: string): Promise<Header | undefined> => {
    const path = context.find(fileName, lookUpFor(settings))
    return path === undefined ? undefined : context.get(header, path)
  }
  const used = new Set<string>()
  for (const fileName of context.list('nss')) {
    const found = isSkipped(fileName, settings) ? undefined : await headerOf(fileName)
    if (found?.isScript) for (const name of found.includes) used.add(name)
  }
  for (const name of used) for (const next of (await headerOf(`${name}.nss`))?.includes ?? []) used.add(next)
  return [...used].sort()
}
