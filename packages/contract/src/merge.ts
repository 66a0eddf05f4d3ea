import type { ComparedFile } from './change.ts'
import type { FormatContext } from './format.ts'

/** A merge has three versions of everything. Ours and theirs both come from the base. */
export type Versions<Value> = readonly [base: Value, ours: Value, theirs: Value]

/** A place that the two sides have changed in ways that do not go together. */
export interface MergeConflict {
  /** This is what the author calls the place, as in `Chest (chest_01), Locked`. */
  readonly name: string
  /** This says what each side has done there. */
  readonly text: string
  /** This is the line of the first marker. A binary file has none. */
  readonly line?: number
}

export interface MergedFile {
  /** A text has each conflict between git's markers. A binary file has our side of each. */
  readonly bytes: Buffer
  readonly conflicts: readonly MergeConflict[]
}

export interface MergeContext extends FormatContext {
  /** Gives the same three versions of another resource, if they can be found. */
  versionsOf?(resource: string): Versions<ComparedFile> | undefined
  /** Merges texts by their lines, as git does. Where both sides have changed a line, it keeps both. */
  mergeLines?(texts: Versions<Buffer>): Buffer
}

/** Merges three versions of a file. An empty base means that both sides have added it. It throws an input error for what it does not understand. */
export type Merger = (files: Versions<ComparedFile>, context: MergeContext) => MergedFile | Promise<MergedFile>
