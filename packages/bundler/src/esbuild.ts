import type { OnLoadResult, OnResolveArgs, OnResolveResult, OnStartResult, PluginBuild } from 'esbuild'
import { MAY_BE_DATA } from './importable.ts'
import { forEsbuild } from './messages.ts'
import type { Session } from './session.ts'

const NAMESPACE = 'modbuild'
const ID_START = `\0${NAMESPACE}:`
/** Marks our own questions to the resolver. */
const ASKING = 'modbuild is asking'

export function setUpEsbuild(build: PluginBuild, session: Session): void {
  let watchFiles: string[] = []
  // A plugin is not told whether esbuild is watching, so the mod is followed for as long as the context lasts.
  build.onStart(async (): Promise<OnStartResult> => {
    const sorted = await session.build()
    watchFiles = session.watchFiles()
    return forEsbuild(sorted)
  })
  build.onDispose((): void => session.stop())

  build.onResolve({ filter: MAY_BE_DATA }, async (args: OnResolveArgs): Promise<OnResolveResult | undefined> => {
    const { path, importer, resolveDir, kind, pluginData } = args
    const file = pluginData === ASKING || kind === 'entry-point' ? undefined : session.dataPathOf(path)
    if (file === undefined) return undefined
    const found = await build.resolve(file, { importer, resolveDir, kind, pluginData: ASKING })
    const id = found.errors.length > 0 || found.external ? undefined : session.idOf(found.path)
    return id === undefined ? undefined : { path: id.slice(ID_START.length), namespace: NAMESPACE, sideEffects: false }
  })
  build.onLoad({ filter: /./, namespace: NAMESPACE }, async ({ path }): Promise<OnLoadResult | undefined> => {
    const loaded = await session.load(ID_START + path)
    return (
      loaded && {
        ...forEsbuild(loaded),
        contents: loaded.code ?? '',
        loader: 'js',
        watchFiles: [loaded.path, ...watchFiles],
      }
    )
  })
  // A start hook cannot name a file to watch, but a loader can. Without contents, the next plugin is asked.
  build.onLoad({ filter: /./ }, (): OnLoadResult => ({ watchFiles }))
}
