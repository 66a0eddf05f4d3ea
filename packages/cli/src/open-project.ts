import { availableParallelism } from 'node:os'
import { basename, join, relative, resolve } from 'node:path'
import { type LoadedConfig, loadConfig } from '@modbuild/config'
import { type Project, type Settings, type Target, usageError } from '@modbuild/contract'
import type { BuilderOptions } from '@modbuild/core'
import { projectPath } from '@modbuild/files'
import { DEFAULT_GAME, findInstall, findUserDir, profileOf } from '@modbuild/games'
import { provideDownloads } from './downloads.ts'
import { type Invocation, inputPath } from './invocation.ts'
import { ownModules, type PluginRecipe, pluginsFor, startWorker } from './plugins.ts'
import { remoteOptions } from './remote-options.ts'

/** Each thread parses the includes that it needs for itself, so more than this gain little and cost memory. */
const MAX_DEFAULT_JOBS = 8

/** Flags that change what is built. */
export interface BuildFlags {
  readonly out?: string
  readonly O?: string
  readonly debug?: boolean
  readonly convertUtf8?: boolean
}

export interface OpenProject {
  readonly loaded: LoadedConfig
  /** The config's project, with the flags and this machine's game folders applied. */
  readonly options: BuilderOptions
  readonly recipe: PluginRecipe
}

export async function openProject(invocation: Invocation, buildFlags: BuildFlags = {}): Promise<OpenProject> {
  const { cwd, flags } = invocation
  const config = { cwd, cacheDir: flags.cacheDir && resolve(cwd, flags.cacheDir), cache: flags.cache }
  const loaded = await loadConfig({ ...config, modules: ownModules, packageRoot: invocation.host.packageRoot })
  const prepare = await provideDownloads(invocation, loaded)
  const { root, settings, targets } = loaded.project
  const project: Project = {
    ...loaded.project,
    settings: withSurroundings(invocation, settings),
    targets: targets.map((target) => withFlags(target, buildFlags, invocation, loaded)),
  }
  const outs = project.targets.map(({ out }) => out)
  const clash = outs.findIndex((out, i) => targets.some((other, j) => outs[j] === out && other.out !== targets[i].out))
  if (clash >= 0) throw usageError('same-out', `With --out, two targets would both write ${outs[clash]}.`)
  const cacheDir = flags.cache ? (config.cacheDir ?? join(root, '.modbuild')) : undefined
  const recipe = { config: loaded.plugins.length > 0 ? config : undefined, game: profileOf(project.settings).id }
  return { loaded, recipe, options: { ...builderOptions(invocation, project, recipe, cacheDir, loaded), prepare } }
}

export function builderOptions(
  invocation: Invocation,
  project: Project,
  recipe: PluginRecipe,
  cacheDir: string | undefined,
  loaded?: LoadedConfig,
): BuilderOptions {
  const { host, flags, reporter } = invocation
  return {
    project,
    plugins: pluginsFor(recipe, host, loaded),
    cacheDir,
    remote: loaded && remoteOptions(invocation, loaded),
    jobs: flags.jobs ?? Math.min(availableParallelism(), MAX_DEFAULT_JOBS),
    startWorker: () => startWorker(recipe, host),
    onProgress: (progress) => reporter.progress(progress),
  }
}

/** Adds the game and where its data is: from the flags, else the config, else a search of this machine. */
export function withSurroundings(invocation: Invocation, settings: Settings): Settings {
  const { cwd, flags } = invocation
  const game = flags.game ?? settings.game ?? DEFAULT_GAME
  const isSearchable = game === 'nwn-ee'
  const given = flags.gameData?.map((path) => inputPath(invocation, path)) ?? settings.gameData
  const install = given === undefined && isSearchable ? findInstall() : undefined
  return {
    ...settings,
    game,
    gameData: given ?? (install ? [install.path] : []),
    codebooks: flags.codebooks?.map((path) => inputPath(invocation, path)) ?? settings.codebooks,
    userDir: flags.userDir ? resolve(cwd, flags.userDir) : isSearchable ? findUserDir()?.path : undefined,
    sourceDate: sourceDate(),
  }
}

function sourceDate(): number | undefined {
  const text = process.env.SOURCE_DATE_EPOCH
  if (!text) return undefined
  if (/^\d{1,11}$/.test(text)) return Number(text)
  throw usageError('source-date', `SOURCE_DATE_EPOCH must be a number of seconds since 1970, not "${text}".`)
}

export function scriptFlags({ O, debug, convertUtf8 }: BuildFlags): Settings {
  return {
    ...(O === undefined ? {} : { optimize: Number(O) }),
    ...(debug && { debug }),
    ...(convertUtf8 && { convertUtf8 }),
  }
}

function withFlags(target: Target, flags: BuildFlags, { cwd }: Invocation, { project, outDir }: LoadedConfig): Target {
  const scripts = { ...(target.settings.scripts as Settings | undefined), ...scriptFlags(flags) }
  let { out } = target
  if (out !== undefined && flags.out !== undefined) {
    const inside = outDir === undefined ? '..' : relative(resolve(project.root, outDir), resolve(project.root, out))
    const moved = resolve(cwd, flags.out, inside.startsWith('..') ? basename(out) : inside)
    out = (projectPath(project.root, moved) || '.') + (out.endsWith('/') ? '/' : '')
  }
  return { ...target, out, settings: { ...target.settings, scripts } }
}
