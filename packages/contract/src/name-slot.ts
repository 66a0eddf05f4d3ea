// An editor asks two things of a format: what kind of name belongs at the caret, and what there is of that kind.
import type { Place } from './diagnostic.ts'
import type { Fact } from './plugin.ts'

/** A stretch of a source that holds a name, or is about to. */
export interface NameSlot {
  /** This is a kind as scanners or tasks give it, such as `script`, `feat.2da` or `strref`. It is empty for a plain value. */
  readonly kind: string
  /** This is the whole name, with any prefix and suffix. */
  readonly name: string
  readonly start: number
  readonly end: number
  /** The name counts inside this one, as a column does in its table. */
  readonly owner?: string
  /** The game, or a function, puts these around what is written. */
  readonly prefix?: string
  readonly suffix?: string
  /** Says where the slot is, if the text makes that hard to see. */
  readonly note?: string
  /** A row may be written as its label here. */
  readonly takesLabel?: boolean
  /** The source itself lists all that may stand here. */
  readonly choices?: readonly string[]
}

export interface NameChoice {
  /** This is what a source would write. */
  readonly name: string
  /** An author knows it by these words, as a row by its label. */
  readonly label?: string
  readonly detail?: string
}

/** Knows the names of some kinds in one target. A method gives nothing to leave the answer to the target's facts. */
export interface NameCatalog {
  knows(kind: string): boolean
  /** The linker has the name as any of these. */
  factsOf(slot: NameSlot): Pick<Fact, 'kind' | 'name'>[]
  /** The likeliest come first. */
  choices(slot: NameSlot): readonly NameChoice[] | undefined
  /** Says what the name stands for, in paragraphs of plain text. */
  explain(slot: NameSlot): readonly string[] | undefined
  definitions(slot: NameSlot): Promise<readonly Place[] | undefined>
}
