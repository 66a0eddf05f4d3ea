import type { NameSlot, Settings } from '@modbuild/contract'
import { parseGffName, patchedResource } from '@modbuild/gff'
import { parseTableName } from '@modbuild/twoda'
import { STRREF } from '../kinds.ts'
import { slotInGff, slotInPatch } from './gff-slots.ts'
import { slotInTable } from './table-slots.ts'

/** A source, as its editor has it. */
export interface Draft {
  readonly path: string
  /** Only ASCII is left in it, so that each reader counts its columns as the editor does. */
  readonly text: string
  readonly settings: Settings
}

const MOST_LOOKED_AT = 200
/**
 * A reader needs a value where the word is, and perhaps the end of its quotes. A key needs a value after it. A digit is
 * both a number and a name.
 */
const MENDS = ['1', '1"', '1",', '1: 1']

/** Says what kind of name a GFF source or a table has at an offset. With `isTyping` the value may be empty or half typed. */
export async function slotAt(
  path: string,
  text: string,
  offset: number,
  { settings, isTyping }: { readonly settings: Settings; readonly isTyping: boolean },
): Promise<NameSlot | undefined> {
  const find = parseTableName(path)
    ? slotInTable
    : patchedResource(path)
      ? slotInPatch
      : parseGffName(path) && slotInGff
  if (!find) return undefined
  const start = offset - (/[\w.:*-]*$/.exec(text.slice(Math.max(0, offset - MOST_LOOKED_AT), offset))?.[0].length ?? 0)
  const end = offset + (/^[\w.:*-]*/.exec(text.slice(offset, offset + MOST_LOOKED_AT))?.[0].length ?? 0)
  const [, space, name] = /^(tlk|[\w-]+\.(?:2da|gda)):(\w*)$/i.exec(text.slice(start, end)) ?? []
  if (space) {
    const kind = /^tlk$/i.test(space) ? STRREF : space.toLowerCase()
    return { kind, name: `${space}:${name}`.toLowerCase(), start, end }
  }
  const ascii = text.replace(/[^\0-\x7f]/g, '?')
  const asWritten = await find({ path, text: ascii, settings }, offset)
  if (asWritten) return named(asWritten, text)
  for (const mend of isTyping ? MENDS : []) {
    const slot = await find({ path, text: ascii.slice(0, start) + mend + ascii.slice(end), settings }, start)
    if (slot) return named({ ...slot, start, end }, text)
  }
  return undefined
}

/** A finder gives a name only if that is not what is written. */
export type FoundSlot = Omit<NameSlot, 'name'> & { readonly name?: string }

function named(slot: FoundSlot, text: string): NameSlot {
  const { prefix = '', suffix = '', start, end } = slot
  return { ...slot, name: slot.name ?? prefix + text.slice(start, end) + suffix }
}
