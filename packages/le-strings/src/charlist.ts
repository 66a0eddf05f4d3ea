import { SourceText } from '@modbuild/contract'
import { decodeText } from '@modbuild/io'

const FIRST_SLOT = 0x100
/** A stored unit that stands for no known character is shown as this plus the unit, in a private-use plane. */
const RAW_BASE = 0xf0000
/** Some editors save an accent apart from its letter, and the fonts have only whole letters. */
const ACCENTED = /.?[\u0300-\u036f\u3099\u309a]+/gu
const SLOT_LANGUAGES: ReadonlySet<string> = new Set(['ch', 'cz', 'jp', 'pl', 'ru', 'sk'])

/** Maps between characters and the 16-bit units that a string table stores for them. */
export interface Charset {
  /** Gives the unit that is stored for a code point, if there is one. */
  unitOf(point: number): number | undefined
  pointOf(unit: number): number
}

/** Encoding the result gives back the same units, whatever they are. */
export function decodeUnits(units: string, charset: Charset): string {
  let text = ''
  for (let index = 0; index < units.length; index++) {
    const unit = units.charCodeAt(index)
    const point = charset.pointOf(unit)
    const character = String.fromCodePoint(point)
    const comesBack = encodePoint(point, charset) === unit && (point < 0x300 || character.search(ACCENTED) < 0)
    text += comesBack ? character : String.fromCodePoint(RAW_BASE + unit)
  }
  return text
}

/** The characters that the game could not show are left out, and listed. */
export function encodeText(text: string, charset: Charset): { readonly units: string; readonly unknown: string[] } {
  let units = ''
  const unknown = new Set<string>()
  for (const character of text.replace(ACCENTED, (letter: string): string => letter.normalize())) {
    const unit = encodePoint(character.codePointAt(0) as number, charset)
    if (unit === undefined) unknown.add(character)
    else units += String.fromCharCode(unit)
  }
  return { units, unknown: [...unknown] }
}

function encodePoint(point: number, { unitOf }: Charset): number | undefined {
  if (point > RAW_BASE && point <= RAW_BASE + 0xffff) return point - RAW_BASE
  if (point === 0 || (point >= 0xd800 && point <= 0xdfff)) return undefined
  // Line breaks and tabs are in no list.
  return point < 0x20 ? point : unitOf(point)
}

/** Says whether nothing above U+00FF can be written without the language's charlist. */
export function needsCharlist(language: string | undefined): boolean {
  return SLOT_LANGUAGES.has(language ?? '')
}

export function withoutCharlist(language: string | undefined): Charset {
  const limit = needsCharlist(language) ? FIRST_SLOT : 0x10000
  return { unitOf: (point) => (point < limit ? point : undefined), pointOf: (unit) => unit }
}

/** A listed character below U+0100 is stored as itself, and the k-th of the others as font slot 0x100 + k. */
export function readCharlist(bytes: Uint8Array): Charset {
  const source = new SourceText(decodeText(bytes, { keepStrayBytes: true }))
  const units = new Map<number, number>()
  const slots: number[] = []
  let stated: number | undefined
  let listed = 0
  for (const { 0: written, index } of source.text.matchAll(/[^\r\n]+/g)) {
    const line = written.trim()
    if (line === '' || line.startsWith('//')) continue
    const [, isCount, digits] = /^(count\s*=\s*)?(\d{1,5})$/i.exec(line) ?? []
    if (!digits) throw source.error('strings/bad-charlist', 'Expected the number of a character', index)
    const point = Number(digits)
    if (isCount) {
      stated = point
      continue
    }
    listed++
    if (!units.has(point)) units.set(point, point < FIRST_SLOT ? point : FIRST_SLOT + slots.length)
    if (point >= FIRST_SLOT) slots.push(point)
  }
  if (listed === 0 || listed < (stated ?? 0)) {
    throw source.error('strings/bad-charlist', `The charlist ends after ${listed} characters`, source.text.length)
  }
  return { unitOf: (point) => units.get(point), pointOf: (unit) => slots[unit - FIRST_SLOT] ?? unit }
}
