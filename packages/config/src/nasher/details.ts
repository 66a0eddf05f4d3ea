/** What a nasher project says that a build does not need, for the commands that unpack, install and launch. */
export interface NasherDetails {
  readonly settings: NasherSettings
  readonly targets: ReadonlyMap<string, NasherTargetDetails>
  /** The variables that took their values from the environment or from a search for the game. */
  readonly outerVariables?: readonly string[]
}

/** Holds the settings of the two `user.cfg` files, with nasher's defaults. Paths are absolute. */
export interface NasherSettings {
  readonly gffFormat: string
  readonly tlkFormat: string
  /** The decimals that unpacking rounds floats to. */
  readonly truncateFloats: number
  readonly useModuleFolder: boolean
  readonly removeDeleted: boolean
  readonly installDir?: string
  readonly gameBin?: string
  readonly serverBin?: string
}

export const NASHER_DEFAULTS = {
  gffFormat: 'json',
  tlkFormat: 'json',
  truncateFloats: 4,
  useModuleFolder: true,
  removeDeleted: false,
} as const satisfies NasherSettings

export interface NasherTargetDetails {
  readonly description?: string
  /** The first that matches decides. */
  readonly rules: readonly UnpackRule[]
  /** Where the compiler's flags send `.ncs` files: absolute, though perhaps on another system. No build writes there. */
  readonly scriptOutputDir?: string
  /** No command switches to it. */
  readonly branch?: string
}

export interface UnpackRule {
  /** A glob of resource names, for picomatch. */
  readonly pattern: string
  /** It counts from the project. `$ext` in it stands for the resource's extension, and `/dev/null` means none. */
  readonly folder: string
}

/** What a nasher project does differently, as settings. No other package asks whether a project is nasher's. */
export const NASHER_BEHAVIOURS = {
  /** Users' plugins may read this one. */
  nasher: true,
  /** Whatever nasher's tools accept gets a warning in place of an error. */
  lenient: true,
  /** A source in a form that nasher does not know gives way to one in a form that it does. */
  plainFormsWin: true,
  /** Scripts that are named `*.test.nss` are packed like any other. */
  packsTestNames: true,
  /** An output of any name but `.tlk` is an ERF archive. */
  packsAnyName: true,
  /** Very different targets may share one output, so an archive of another mod is backed up and replaced. */
  replacesOtherMods: true,
  /** There is no `uses`, so every other target counts as a part of the module. */
  moduleUsesAll: true,
} as const
