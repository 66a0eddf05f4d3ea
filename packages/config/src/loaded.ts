import type { Diagnostic, Plugin, Project } from '@modbuild/contract'
import type { NasherDetails, NasherSettings, UnpackRule } from './nasher/details.ts'
import type { Config, DownloadConfig, ReleaseConfig } from './types.ts'

export type Environment = Readonly<Record<string, string | undefined>>

/** Gives the loader of `modbuild` or of one of its sub-paths. A config's imports of these reach the running copy. */
export type OwnModules = (specifier: string) => (() => object) | undefined

export interface LoadOptions {
  /** The search for a config starts here and goes upwards. */
  readonly cwd: string
  /** `process.env` unless given. A nasher.cfg takes variables from it, and it says where nasher's settings are. */
  readonly env?: Environment
  /** A compiled config is kept in `config/` below it. The project's `.modbuild` unless given. */
  readonly cacheDir?: string
  /** `false` reads no cache and writes none. */
  readonly cache?: boolean
  /** Without it, a config can import only `defineConfig` from `modbuild`. */
  readonly modules?: OwnModules
  /** The folder of the installed copy. Without it, the codes under `checks` are taken on trust. */
  readonly packageRoot?: string
}

export interface LoadedConfig {
  readonly kind: 'ts' | 'yaml' | 'nasher'
  readonly project: Project
  readonly plugins: readonly Plugin[]
  /** Warnings. Those that matter only when a certain target is built are in {@link targetDiagnostics}. */
  readonly diagnostics: readonly Diagnostic[]
  /** The keys are targets. `selectTargets` hands out the diagnostics of the targets that it selects. */
  readonly targetDiagnostics: ReadonlyMap<string, readonly Diagnostic[]>
  /** The absolute path of every file of the user's that was read, for watching. */
  readonly files: readonly string[]
  /** Changes with the code of the config and of what it imports, and not with the machine. Empty if there is none. */
  readonly codeHash: string
  /** What is built when no target is named. */
  readonly defaultTargets: readonly string[]
  /** Names that select several targets. */
  readonly groups: Readonly<Record<string, readonly string[]>>
  /** The folder that each `out` was put in. A nasher project has none. */
  readonly outDir?: string
  readonly remoteCache?: Config['remoteCache']
  /** Maps a target to its rules, if it has any. */
  readonly unpackRules: ReadonlyMap<string, readonly UnpackRule[] | undefined>
  /** The entries of `gameData` that have a URL, each with the path that stands for it in the settings. */
  readonly downloads?: readonly (DownloadConfig & { readonly path: string })[]
  readonly release?: ReleaseConfig
  /** It comes from a nasher.cfg, or from a config's `nasher` key. */
  readonly nasher?: NasherDetails
  readonly preferences: Preferences
  /** Lists the {@link files} that belong to the project and not to one user, if that is not all of them. */
  readonly sharedFiles?: readonly string[]
}

/** How the commands that unpack, install and launch should behave. Today only a nasher project has any. */
export interface Preferences extends Partial<NasherSettings> {
  /** `unpack` guesses no folder for a resource that no rule places. */
  readonly placesByRulesOnly?: boolean
}

export function preferencesOf(nasher: NasherDetails | undefined): Preferences {
  return nasher ? { ...nasher.settings, placesByRulesOnly: true } : {}
}

/** The config of a project that has no config file. */
export function bareConfig(project: Project): LoadedConfig {
  const defaultTargets = project.targets.map(({ name }) => name)
  const lists = { plugins: [], diagnostics: [], files: [], targetDiagnostics: new Map(), unpackRules: new Map() }
  return { kind: 'yaml', project, ...lists, codeHash: '', defaultTargets, groups: {}, preferences: {} }
}
