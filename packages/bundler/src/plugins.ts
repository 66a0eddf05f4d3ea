import { once } from '@modbuild/contract'
import { checkOptions, type Host, WORKSPACE_KEYS } from '@modbuild/workspace'
import { createUnplugin, type UnpluginInstance, type UnpluginOptions } from 'unplugin'
import { setUpEsbuild } from './esbuild.ts'
import type { Options } from './options.ts'
import { rollupHooks } from './rollup.ts'
import { Session } from './session.ts'
import { viteHooks } from './vite.ts'

const KEYS = ['targets', 'mode', ...WORKSPACE_KEYS.filter((key) => key !== 'cache' && key !== 'onProgress')]

/**
 * The plugin for each bundler. unplugin's common hooks can neither resolve through the bundler nor report from the
 * start of a build, so each bundler has hooks of its own around one {@link Session}.
 */
export function bundlerPlugins(host: Host): UnpluginInstance<Options | undefined, false> {
  return createUnplugin<Options | undefined, false>((options: Options = {}): UnpluginOptions => {
    checkOptions(options, KEYS)
    const open = (root: string): Session => new Session(host, root, options)
    return {
      name: 'modbuild',
      rollup: rollupHooks(once(() => open(process.cwd()))),
      vite: viteHooks(open),
      esbuild: { setup: (build) => setUpEsbuild(build, open(build.initialOptions.absWorkingDir ?? process.cwd())) },
    }
  })
}
