import type { Place, TaskContext } from '@modbuild/contract'
import { DEFAULT_GAME, profileOf } from './profile.ts'

// A source may write `tlk:lantern_name` or `spells.2da:ember` in place of a number. The number comes from the lock
// file alone, so that a file which uses a name is not rebuilt when the table that defines it changes; whether a
// table of this target does define the name is left to the linker.

/** This part of the lock file holds the strings. All talk tables share it, so that translations agree. */
export const STRING_SPACE = 'tlk'

/** The name of a row or a string has this form. It must be able to end the name of a script's constant. */
export const NAME = /^[A-Za-z_]\w{0,99}$/
export const NAME_HINT = 'A name has letters, digits and "_", and starts with no digit.'

const REFERENCE = /^(tlk|[\w-]+\.(?:2da|gda)):(\S+)$/i
const CUSTOM_STRINGS = 0x01000000

/** Both parts are in lower case. */
export interface NameReference {
  /** This is `tlk`, or a table's name with its extension. */
  readonly space: string
  readonly name: string
}

export type NameResolver = (reference: NameReference, place: Place) => number

/** A task that gives numbers to names has this as its value. */
export interface NamedNumbers {
  readonly space: string
  /** Each number is the one that a reference stands for. */
  readonly names: readonly (Place & { readonly name: string; readonly number: number })[]
}

export function parseReference(text: string): NameReference | undefined {
  const parts = REFERENCE.exec(text)
  return parts ? { space: parts[1].toLowerCase(), name: parts[2].toLowerCase() } : undefined
}

/** Two labels of rows are the same if they have the same key. */
export function labelKey(label: string): string {
  return label.normalize('NFC').toLowerCase()
}

/** Gives the kind of fact under which the linker knows the names of a space. */
export function kindOfName(space: string): string {
  return space === STRING_SPACE ? 'string' : `row of ${space}`
}

/** Gives what the game adds to an entry's id in a mod's talk table. Only Neverwinter Nights has a second table. */
export function stringBase(game: string = DEFAULT_GAME): number {
  return profileOf({ game }).features.customTalkTable ? CUSTOM_STRINGS : 0
}

/** Looks names up for one run of a task. */
export class NameLookup {
  /** This turns false when a name has no number. The task must then emit nothing, and the linker will say why. */
  isComplete = true
  readonly #context: TaskContext

  constructor(context: TaskContext) {
    this.#context = context
  }

  readonly resolve: NameResolver = ({ space, name }: NameReference, place: Place): number => {
    const context = this.#context
    context.refer({ kind: kindOfName(space), name, severity: 'error', ...place })
    const number = context.numbered(space).get(name)
    if (number !== undefined) return space === STRING_SPACE ? number + stringBase(context.setting('game')) : number
    this.isComplete = false
    return 0
  }
}

export const NEEDS_PROJECT = 'Names get their numbers from modbuild.lock.yaml, so build this file in a project.'
