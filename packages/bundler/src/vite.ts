import type { Plugin, ResolvedConfig, ViteDevServer } from 'vite'
import { forRollup, type RollupLog, type Sorted, withPlace } from './messages.ts'
import { report, rollupHooks } from './rollup.ts'
import type { Session } from './session.ts'

function textOf(log: RollupLog): string {
  return `[modbuild] ${withPlace(log)}`
}

/** A dev server has no builds of its own, and must outlive a mod's errors: they go to its log and its overlay. */
async function serve(server: ViteDevServer, session: Session): Promise<void> {
  let shownError: RollupLog | undefined
  let shownWarnings = new Set<string>()
  const overlay = (): void => {
    if (shownError) server.ws.send({ type: 'error', err: { ...shownError, stack: '', plugin: 'modbuild' } })
  }
  const show = (sorted: Sorted): void => {
    const { error, warnings } = forRollup(sorted)
    const texts = new Set(warnings.map(textOf))
    for (const text of texts) if (!shownWarnings.has(text)) server.config.logger.warn(text)
    shownWarnings = texts
    if (error) server.config.logger.error(textOf(error))
    // Nothing else takes the overlay away, if the mended file is not among the imports.
    else if (shownError) server.ws.send({ type: 'full-reload' })
    shownError = error
    overlay()
  }
  server.ws.on('connection', overlay)
  show(await session.build())
  session.follow(async (): Promise<void> => {
    const sorted = await session.build()
    for (const id of sorted.errors.length > 0 ? [] : await session.changedModules()) {
      const module = server.moduleGraph.getModuleById(id)
      if (module) await server.reloadModule(module).catch((error) => server.config.logger.error(String(error)))
    }
    show(sorted)
  })
}

export function viteHooks(open: (root: string) => Session): Omit<Plugin, 'name'> {
  let session: Session
  let isServing = false
  const shared = rollupHooks(() => session) as Omit<Plugin, 'name'>
  return {
    ...shared,
    enforce: 'pre',
    configResolved({ root, command }: ResolvedConfig): void {
      session = open(root)
      isServing = command === 'serve'
    },
    configureServer: (server: ViteDevServer): Promise<void> => serve(server, session),
    async buildStart(options): Promise<void> {
      if (!isServing && typeof shared.buildStart === 'function') await shared.buildStart.call(this, options)
    },
    // Vite has emptied its output folder by now, and by default that is the mod's too.
    async writeBundle(): Promise<void> {
      // The warnings have been shown already.
      report(this, { ...(await session.build()), warnings: [] })
    },
    closeBundle(): void {
      if (isServing) session.stop()
    },
  }
}
