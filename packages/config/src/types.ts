import type { Plugin } from '@modbuild/contract'
import type { GameId } from '@modbuild/games'

/** A list, or its only item. */
export type OneOrMore = string | readonly string[]

/** The default export of `modbuild.config.ts`. Paths are relative to that file, and may use `/` or `\`. */
export interface Config {
  /** Where an editor finds the schema. A build ignores it. */
  readonly $schema?: string
  /** Decides resource types, name limits and encodings. `nwn-ee` unless given. */
  readonly game?: GameId
  /**
   * Where the game's own resources are, strongest first: installs, archives, folders of loose files or downloads.
   * Without it an install is searched for.
   */
  readonly gameData?: string | DownloadConfig | readonly (string | DownloadConfig)[]
  /** The code page of the game's text, such as `windows-1251`, where it is not the game's usual one. */
  readonly encoding?: string
  /** The folder for the outputs. `dist` unless given. */
  readonly outDir?: string
  /** Folders of files that every target can include, but that are neither built nor packed. */
  readonly includeDirs?: OneOrMore
  /**
   * Haks to look resources up in, strongest first: names, or paths with a `/` in them. Without it, those that
   * `module.ifo` lists.
   */
  readonly haks?: OneOrMore
  readonly scripts?: ScriptsConfig
  readonly sounds?: SoundsConfig
  readonly checks?: ChecksConfig
  /** An HTTP cache through which results are shared between machines: its URL, or its settings. */
  readonly remoteCache?: string | RemoteCacheConfig
  /** Where `unpack` puts new files: from a glob of resource names to a folder. The first that matches decides. */
  readonly unpackRules?: Readonly<Record<string, string>>
  /** Build, unpack and install as for a `nasher.cfg`, to the same bytes. */
  readonly nasher?: boolean | NasherConfig
  /** What is built when no target is named. All of them unless given. */
  readonly defaultTargets?: OneOrMore
  /** Names that select several targets. */
  readonly groups?: Readonly<Record<string, OneOrMore>>
  readonly release?: ReleaseConfig
  /** Plugins to add. */
  readonly plugins?: readonly Plugin[]
  /** What to build, by name. */
  readonly targets: Readonly<Record<string, TargetConfig>>
}

export interface RemoteCacheConfig {
  /** Without it, the other keys apply to the one that a flag or `MODBUILD_REMOTE_CACHE` names. */
  readonly url?: string
  /** Write nothing to it. */
  readonly readOnly?: boolean
  /** How many seconds it may keep a build waiting without making headway. 5 unless given. */
  readonly timeout?: number
}

export interface TargetConfig {
  /**
   * What to write, inside {@link Config.outDir}. The extension picks the format, and a final `/` means a folder of
   * loose files. Without it the target is only built and checked.
   */
  readonly out?: string
  /** Globs or folders, matched ignoring case. A source's name says what it becomes: `goblin.utc.json`, `goblin.utc`. */
  readonly sources: OneOrMore
  /** Globs or folders to leave out of the sources. */
  readonly exclude?: OneOrMore
  /** Globs of resource names, such as `*.nss`, that are built and then left out of the output. */
  readonly omit?: OneOrMore
  /** Compresses each file of a `.vpp_pc`, for Saints Row: The Third and IV. */
  readonly compress?: boolean
  /** Also write each compiled script beside its source, as a toolset does. */
  readonly inPlace?: boolean
  /** Searched before {@link Config.includeDirs}. */
  readonly includeDirs?: OneOrMore
  /** Targets whose resources this one can refer to, strongest first. They are built with it. */
  readonly uses?: OneOrMore
  /** Replaces {@link Config.haks}. */
  readonly haks?: OneOrMore
  /** Each key replaces that of {@link Config.scripts}. */
  readonly scripts?: ScriptsConfig
  readonly module?: ModuleConfig
  /** The target's talk tables are built in this language, such as `german`, from a PO file among its sources. */
  readonly language?: string
  /** `tslpatcher` makes an installer for KotOR, in the folder `tslpatchdata` inside `out`. A plugin can add formats. */
  readonly format?: string
  readonly installer?: InstallerConfig
  /** Replaces {@link Config.unpackRules}. */
  readonly unpackRules?: Readonly<Record<string, string>>
}

/** Tunes a target whose format is `tslpatcher`. A glob is matched with a file's name, and with its path in the game. */
export interface InstallerConfig {
  /** The lines of `[Settings]` in `changes.ini`, such as `WindowCaption`. */
  readonly settings?: Readonly<Record<string, string | number>>
  /** Globs of whole files that are installed only if the player has no such file. */
  readonly keep?: OneOrMore
  /** Globs of patched files that start from the mod's own copy, even if the player has such a file. */
  readonly replace?: OneOrMore
  /** Globs of conversations whose links keep the numbers that the patch gives, even if another mod has added lines. */
  readonly fixedLines?: OneOrMore
  /** Globs of modules that the game does not have. The installer makes each from the sources in the folder of its name. */
  readonly create?: OneOrMore
  /** A column for each table. If a row already has a new row's value there, that row is changed and none is added. */
  readonly exclusive?: Readonly<Record<string, string>>
}

