import { basename, join, relative, resolve } from 'node:path'
import { bareConfig, type LoadedConfig, type LoadOptions, loadConfig } from '@modbuild/config'
import { type Project, type Settings, type Target, usageError } from '@modbuild/contract'
import type { RemoteOptions } from '@modbuild/core'
import { projectPath } from '@modbuild/files'
import { DEFAULT_GAME, findInstall, findUserDir, type GameId, gameProfile, profileOf } from '@modbuild/games'
import { provideDownloads } from './download/downloads.ts'
import { inputPath, type Setup } from './options.ts'
import type { PluginRecipe } from './plugins.ts'
import { remoteOptions } from './remote-options.ts'

/** One version of a config, with the options and this machine's game folders applied. */
export interface OpenProject {
  readonly config: LoadedConfig
  readonly project: Project
  readonly recipe: PluginRecipe
  /** It is absolute. There is none if the cache is turned off. */
  readonly cacheDir?: string
  readonly remote?: RemoteOptions
  /** Runs before a build, unless that has nothing to do. */
  readonly prepare?: () => Promise<void>
}

export function configOptions({ host, root, cache, cacheDir }: Setup): LoadOptions {
  return {
    cwd: root,
    cache,
    cacheDir: cacheDir && resolve(root, cacheDir),
    modules: host.modules,
    packageRoot: host.packageRoot,
  }
}

export async function openProject(setup: Setup): Promise<OpenProject> {
  const { cwd, cache, cacheDir } = configOptions(setup)
  const config = await loadConfig(configOptions(setup))
  setup.onPlugins?.(config.plugins)
  const prepare = await provideDownloads(setup, config)
  const { root, settings, targets } = config.project
  const project = {
    ...config.project,
    settings: withSurroundings(setup, settings),
    targets: targets.map((target) => withOptions(target, setup, config)),
  }
  const outs = project.targets.map(({ out }) => out)
  const clash = outs.findIndex((out, i) => targets.some((other, j) => outs[j] === out && other.out !== targets[i].out))
  if (clash >= 0) throw usageError('same-out', `With --out, two targets would both write ${outs[clash]}.`)
  return {
    config,
    project,
    recipe: {
      config: config.plugins.length > 0 ? { cwd, cache, cacheDir } : undefined,
      game: profileOf(project.settings).id,
    },
    cacheDir: cache === false ? undefined : (cacheDir ?? join(root, '.modbuild')),
    remote: remoteOptions(setup, config),
    prepare,
  }
}

/** A project that has no config, and one target. It has a cache only if the user has named a folder for one. */
export function projectOfTarget(
  setup: Setup,
  target: Partial<Target>,
  settings: Settings,
  root: string = setup.root,
): OpenProject {
  const lists = { sources: [], exclude: [], includeDirs: [], omit: [], uses: [] }
  const whole: Target = {
    name: 'files',
    onDuplicate: 'first',
    onBadName: 'skip',
    followLinks: false,
    settings: {},
    ...lists,
    ...target,
  }
  const project = { root, settings, targets: [whole] }
  const cacheDir = setup.cache === false ? undefined : configOptions(setup).cacheDir
  return { config: bareConfig(project), project, recipe: { game: profileOf(settings).id }, cacheDir }
}

/** Adds the game and where its data is: from the options, else the config, else a search of this machine. */
export function withSurroundings(setup: Setup, settings: Settings = {}): Settings {
  const game = setup.game ?? (settings.game as GameId | undefined) ?? DEFAULT_GAME
  const isSearchable = gameProfile(game).features.findsInstall
  const given = setup.gameData?.map((path) => inputPath(setup, path)) ?? settings.gameData
  const install = given === undefined && isSearchable ? findInstall() : undefined
  return {
    ...settings,
    game,
    gameData: given ?? (install ? [install.path] : []),
    codebooks: setup.codebooks?.map((path) => inputPath(setup, path)) ?? settings.codebooks,
    userDir: setup.userDir ? resolve(setup.root, setup.userDir) : isSearchable ? findUserDir()?.path : undefined,
    sourceDate: sourceDate(),
  }
}

function sourceDate(): number | undefined {
  const text = process.env.SOURCE_DATE_EPOCH
  if (!text) return undefined
  if (/^\d{1,11}$/.test(text)) return Number(text)
  throw usageError('source-date', `SOURCE_DATE_EPOCH must be a number of seconds since 1970, not "${text}".`)
}

export function scriptOptions({ optimize, debug, convertUtf8 }: Setup): Settings {
  return {
    ...(optimize === undefined ? {} : { optimize }),
    ...(debug && { debug }),
    ...(convertUtf8 && { convertUtf8 }),
  }
}

function withOptions(target: Target, setup: Setup, { project, outDir }: LoadedConfig): Target {
  const scripts = { ...(target.settings.scripts as Settings | undefined), ...scriptOptions(setup) }
  let { out } = target
  if (out !== undefined && setup.out !== undefined) {
    const inside = outDir === undefined ? '..' : relative(resolve(project.root, outDir), resolve(project.root, out))
    const moved = resolve(setup.root, setup.out, inside.startsWith('..') ? basename(out) : inside)
    out = (projectPath(project.root, moved) || '.') + (out.endsWith('/') ? '/' : '')
  }
  return { ...target, out, settings: { ...target.settings, scripts } }
}
