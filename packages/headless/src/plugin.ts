import type { Plugin, Task, TaskContext } from '@modbuild/contract'
import { TEST_SUFFIX } from '@modbuild/nwscript'
import codes from '../codes.json' with { type: 'json' }
import type { FileResults } from './runner.ts'
import type { Actions } from './world.ts'

/** The `testRun` setting, which the command makes from its flags. */
export type TestSettings = {
  readonly seed?: number
  readonly maxInstructions?: number
  /** Only tests whose file or name holds this. */
  readonly filter?: string
  readonly coverage?: boolean
}

/** For the `plugins` of a config: supplies actions to `modbuild test` and `modbuild run`, or replaces built-in ones. */
export function mockActions(actions: Actions): Plugin {
  return { name: 'mock-actions', version: '1', provides: { actions } }
}

export function mockedActionsOf(plugins: readonly Plugin[]): Actions {
  return Object.assign({}, ...plugins.map(({ provides }) => provides?.actions))
}

export function talkTableOf(context: TaskContext): string | undefined {
  return context.list('tlk').find((name) => name !== 'dialog.tlk')
}

/** For asking another target. */
export const TALK_TABLE: Task<string | null> = {
  name: 'talk-table',
  run: (context: TaskContext): string | null => talkTableOf(context) ?? null,
}

/** Runs each `*.test.nss` as a task. It claims the other scripts too, which are compiled only if a test uses them. */
export function testPlugin(actions: Actions): Plugin {
  const test: Task<FileResults | undefined> = {
    name: 'test',
    isResult: true,
    run: async (context: TaskContext, path: string): Promise<FileResults | undefined> =>
      (await import('./runner.ts')).runTestFile(context, path, actions),
  }
  const pass: Task<void> = { name: 'pass', shared: true, run: (): void => {} }
  const rules = [
    { claim: (name: string): string | undefined => (name.endsWith(TEST_SUFFIX) ? name : undefined), task: test },
    { claim: (name: string): string | undefined => (name.endsWith('.nss') ? name : undefined), task: pass },
  ]
  return { name: 'tests', version: '1', codes, rules, tasks: [TALK_TABLE] }
}

/** Picks the results of the test files from those of a build. */
export function testResultsIn(results: readonly { task: string; value: unknown }[] = []): FileResults[] {
  return results.flatMap(({ task, value }) => (task === 'tests/test' ? (value as FileResults) : []))
}
