import { archivesPlugin, str2Plugin, vppPlugin } from '@modbuild/archives'
import { audioPlugin } from '@modbuild/audio'
import type { LoadedConfig, LoadOptions } from '@modbuild/config'
import type { Format, Plugin } from '@modbuild/contract'
import {
  GAME_IDS,
  type GameId,
  type GameProfile,
  gameProfile,
  gamesPlugin,
  type SaintsRowTraits,
} from '@modbuild/games'
import { gffPlugin, lazyCampaignId, lazyHakList } from '@modbuild/gff'
import { guiPlugin } from '@modbuild/gui'
import { mockedActionsOf, testPlugin } from '@modbuild/headless'
import { leStringsPlugin } from '@modbuild/le-strings'
import { luaPlugin } from '@modbuild/lua'
import { modelsPlugin } from '@modbuild/models'
import { nwnChecksPlugin } from '@modbuild/nwn-checks'
import { nwscriptPlugin } from '@modbuild/nwscript'
import { tlkPlugin } from '@modbuild/tlk'
import { translationsPlugin } from '@modbuild/translations'
import { tslpatcherPlugin } from '@modbuild/tslpatcher'
import { twodaPlugin } from '@modbuild/twoda'
import { xtblPlugin } from '@modbuild/xtbl'
import type { Host } from './options.ts'

/** Enough for a worker thread to make the same plugins as the main one, since functions cannot be sent to it. */
export interface PluginRecipe {
  readonly game: GameId
  /** How to load the config, if it has plugins of its own. */
  readonly config?: Pick<LoadOptions, 'cwd' | 'cache' | 'cacheDir'>
  /** With `scripts`, only scripts are compiled, whatever their names. With `tests`, only tests are compiled and run. */
  readonly only?: 'scripts' | 'tests'
}

/** Each game's profile lists those that it uses. The GUI plugin takes any `.xml`, so it comes last. */
const BUILT_IN: Readonly<Record<string, (profile: GameProfile) => Plugin>> = {
  nwscript: nwscriptPlugin,
  str2: ({ saintsRow }: GameProfile): Plugin => str2Plugin(saintsRow as SaintsRowTraits),
  lua: ({ saintsRow }: GameProfile): Plugin => luaPlugin((saintsRow as SaintsRowTraits).luaVersion),
  'le-strings': ({ saintsRow }: GameProfile): Plugin => leStringsPlugin(saintsRow as SaintsRowTraits),
  xtbl: ({ id }: GameProfile): Plugin => xtblPlugin(id),
  vpp: ({ saintsRow }: GameProfile): Plugin => vppPlugin(saintsRow as SaintsRowTraits),
  twoda: twodaPlugin,
  tlk: tlkPlugin,
  translations: translationsPlugin,
  gff: gffPlugin,
  'nwn-checks': (): Plugin => nwnChecksPlugin(),
  games: gamesPlugin,
  archives: (): Plugin => archivesPlugin({ hakList: lazyHakList, campaignId: lazyCampaignId }),
  audio: audioPlugin,
  models: modelsPlugin,
  tslpatcher: tslpatcherPlugin,
  gui: guiPlugin,
}

/** The user's plugins come first, so that they can claim any source. A change to anyone's code changes their version. */
export function pluginsFor({ game, only }: PluginRecipe, host: Host, config?: LoadedConfig): Plugin[] {
  const stamped = (plugins: readonly Plugin[], code: string): Plugin[] =>
    plugins.map((plugin) => Object.create(plugin, { version: { value: `${plugin.version}+${code}` } }))
  const profile = gameProfile(game)
  const builtIn = (only === 'scripts' ? ['nwscript', 'archives'] : profile.plugins).map((name) =>
    BUILT_IN[name](profile),
  )
  const own = config?.plugins ?? []
  const first = only === 'tests' ? [...own, testPlugin(mockedActionsOf(own))] : own
  return [...stamped(first, `${host.buildId}+${config?.codeHash}`), ...stamped(builtIn, host.buildId)]
}

/** The built-in plugins of all games, for commands that take a file of any game. */
export function allPlugins(): Plugin[] {
  const profiles = GAME_IDS.map((id) => gameProfile(id))
  return Object.entries(BUILT_IN).map(([name, make]) =>
    make(profiles.find(({ plugins }) => plugins.includes(name)) as GameProfile),
  )
}

/** The formats of the user's own plugins come first. */
export function formatsOf(own: readonly Plugin[] = []): Format[] {
  return [...own, ...allPlugins()].flatMap(({ formats = [] }) => formats)
}
