import type { Diagnostic, Location } from '@modbuild/contract'
import type { GffSettings, ModuleSettings } from '@modbuild/gff'
import type { Base, Verdict } from './verdict.ts'

/** What holds for a whole unpack. Like an item, it is plain data that can go to a worker thread. */
export interface Job {
  readonly root: string
  readonly gff: GffSettings
  readonly module: ModuleSettings
  /** The archive's areas, without their extension. */
  readonly areas: readonly string[]
  /** Has the code of a language, a space and the text, for each translation in the target's PO files. */
  readonly translations: ReadonlySet<string>
  readonly force: boolean
  readonly dryRun: boolean
  /** The absolute path of the archive or folder that is being unpacked. */
  readonly archive: string
  /** Where a copy of each replaced source goes. */
  readonly backupFolder: string
}

/** One resource, and the source that it belongs in. */
export interface Item {
  readonly name: string
  readonly from: Location
  /** This is a project path. The file need not exist. */
  readonly path: string
  readonly bases: readonly Base[]
  /** What holds in place of `archive`, if the toolset may have opened the archive before the source last changed. */
  readonly missedChange?: Verdict
  /** The build leaves it out of the archive, so what is there did not come from this source. */
  readonly isOmitted: boolean
}

/**
 * `ahead`: only the source changed. `derived`: the source is more than the resource, and cannot be written from it.
 * `deleted`: a build has dropped the source. `stale`: the archive's version may lack a change that was built.
 * `clash`: both have changed, and their merge has conflicts.
 * `undecided`: it takes the build's own task to read the source.
 */
export type Status =
  | 'created'
  | 'updated'
  | 'merged'
  | 'clash'
  | 'unchanged'
  | 'ahead'
  | 'deleted'
  | 'conflict'
  | 'stale'
  | 'unknown'
  | 'omitted'
  | 'derived'
  | 'undecided'
  | 'failed'

export interface Outcome {
  readonly name: string
  readonly path: string
  readonly status: Status
  /** These are the hashes of the source and the resource, if the two now agree. */
  readonly hashes?: readonly [string, string]
  readonly diagnostic?: Diagnostic
}
