import {
  type Fact,
  type LinkContext,
  once,
  type Plugin,
  type Rule,
  type Task,
  type TaskContext,
} from '@modbuild/contract'
import codes from '../codes.json' with { type: 'json' }
import type { Level } from './levels.ts'
import type { ParameterTable } from './names/parameters.ts'
import { ncsFormat } from './ncs/format.ts'
import type { Outline } from './plugin/outline.ts'
import type { Prelude, Tasks } from './plugin/tasks.ts'
import type { Header } from './plugin/uses.ts'

/** The `scripts` setting. */
export interface ScriptSettings {
  readonly optimize?: Level
  readonly debug?: boolean
  /** Globs of names that are packed and can be included, but are not compiled. */
  readonly skip?: readonly string[]
  /** Whether includes may come from haks. */
  readonly haks?: boolean
  /** `nwnsc` accepts what that compiler does with `-e`. */
  readonly dialect?: 'official' | 'nwnsc'
  /** Whether text in strings that is saved as UTF-8 is converted to the mod's encoding. */
  readonly convertUtf8?: boolean
  /** Fail on an include that the official compiler refuses even though no script uses it. */
  readonly refusesBrokenIncludes?: boolean
  /** `false` only compiles: it looks for no traps, and states no references. */
  readonly lints?: boolean
  /** What the parameters of the mod's own functions name. */
  readonly parameters?: ParameterTable
}

/** A build with nothing to do must not pay for loading the compiler. */
const load = once(() => import('./plugin/tasks.ts'))
const loadUses = once(() => import('./plugin/uses.ts'))

const tasks: Tasks = {
  outline: {
    name: 'outline',
    run: async (context: TaskContext, path: string): Promise<Outline> => (await load()).runOutline(context, path),
  },
  prelude: {
    name: 'prelude',
    run: async (context: TaskContext, names: string): Promise<Prelude> =>
      (await load()).runPrelude(context, names, tasks),
  },
  header: {
    name: 'header',
    run: async (context: TaskContext, path: string): Promise<Header> => (await loadUses()).runHeader(context, path),
  },
  usedIncludes: {
    name: 'used-includes',
    run: async (context: TaskContext): Promise<string[]> => (await loadUses()).runUsedIncludes(context, tasks.header),
  },
  sql: {
    name: 'sql',
    shared: true,
    run: async (_: TaskContext, query: string): Promise<string | null> =>
      (await import('./lint/languages.ts')).sqlFault(query),
  },
}

const script: Task<void> = {
  name: 'script',
  run: async (context: TaskContext, path: string): Promise<void> => (await load()).runScript(context, path, tasks),
}

/** For other plugins, as `nwscript/parameters`. */
const parameters: Task = {
  name: 'parameters',
  run: async (context: TaskContext, path: string): Promise<unknown> =>
    (await import('./lint/tasks.ts')).runParameters(context, path),
}

/** For other plugins, as `nwscript/join`. */
const join: Task = {
  name: 'join',
  run: async (context: TaskContext, path: string): Promise<unknown> =>
    (await import('./plugin/join.ts')).runJoin(context, path),
}

const verify: Task<void> = {
  name: 'verify',
  run: async (context: TaskContext, path: string): Promise<void> =>
    (await import('./plugin/verify.ts')).runVerify(context, path),
}

/** Packs each `.nss`, compiles those that have an entry point, and verifies each `.ncs` that has no source. */
export function nwscriptPlugin(): Plugin {
  const rule = (suffix: string, task: Task): Rule => ({
    claim: (fileName: string): string | undefined => (fileName.endsWith(suffix) ? fileName : undefined),
    task,
  })
  return {
    name: 'nwscript',
    version: '4',
    codes,
    rules: [{ ...rule('.nss', script), isPlain: true }, rule('.ncs', verify)],
    formats: [ncsFormat],
    linker: {
      check: (): void => {},
      uses: async (context: LinkContext, name?: string): Promise<Fact[]> =>
        (await loadUses()).includesOf(context, name),
    },
    tasks: [...Object.values(tasks), parameters, join],
  }
}
