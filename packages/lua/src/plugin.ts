import type { Plugin, Task, TaskContext } from '@modbuild/contract'
import codes from '../codes.json' with { type: 'json' }
import type { LuaVersion } from './syntax.ts'

/** Checks the syntax of Lua scripts, and copies them. */
export function luaPlugin(version: LuaVersion): Plugin {
  const task: Task<void> = {
    name: 'script',
    shared: true,
    run: async (context: TaskContext, path: string): Promise<void> =>
      (await import('./tasks.ts')).buildScript(context, path, version),
  }
  const claim = (fileName: string): string | undefined => (fileName.endsWith('.lua') ? fileName : undefined)
  return { name: 'lua', version: '1', codes, options: version, rules: [{ claim, task, isPlain: true }] }
}
