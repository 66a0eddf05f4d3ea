import type { Gff, GffField, GffStruct } from '@modbuild/gff'

// nwn_nwsync_write rewrites module.ifo, and its fields come out in the order of a hash table's slots. That order means
// nothing to the game. We give the same one only so that the manifest has the same hash, which servers are configured
// with and clients remember. It was learnt from the output of version 2.1.1 as built with Nim 2.2.

const FIRST_SIZE = 64
const [K0, K2] = [0xc3a5c85c97cb3127n, 0x9ae16a3b2f90404fn]

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value)
const rotate = (value: bigint, bits: bigint): bigint => wrap((value >> bits) | (value << (64n - bits)))
const mix = (value: bigint): bigint => wrap(value) ^ (wrap(value) >> 47n)

/** FarmHash, of up to 16 bytes. */
function labelHash(label: string): bigint {
  const bytes = Buffer.from(label, 'latin1')
  const { length } = bytes
  const [size, factor] = [BigInt(length), K2 + BigInt(length * 2)]
  const join = (u: bigint, v: bigint): bigint => wrap(mix((v ^ mix((u ^ v) * factor)) * factor) * factor)
  if (length >= 8) {
    const [a, b] = [wrap(bytes.readBigUInt64LE(0) + K2), bytes.readBigUInt64LE(length - 8)]
    return join(rotate(b, 37n) * factor + a, (rotate(a, 25n) + b) * factor)
  }
  if (length >= 4) return join(size + (BigInt(bytes.readUInt32LE(0)) << 3n), BigInt(bytes.readUInt32LE(length - 4)))
  if (length === 0) return K2
  const [y, z] = [bytes[0] + (bytes[length >> 1] << 8), length + (bytes[length - 1] << 2)]
  return wrap(mix((BigInt(y) * K2) ^ (BigInt(z) * K0)) * K2)
}

/** Wang Yi's hash of a whole number. */
function numberHash(value: number): bigint {
  const fold = (a: bigint, b: bigint): bigint => ((a * b) >> 64n) ^ wrap(a * b)
  return fold(fold(0xa0761d6478bd642fn, BigInt(value) ^ 0xe7037ed1a0b428dbn), 0xeb44accab455d165n ^ 8n)
}

/** Open addressing: a taken slot passes an item on to the next, and the table doubles when it is two thirds full. */
class Slots<Item> {
  readonly #hashOf: (item: Item) => bigint
  #slots: (Item | undefined)[] = Array(FIRST_SIZE).fill(undefined)
  #count = 0

  constructor(items: readonly Item[], hashOf: (item: Item) => bigint) {
    this.#hashOf = hashOf
    for (const item of items) this.add(item)
  }

  get items(): Item[] {
    return this.#slots.filter((item) => item !== undefined)
  }

  add(item: Item): void {
    if (Math.floor(this.#count++ * 1.5) > this.#slots.length) {
      const { items } = this
      this.#slots = Array(this.#slots.length * 2).fill(undefined)
      for (const known of items) this.#place(known)
    }
    this.#place(item)
  }

  /** The items after the removed one may have been passed on because of it, so they are placed again. */
  remove(item: Item): void {
    const slots = this.#slots
    this.#count--
    for (let at = slots.indexOf(item); slots[at] !== undefined; at = (at + 1) % slots.length) {
      const moved = slots[at] as Item
      slots[at] = undefined
      if (moved !== item) this.#place(moved)
    }
  }

  #place(item: Item): void {
    let at = Number(this.#hashOf(item) % BigInt(this.#slots.length))
    while (this.#slots[at] !== undefined) at = (at + 1) % this.#slots.length
    this.#slots[at] = item
  }
}

function slotsOf({ fields }: GffStruct): Slots<GffField> {
  return new Slots(fields.map(reordered), ({ label }: GffField): bigint => labelHash(label))
}

function reordered(field: GffField): GffField {
  const ofStruct = (struct: GffStruct): GffStruct => ({ id: struct.id, fields: slotsOf(struct).items })
  if (field.type === 'struct') return { ...field, value: ofStruct(field.value) }
  if (field.type === 'list') return { ...field, value: field.value.map(ofStruct) }
  if (field.type !== 'cexolocstring') return field
  const texts = new Slots(field.value.texts, ({ language }) => numberHash(language)).items
  return { ...field, value: { ...field.value, texts } }
}

/** A copy in that order, without the root's field labelled `removed`, and with `set` in it. */
export function inReferenceOrder(gff: Gff, removed: string, set: GffField): Gff {
  const slots = slotsOf(gff.root)
  for (const field of slots.items) if (field.label === removed) slots.remove(field)
  if (!slots.items.some(({ label }) => label === set.label)) slots.add(set)
  const fields = slots.items.map((field) => (field.label === set.label ? set : field))
  return { ...gff, root: { id: gff.root.id, fields } }
}
