/** A name is an identifier or keyword. Each spelling has one object, so names compare by identity and index arrays. */
export interface Name {
  readonly id: number
  readonly text: string
  /** The token's kind is `name`, or the keyword. It is the very string of the literal, so it compares in one step. */
  readonly kind: string
  readonly hash: number
}

// biome-ignore format: a table
export const KEYWORDS: readonly string[] = [
  'action', 'break', 'case', 'const', 'continue', 'default', 'do', 'else', 'float', 'for',
  'if', 'int', 'object', 'return', 'string', 'struct', 'switch', 'vector', 'void', 'while',
]

const KINDS: ReadonlyMap<string, string> = new Map(KEYWORDS.map((keyword) => [keyword, keyword]))

let slots: (Name | undefined)[] = new Array(1 << 15).fill(undefined)
let count = 0

export function nameCount(): number {
  return count
}

/** Lengthens an array that names index. It must have no holes, or V8 would turn it into a slow dictionary. */
export function extend(array: unknown[], length: number): void {
  while (array.length < length) array.push(undefined)
}

export function hashStep(hash: number, byte: number): number {
  return Math.imul(hash ^ byte, 0x01000193)
}

/** `hash` is {@link hashStep} over the bytes, from 0. The lexer has it anyway. A known name needs no new string. */
export function internBytes(bytes: Buffer, start: number, end: number, hash: number): Name {
  const small = hash >>> 2
  const mask = slots.length - 1
  let index = small & mask
  for (let name = slots[index]; name !== undefined; name = slots[index]) {
    if (name.hash === small && spells(name.text, bytes, start, end)) return name
    index = (index + 1) & mask
  }
  const text = bytes.toString('latin1', start, end)
  const name: Name = { id: count++, text, kind: KINDS.get(text) ?? 'name', hash: small }
  slots[index] = name
  if (count * 2 > slots.length) grow()
  return name
}

export function intern(text: string): Name {
  const bytes = Buffer.from(text, 'latin1')
  return internBytes(bytes, 0, bytes.length, bytes.reduce(hashStep, 0))
}

function spells(text: string, bytes: Buffer, start: number, end: number): boolean {
  if (text.length !== end - start) return false
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) !== bytes[start + i]) return false
  return true
}

function grow(): void {
  const old = slots
  slots = new Array(old.length * 2).fill(undefined)
  const mask = slots.length - 1
  for (const name of old) {
    if (!name) continue
    let index = name.hash & mask
    while (slots[index]) index = (index + 1) & mask
    slots[index] = name
  }
}
