import type { Task, TaskContext } from '@modbuild/contract'

/** Gives the resource that a source extends. It lets a variant follow its ancestors without depending on their text. */
export const parentName: Task<string | undefined> = {
  name: 'parent',
  shared: true,
  run: async (context: TaskContext, path: string): Promise<string | undefined> =>
    (await import('./build.ts')).readParent(context, path),
}
