import { Worker } from 'node:worker_threads'
import { archivesPlugin } from '@modbuild/archives/plugin'
import { vppPlugin } from '@modbuild/archives/vpp-plugin'
import { audioPlugin } from '@modbuild/audio/plugin'
import type { Plugin } from '@modbuild/core'
import { gamesPlugin } from '@modbuild/games/plugin'
import { type GameId, gameProfile } from '@modbuild/games/profile'
import { gffPlugin } from '@modbuild/gff/plugin'
import { guiPlugin } from '@modbuild/gui/plugin'
import { mockedActionsOf, testPlugin } from '@modbuild/headless/plugin'
import { leStringsPlugin } from '@modbuild/le-strings/plugin'
import { modelsPlugin } from '@modbuild/models/plugin'
import { nwnChecksPlugin, scanGff } from '@modbuild/nwn-checks/plugin'
import { nwscriptPlugin } from '@modbuild/nwscript/plugin'
import { tlkPlugin } from '@modbuild/tlk/plugin'
import { twodaPlugin } from '@modbuild/twoda/plugin'
import { xtblPlugin } from '@modbuild/xtbl/plugin'
import * as api from './api.ts'
import { tuneFromWorker } from './batch-tuning.ts'
import { type LoadedConfig, type LoadOptions, loadConfig } from './config/load.ts'
import type { Host } from './invocation.ts'
import { lazyCampaignId } from './lazy-campaign-id.cjs'
import { lazyHakList } from './lazy-hak-list.cjs'

/** Enough for a worker thread to make the same plugins as the main one: functions cannot be sent to it. */
export interface PluginRecipe {
  /** How to load the config, if it has plugins of its own. */
  readonly config?: Omit<LoadOptions, 'api' | 'env'>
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
  if (recipe.sound) return (await import('@modbuild/audio/decoding/thread')).serveDecoding()
  const loaded = recipe.config && (await loadConfig({ ...recipe.config, api }))
  const { serveTasks } = await import('@modbuild/core/tasks/worker')
  serveTasks(pluginsFor(recipe, host, loaded))
  await tuneFromWorker()
}
