import { dirname } from 'node:path'
import { findConfig } from '@modbuild/config'
import { type Diagnostic, foldCommonCauses, type TaskContext, tidyDiagnostics } from '@modbuild/contract'
import { globOf } from '@modbuild/files'
import { type Actions, mockedActionsOf } from '@modbuild/headless'
import {
  applyRules,
  mainTarget,
  openProject,
  projectOfTarget,
  type Setup,
  withSurroundings,
  withWorkspace,
} from '@modbuild/workspace'
import { fromFolder } from '../input-file.ts'
import { includeGlob } from './compile.ts'

export interface ScriptContext {
  readonly context: TaskContext
  /** The folder that paths count from. */
  readonly root: string
  readonly actions: Actions
}

/**
 * Lets `work` look names up as a build would: beside `script`, in the `include` folders, in the sources of the project
 * if there is one, and in the game. Nothing is built. Gives what `work` reported, with paths from the working folder.
 */
export async function inScriptContext(
  setup: Setup,
  script: string | undefined,
  include: readonly string[],
  work: (surroundings: ScriptContext) => Promise<void> | void,
): Promise<Diagnostic[]> {
  const around = findConfig(setup.root) === undefined ? undefined : await openProject(setup)
  const { root = setup.root, settings = withSurroundings(setup), targets = [] } = around?.project ?? {}
  const main = targets.length > 0 ? mainTarget(targets) : undefined
  const includeDirs = [
    `${globOf(root, script === undefined ? setup.root : dirname(script))}/*`,
    ...include.map((path) => includeGlob(setup, root, path, '**')),
    ...(main ? [main, ...targets] : []).flatMap((target) => [...target.sources, ...target.includeDirs]),
  ]
  const target = { name: 'run', includeDirs, followLinks: main?.followLinks ?? false, settings: main?.settings ?? {} }
  const opened = projectOfTarget(setup, target, settings, root)
  const actions = mockedActionsOf(around?.config.plugins ?? [])
  const view = await withWorkspace(
    setup,
    (workspace) => workspace.view(target.name),
    () => opened,
  )
  try {
    const found = foldCommonCauses(tidyDiagnostics(await view.runAsTask((context) => work({ context, root, actions }))))
    const errors = found.filter(({ severity }) => severity === 'error')
    const others = applyRules(
      opened,
      setup,
      found.filter(({ severity }) => severity !== 'error'),
    )
    return fromFolder(setup.root, root, tidyDiagnostics([...errors, ...others]))
  } finally {
    view.close()
  }
}
