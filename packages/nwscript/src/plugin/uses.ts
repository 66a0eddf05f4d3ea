// An include may rely on what its includer has declared before it. Alone it then seems broken, so its own task asks
// whether any script uses it. Few includes have to ask, and a mod without one never runs these tasks.
import {
  type Fact,
  type LinkContext,
  RESOURCE,
  SourceText,
  type Task,
  type TaskContext,
  unlessFaulty,
} from '@modbuild/contract'
import type { GameId } from '@modbuild/games'
import { entryPointsOf } from '../entry.ts'
import type { ScriptSettings } from '../plugin.ts'
import { readingFor } from '../unit.ts'
import { isSkipped, lookUpFor, readingOf, unitOf } from './task-compiler.ts'

export interface Header {
  readonly isScript: boolean
  /** In lower case, without `.nss`. */
  readonly includes: readonly string[]
}

export function runHeader(context: TaskContext, path: string): Header {
  const unit = unitOf(context.read(path), readingOf(context), { isKept: false })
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

/** Where the target's own scripts include a file, or any file. The compiler judges these itself. */
export function includesOf(context: LinkContext, wanted?: string): Fact[] {
  const { game, encoding } = context.settings as { game?: GameId; encoding?: string }
  const own = context.sources.flatMap(({ target, paths }) => (target === context.target ? paths : []))
  const stem = wanted?.toLowerCase().replace(/\.nss$/, '') ?? ''
  const includesIn = (file: string): Fact[] => {
    const source = context.read(file)
    if (!SourceText.of(source.bytes).text.toLowerCase().includes(stem)) return []
    const unit = unitOf(source, readingFor(game, encoding), { isKept: false })
    return unit.tree.sections.flatMap(({ include }) =>
      include && (stem === '' || include.key === stem)
        ? { kind: RESOURCE, name: `${include.key}.nss`, file, ...unit.position(include) }
        : [],
    )
  }
  return own.filter((file) => /\.nss$/i.test(file)).flatMap((file) => unlessFaulty(() => includesIn(file)) ?? [])
}
