import type { Diagnostic } from '@modbuild/contract'
import type { LazyPlace } from './config-error.ts'

/** Keys and list positions, from the top of the config. */
export type KeyPath = readonly string[]

/** Points at a key or its value; failing that, at the nearest thing around it. */
export type Locator = (path: KeyPath, part: 'key' | 'value') => LazyPlace

/** What a YAML or TypeScript config says, before it is checked. */
export interface RawConfig {
  readonly value: unknown
  readonly locate: Locator
  /** The paths are absolute. */
  readonly files: readonly string[]
  readonly codeHash: string
  readonly warnings?: readonly Diagnostic[]
}
