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

/** A name's hash starts at 0. For each byte, it is combined with that byte by `^`, and multiplied by this. */
export const HASH_FACTOR = 0x01000193

/** The lexer has the `hash` of the bytes anyway. A known name needs no new string. */
export function internBytes(bytes: Buffer, start: number, end: number, hash: number): Name {
  const small = hash >>> 2
  const mask = slots.length - 1
  let index = small & mask
  for (let name = slots[index]; name !== undefined; name = slots[index]) {
    if (name.hash === small && name.text.length === end - start) {
      const { text } = name
      let at = start
      while (at < end && text.charCodeAt(at - start) === bytes[at]) at++
      if (at === end) return name
    }
    index = (index + 1) & mask
  }
  return add(bytes.toString('latin1', start, end), small, index)
}

function add(text: string, hash: number, index: number): Name {
  const name: Name = { id: count++, text, kind: KINDS.get(text) ?? 'name', hash }
  slots[index] = name
  if (count * 2 > slots.length) grow()
  return name
}

export function intern(text: string): Name {
  const bytes = Buffer.from(text, 'latin1')
  const hash = bytes.reduce((before, byte) => Math.imul(before ^ byte, HASH_FACTOR), 0)
  return internBytes(bytes, 0, bytes.length, hash)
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
