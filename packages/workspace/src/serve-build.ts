import { loadConfig } from '@modbuild/config'
import { serveTasks } from '@modbuild/core'
import type { Host } from './options.ts'
import { type PluginRecipe, pluginsFor } from './plugins.ts'

/** The body of a worker thread that runs tasks. */
export async function serveBuild(recipe: PluginRecipe, host: Host): Promise<void> {
  const config = recipe.config && (await loadConfig({ ...recipe.config, modules: host.modules }))
  serveTasks(pluginsFor(recipe, host, config))
}
