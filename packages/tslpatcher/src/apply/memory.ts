import { InputError } from '@modbuild/contract'
import type { Entry } from '../ini.ts'
import { tokenOf } from '../instructions/model.ts'

/** Holds the values that an install has given its tokens so far. */
export type Memory = Map<string, string>

export function valueIn(memory: Memory, { value, place }: Pick<Entry, 'value' | 'place'>): string {
  const token = tokenOf(value)
  const held = token === undefined ? value : memory.get(token)
  if (held !== undefined) return held
  throw new InputError('installer/undefined-token', `${token} has no value yet when it is used here`, place)
}
