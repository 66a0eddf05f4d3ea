import type { Place } from './diagnostic.ts'
import type { FormatContext } from './format.ts'

/**
 * What a file holds, without its layout. A leaf has a `value`, a record has `fields`, and a list has `items`. Any of
 * them may be a getter, so that only the parts that a patch touches are ever made.
 */
export interface Tree {
  /** The format chooses this word. Two trees of different types are never compared part by part. */
  readonly type: string
  /** Values that mean the same must have the same text. */
  readonly value?: string
  /** Their order means nothing. */
  readonly fields?: ReadonlyMap<string, Tree>
  readonly items?: readonly Tree[]
  /**
   * What tells this item from the others of its list, such as `Tag=chest`, with the surest key first. Keys ignore case.
   * An item without keys is known by its content and its position.
   */
  readonly keys?: readonly string[]
  /** The items of this list are known by their position alone, as the tiles of an area are. */
  readonly isFixed?: boolean
  /** The order of this list matters to the game, so a merge has a conflict if two sides order it in different ways. */
  readonly isOrdered?: boolean
  readonly place?: Place
  /** If changes were applied inside this tree, this is the tree that it was before. */
  readonly original?: Tree
}

/** Chooses an item of the unchanged list: by its key if the step has one, and else by its position from 0. */
export interface ItemStep {
  readonly key?: string
  readonly index?: number
}

/** A string is the name of a field. */
export type Step = string | ItemStep

/** Every path leads through the unchanged base, so no change depends on the changes before it. */
export interface Change {
  /** Only an item of a list can be moved. */
  readonly op: 'set' | 'add' | 'delete' | 'move'
  /** The last step of a new item only describes it, and may be empty. */
  readonly path: readonly Step[]
  /** This is what is set or added. */
  readonly value?: Tree
  /** A comparison also gives what is replaced or deleted. */
  readonly old?: Tree
  /** A new or moved item goes in front of this one, or else to the end. */
  readonly before?: ItemStep
  /** New items of one list that have the same identity are one item, and so they must agree. */
  readonly identity?: string
  /** The value is only what a field starts as. Other changes may lead into it, and they do not conflict with it. */
  readonly isStart?: boolean
  /** This is what asked for the change. Its place may be a getter, since few are ever needed. */
  readonly by?: { readonly place?: Place }
}

export interface ComparedFile {
  /** Messages use this path, and its ending says which form the file has. */
  readonly path: string
  readonly bytes: Buffer
}

/** Teaches `diff` a format. */
export interface Comparer {
  /** Gives a tree for each file. It gets them together, so that all can use the same names for the same things. */
  read(files: readonly ComparedFile[], context: FormatContext): Tree[] | Promise<Tree[]>
  /** Spells a path for people. The usual spelling is `List[2].Field`. */
  showPath?(path: readonly Step[], base: Tree): string
  readonly patches?: PatchForm
}

/** Turns changes into a patch source, and back. Each `base` is a tree that the comparer has read. */
export interface PatchForm {
  /** The extensions that a patch may have, without their dots. */
  readonly extensions: readonly string[]
  /** Says whether a build takes a file of this lower-case name for a patch. */
  hasName(fileName: string): boolean
  /** A name that a patch of this file could have, for messages. */
  readonly example: string
  write(job: PatchJob, context: FormatContext): Uint8Array | Promise<Uint8Array>
  read(patch: ComparedFile, base: Tree, context: FormatContext): readonly Change[] | Promise<readonly Change[]>
  /** Gives the file that a build would make of a changed tree. Each patch is tried in this way before it is saved. */
  build(tree: Tree, context: FormatContext): ComparedFile | Promise<ComparedFile>
}

export interface PatchJob {
  /** This is one of the form's extensions. */
  readonly extension: string
  readonly changes: readonly Change[]
  readonly base: Tree
}
