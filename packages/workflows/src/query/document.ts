import type { JSONValue } from 'json-p3'

/** The keys and positions that lead from the root of a document to a value. */
export type Steps = readonly (string | number)[]

/** What to do with a value that a path has found. */
export type Operation =
  | {
      readonly kind: 'set'
      /** A field that is missing is added with this type. */
      readonly type?: string
      /** Gives the new value as it is written, or nothing to leave it. `isWhole` says that it can have no fraction. */
      valueFor(old: string | number | null, isWhole: boolean): string | undefined
    }
  | { readonly kind: 'delete' }
  | { readonly kind: 'append'; readonly item: string }

export interface Outcome {
  /** A value that was missing has none, nor has a list that gets an item. */
  readonly from?: JSONValue
  /** A value that is deleted has none. */
  readonly to?: JSONValue
}

/** A source as JSONPath sees it. */
export interface Document {
  readonly data: JSONValue
  /** Notes a change. It gives nothing if the value would stay as it is. Steps always lead through `data`. */
  change(steps: Steps, operation: Operation): Outcome | undefined
  /** Gives the source with all the changes. */
  save(): Buffer | Promise<Buffer>
}
