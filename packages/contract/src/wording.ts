import type { Change, ComparedFile, Step, Tree } from './change.ts'
import type { FormatContext } from './format.ts'

/** What an author calls a place in a file. */
export interface Naming {
  /** This is the thing that holds it, such as a placed object or a row. */
  readonly subject?: string
  /** This is the part of the subject, or of the file, such as a field. */
  readonly part?: string
}

/** One change in the author's words. */
export interface Remark {
  readonly op: Change['op']
  /** This says where the change is, as the format's comparer spells it. */
  readonly path: string
  readonly subject?: string
  /** This says what has happened to the subject, as in `Innate 3 → 4`. */
  readonly text: string
  readonly from?: string
  readonly to?: string
}

/** How the changes to one file are told to people. Its trees are those of the format's comparer. */
export interface Wording {
  /** This is what an author calls the file, such as `spells.2da`. */
  readonly title: string
  /** Names what a path leads to. */
  name(path: readonly Step[], base: Tree): Naming
  /** Tells what has changed, and leaves out what means nothing. Without it, each change of the comparison is told. */
  remarks?(base: Tree, edited: Tree): Remark[]
  /** Says in a few words what a whole file holds. */
  summary?(tree: Tree): string | undefined
  /** Reads the files in place of the comparer, so that sources which only a build could resolve can be told of too. */
  read?(files: readonly ComparedFile[], context: FormatContext): Tree[] | Promise<Tree[]>
}
