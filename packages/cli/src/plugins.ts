import { Worker } from 'node:worker_threads'
import { archivesPlugin, vppPlugin } from '@modbuild/archives'
import { audioPlugin } from '@modbuild/audio'
import { type LoadedConfig, type LoadOptions, loadConfig, type OwnModules } from '@modbuild/config'
import type { Format, Plugin } from '@modbuild/contract'
import { type GameId, gameProfile, gamesPlugin } from '@modbuild/games'
import { gffPlugin, lazyCampaignId, lazyHakList } from '@modbuild/gff'
import { guiPlugin } from '@modbuild/gui'
import { mockedActionsOf, testPlugin } from '@modbuild/headless'
import { leStringsPlugin } from '@modbuild/le-strings'
import { modelsPlugin } from '@modbuild/models'
import { nwnChecksPlugin, scanGff } from '@modbuild/nwn-checks'
import { nwscriptPlugin } from '@modbuild/nwscript'
import { tlkPlugin } from '@modbuild/tlk'
import { twodaPlugin } from '@modbuild/twoda'
import { xtblPlugin } from '@modbuild/xtbl'
import * as api from './api.ts'
import { tuneFromWorker } from './batch-tuning.ts'
import type { Host } from './invocation.ts'
import { libraryLoader } from './library/entries.cjs'

/** Enough for a worker thread to make the same plugins as the main one: functions cannot be sent to it. */
export interface PluginRecipe {
  /** How to load the config, if it has plugins of its own. */
  readonly config?: Omit<LoadOptions, 'modules' | 'env'>
  /** Only compile scripts, whatever their names. */
  readonly scriptsOnly?: boolean
  /** It picks the built-in plugins. */
  readonly game?: GameId
  /** Run `*.test.nss`, and compile no other script. */
  readonly tests?: boolean
  /** The thread unpacks, and needs no plugins. */
  readonly unpack?: boolean
  /** The thread decodes a sound, and needs none either. */
  readonly sound?: boolean
}

/** The user's come first, so that they can claim any source. A change to anyone's code changes their version. */
export function pluginsFor(recipe: PluginRecipe, host: Host, loaded?: LoadedConfig): Plugin[] {
  const stamped = (plugins: readonly Plugin[], code: string): Plugin[] =>
    plugins.map((plugin) => Object.create(plugin, { version: { value: `${plugin.version}+${code}` } }))
  const { id, saintsRow } = gameProfile(recipe.game)
  const builtIn =
    saintsRow && !recipe.scriptsOnly
      ? [leStringsPlugin(saintsRow), xtblPlugin(id), vppPlugin(saintsRow)]
      : [
          nwscriptPlugin(),
          ...(recipe.scriptsOnly
            ? []
            : [twodaPlugin(), tlkPlugin(), gffPlugin(scanGff), nwnChecksPlugin(), gamesPlugin()]),
          archivesPlugin({ hakList: lazyHakList, campaignId: lazyCampaignId }),
          // Last, as the GUI plugin claims every .xml that is not the text form of something else.
          ...(recipe.scriptsOnly ? [] : [audioPlugin(), modelsPlugin(), guiPlugin()]),
        ]
  const own = loaded?.plugins ?? []
  const first = recipe.tests ? [...own, testPlugin(mockedActionsOf(own))] : own
  return [...stamped(first, `${host.buildId}+${loaded?.codeHash}`), ...stamped(builtIn, host.buildId)]
}

export function startWorker(recipe: PluginRecipe, host: Host): Worker {
  return new Worker(host.workerFile, { workerData: recipe })
}

/** The body of a worker thread. */
export async function work(recipe: PluginRecipe, host: Host): Promise<void> {
  if (recipe.unpack) return (await import('./unpack/threads.ts')).serveUnpack()
  if (recipe.sound) return (await import('@modbuild/audio')).serveDecoding()
  const loaded = recipe.config && (await loadConfig({ ...recipe.config, modules: ownModules }))
  ;(await import('@modbuild/core')).serveTasks(pluginsFor(recipe, host, loaded))
  await tuneFromWorker()
}

export const ownModules: OwnModules = (name: string) => (name === 'modbuild' ? (): object => api : libraryLoader(name))

export const FORMATS: readonly Format[] = [
  ...pluginsFor({ game: 'sr2' }, {} as Host),
  ...pluginsFor({}, {} as Host),
].flatMap(({ formats = [] }) => formats)
