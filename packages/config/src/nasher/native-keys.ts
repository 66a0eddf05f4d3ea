import { portableGlob } from '../globs.ts'
import { tidyPath } from '../paths.ts'
import type { Config, NasherConfig } from '../types.ts'
import { NASHER_DEFAULTS, type NasherDetails, type UnpackRule } from './details.ts'

/** What the `nasher` key of a modbuild config stands for. */
export function nasherDetailsOf(key: true | NasherConfig): NasherDetails {
  const given = Object.entries(key).filter(([, value]) => value !== undefined)
  return { settings: { ...NASHER_DEFAULTS, ...Object.fromEntries(given) }, targets: new Map() }
}

export function unpackRulesOf({ targets, unpackRules: shared }: Config): Map<string, UnpackRule[] | undefined> {
  const toRule = ([glob, folder]: [string, string]): UnpackRule => ({
    pattern: portableGlob(glob),
    folder: tidyPath(folder),
  })
  return new Map(
    Object.entries(targets).map(([name, { unpackRules = shared }]) => [
      name,
      unpackRules && Object.entries(unpackRules).map(toRule),
    ]),
  )
}
