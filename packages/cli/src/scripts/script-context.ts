import { dirname, resolve } from 'node:path'
import { findConfig } from '@modbuild/config'
import type { Diagnostic, Plugin, Target, TaskContext } from '@modbuild/contract'
import { Builder } from '@modbuild/core'
import { projectPath } from '@modbuild/files'
import { type Actions, mockedActionsOf } from '@modbuild/headless'
import { globOf, includeGlob } from '../commands/compile.ts'
import type { Invocation } from '../invocation.ts'
import { openProject, withSurroundings } from '../open-project.ts'
import { pluginsFor } from '../plugins.ts'

export interface ScriptContext {
  readonly context: TaskContext
  /** What paths count from. */
  readonly root: string
  readonly actions: Actions
}

/** The target that scripts most likely run in: the module, if there is one, and else one that can see the others. */
export function mainTarget(targets: readonly Target[]): Target {
  const isUsed = ({ name }: Target): boolean => targets.some(({ uses }) => uses.includes(name))
  return targets.find(({ out }) => /\.mod$/i.test(out ?? '')) ?? targets.find((one) => !isUsed(one)) ?? targets[0]
}

/**
 * Lets `work` look names up as a build would: beside `script`, in the `include` folders, in the sources of the project
 * if there is one, and in the game. Nothing is built. Gives what `work` reported, with paths from the working folder.
 */
export async function inScriptContext(
  invocation: Invocation,
  script: string | undefined,
  include: readonly string[],
  work: (surroundings: ScriptContext) => Promise<void> | void,
): Promise<Diagnostic[]> {
  const { cwd, host } = invocation
  const opened = findConfig(cwd) === undefined ? undefined : await openProject(invocation)
  const { root, settings, targets } = opened?.options.project ?? {
    root: cwd,
    settings: withSurroundings(invocation, {}),
    targets: [],
  }
  const main = targets.length > 0 ? mainTarget(targets) : undefined
  const target: Target = {
    name: 'run',
    sources: [],
    exclude: [],
    includeDirs: [
      `${globOf(root, script === undefined ? cwd : dirname(script))}/*`,
      ...include.map((path) => includeGlob(invocation, root, path, '**')),
      ...(main ? [main, ...targets] : []).flatMap(({ sources, includeDirs }) => [...sources, ...includeDirs]),
    ],
    omit: [],
    uses: [],
    onDuplicate: 'first',
    onBadName: 'skip',
    followLinks: main?.followLinks ?? false,
    settings: main?.settings ?? {},
  }
  const actions = mockedActionsOf(opened?.loaded.plugins ?? [])
  const run = (context: TaskContext): Promise<void> | void => work({ context, root, actions })
  const plugin: Plugin = { name: 'run', version: '1', targetTasks: [{ name: 'run', run }] }
  const builtIn = pluginsFor({}, host).map((one): Plugin => Object.create(one, { targetTasks: { value: [] } }))
  const builder = new Builder({ project: { root, settings, targets: [target] }, plugins: [plugin, ...builtIn] })
  try {
    const { diagnostics } = await builder.build({
      targets: [target.name],
      checkOnly: true,
      strict: invocation.flags.strict,
    })
    return diagnostics.filter(({ code }) => !code.startsWith('source/')).map((one) => fromFolder(cwd, root, one))
  } finally {
    builder.close()
  }
}

/** Makes a diagnostic's path count from `cwd`, as the reporter's answers do. */
export function fromFolder(cwd: string, root: string, diagnostic: Diagnostic): Diagnostic {
  const { file } = diagnostic
  return file === undefined || /^[^/]{2,}:/.test(file)
    ? diagnostic
    : { ...diagnostic, file: projectPath(cwd, resolve(root, file)) }
}