/** The settings of nasher's that these names have there, with its defaults. */
export interface NasherConfig {
  readonly gffFormat?: 'json' | 'nwnt'
  readonly truncateFloats?: number
  readonly removeDeleted?: boolean
  readonly useModuleFolder?: boolean
}

/** What findings count as. The keys of `rules` are codes, families such as `link/*`, or `*`. */
export interface ChecksConfig {
  readonly rules?: Readonly<Record<string, 'error' | 'warning' | 'info' | 'off'>>
  /** These rules hold for some files only, given as globs or folders. A later one wins. */
  readonly overrides?: readonly { readonly files: OneOrMore; readonly rules: NonNullable<ChecksConfig['rules']> }[]
}

/** Game data that is downloaded once: a zip, such as that of a dedicated server, or one of the game's archives. */
export interface DownloadConfig {
  readonly url: string
  /** The SHA-256 of the file at that URL, as 64 hexadecimal digits. */
  readonly sha256: string
}

/** What `modbuild release` writes. */
export interface ReleaseConfig {
  /** The zip is `NAME-VERSION.zip`. The name of the main output unless given. */
  readonly name?: string
  /** Whether a module's description ends with the version, as it does unless this is `false`. */
  readonly versionInDescription?: boolean
  /** An NWSync repository to add each release to, or only its folder. */
  readonly nwsync?: string | NwsyncConfig
}

export interface NwsyncConfig {
  readonly dir: string
  /** Serve the module itself too, for single players. Never for a persistent world. */
  readonly withModule?: boolean
  /** The module's lasting UUID, of version 4, if `module.ifo` has none. */
  readonly uuid?: string
  /** Clients may discard older manifests of the same group. */
  readonly groupId?: number
  /** The largest resource to serve, in MiB. 64 unless given. */
  readonly fileLimit?: number
}

/** How sources such as `theme.bmu.ogg` are converted. A plain `.wav` or `.bmu` is never changed. */
export interface SoundsConfig {
  /** Codebook files for Wwise Vorbis, or folders of them. */
  readonly codebooks?: OneOrMore
  /** Globs of resource names, such as `vs_*.wav`, that are mixed down to one channel. */
  readonly mono?: OneOrMore
  /** Globs of `.wav` resources that hold MP3, as every `.bmu` does, in place of PCM. */
  readonly mp3?: OneOrMore
  /** The bit rate of MP3, in kilobits a second. It is 96 for mono and 160 for stereo unless given. */
  readonly bitRate?: 32 | 40 | 48 | 64 | 80 | 96 | 112 | 128 | 160 | 192 | 224 | 256 | 320
}

/** How NWScript is compiled. */
export interface ScriptsConfig {
  /** The official compiler's `-O`. 1, the default, drops unused functions; 2 also drops dead branches; 3 also melds instructions. */
  readonly optimize?: 0 | 1 | 2 | 3
  /** Also write an `.ndb` file for each script. */
  readonly debug?: boolean
  /** Globs of script names, such as `test_*.nss`, that are not compiled. They are still packed and can be included. */
  readonly skip?: OneOrMore
  /** `nwnsc` accepts what that compiler does with `-e`, such as `#define`. */
  readonly dialect?: 'official' | 'nwnsc'
  /** Convert the strings of scripts that are saved as UTF-8 to the mod's encoding. The official compiler does not. */
  readonly convertUtf8?: boolean
  /** What the parameters of your own functions name, by function and position: `{ SpawnAt: { 1: 'utc', 2: 'tag' } }`. */
  readonly parameters?: Readonly<Record<string, Readonly<Record<number, string>>>>
}

/** Changes to the built `module.ifo` and palettes. Their sources are never changed. */
export interface ModuleConfig {
  /** The module's English name. */
  readonly name?: string
  /** The module's English description. */
  readonly description?: string
  /** The oldest game version that may load the module, such as `1.89`. */
  readonly minGameVersion?: string
  /** `rebuild`, the default, lists exactly the target's areas; `keep` leaves the list as the source has it. */
  readonly areaList?: 'rebuild' | 'keep'
  /** `fill` adds the haks that the target uses, and those under {@link Config.haks}, to the module's list. */
  readonly hakList?: 'fill' | 'keep'
  /** The name of the module's custom talk table. */
  readonly talkTable?: string
  /** `rebuild` lists every blueprint in the custom palettes, whose sources then need only the categories. */
  readonly palettes?: 'rebuild' | 'keep'
}

/** Gives its argument back. It is only there to give an editor the types. */
export function defineConfig(config: Config): Config {
  return config
}
