import type { Plugin, PluginContext } from 'rollup'
import { MAY_BE_DATA } from './importable.ts'
import { forRollup, type Sorted, withPlace } from './messages.ts'
import { MODULE_ID, type Session } from './session.ts'

export function report(context: Pick<PluginContext, 'warn' | 'error' | 'meta'>, sorted: Sorted): void {
  const { error, warnings } = forRollup(sorted)
  // Vite prints only the message of a warning.
  const isVite = 'viteVersion' in context.meta
  for (const warning of warnings) context.warn({ ...warning, message: isVite ? withPlace(warning) : warning.message })
  if (error) context.error({ ...error })
}

/** Vite has these too. */
export function rollupHooks(session: () => Session): Omit<Plugin, 'name'> {
  return {
    async buildStart(): Promise<void> {
      const sorted = await session().build()
      for (const file of this.meta.watchMode ? session().watchFiles() : []) this.addWatchFile(file)
      report(this, sorted)
    },
    resolveId: {
      order: 'pre',
      filter: { id: MAY_BE_DATA },
      async handler(source: string, importer: string | undefined): Promise<string | undefined> {
        // A dev server resolves what a browser asks for as if its page had imported it.
        if (importer === undefined || importer.endsWith('.html')) return undefined
        const file = session().dataPathOf(source)
        const found = file && (await this.resolve(file, importer, { skipSelf: true }))
        return found && !found.external ? session().idOf(found.id) : undefined
      },
    },
    load: {
      filter: { id: MODULE_ID },
      async handler(id: string): Promise<{ code: string; moduleSideEffects: false } | undefined> {
        const loaded = await session().load(id)
        if (!loaded) return undefined
        this.addWatchFile(loaded.path)
        report(this, loaded)
        return { code: loaded.code as string, moduleSideEffects: false }
      },
    },
    closeWatcher: (): void => session().stop(),
  }
}
