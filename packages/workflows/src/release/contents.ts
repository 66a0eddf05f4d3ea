import { isInputError } from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import { readTable, type TableSettings, tableOptions } from '@modbuild/twoda'
import { digestOf } from './digest.ts'
import type { Resources } from './resources.ts'
import { markRows, type RowMark } from './rows.ts'

/** Enough about one output to compare another with it. */
export interface Contents {
  /** This is the path of an archive or a folder in the game's folders. */
  readonly place: string
  /** The SHA-256 of each, by name. */
  readonly resources: Readonly<Record<string, string>>
  /** The rows of each 2DA and GDA, by name. */
  readonly tables: Readonly<Record<string, readonly RowMark[]>>
}

export function describeContents(place: string, resources: Resources, settings: TableSettings): Contents {
  const tables: [string, RowMark[]][] = []
  for (const [name, location] of resources) {
    if (!/\.(2da|gda)$/.test(name)) continue
    try {
      tables.push([name, markRows(readTable(readLocation(location, name), tableOptions(name, settings)))])
    } catch (error) {
      // No saved game can depend on the rows of a table that cannot be read.
      if (!isInputError(error)) throw error
    }
  }
  const hashes = Array.from(resources, ([name, location]) => [name, digestOf(location).sha256])
  return { place, resources: Object.fromEntries(hashes), tables: Object.fromEntries(tables) }
}
