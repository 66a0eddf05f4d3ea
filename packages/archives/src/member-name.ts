import type { GameProfile } from '@modbuild/games'

const UNSAFE = /[^\x20-\x7e\xa0-\xff]|[/\\:*?"<>|]/g

/** The name in a fixed-width field. What follows its first NUL is often left-over memory. */
export function readResref(table: Buffer, offset: number, width: number): string {
  let end = offset
  while (end < offset + width && table[end] !== 0) end++
  return table.toString('latin1', offset, end)
}

/**
 * A member's name as a lower-case file name that is safe to join to a folder. A separator or the like is written as
 * `%2f`, not refused, since one odd name should not make a whole hak unreadable. An unknown type's id stands in for
 * its extension.
 */
export function memberName(resref: string, type: number, profile: GameProfile): string {
  return safeFileName(`${resref}.${profile.extensions.get(type) ?? type}`)
}

/** For a whole name. One made of dots alone would mean a folder. */
export function safeFileName(name: string): string {
  const spell = (character: string): string => `%${character.charCodeAt(0).toString(16).padStart(2, '0')}`
  return (/^[. ]*$/.test(name) ? name.replace(/./g, spell) || '%00' : name.replace(UNSAFE, spell)).toLowerCase()
}
