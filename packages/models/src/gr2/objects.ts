// A Granny file describes its own types, so fields are found by name, wherever an exporter has put them.

import { InputError } from '@modbuild/contract'
import { type Address, badData, type Container } from './container.ts'

const KIND = { end: 0, inline: 1, array: 3, references: 4, text: 8, float: 10, integer: 19 } as const
/** This is the size of a field of each kind. An inline field has the size of its type. */
const SIZES = [0, 0, 4, 8, 8, 8, 8, 12, 4, 68, 4, 1, 1, 1, 1, 2, 2, 2, 2, 4, 4, 2, 4]
const FIELD_SIZE = 32
const MAX_DEPTH = 32
const MAX_TEXT = 1024
/** Many pointers can lead to one long list, so a file's size does not limit the work. Real files take under 2,000 steps. */
const MAX_STEPS = 200_000

interface Field {
  readonly kind: number
  readonly offset: number
  /** This is the type of what the field holds or points to. */
  readonly type: Address | undefined
}

interface Type {
  readonly size: number
  readonly fields: ReadonlyMap<string, Field>
}

/** This is one object of the file. */
export interface Item {
  readonly type: Type
  readonly at: Address
}

function moved({ section, offset }: Address, by: number): Address {
  return { section, offset: offset + by }
}

/** Reads the fields of a file's objects. A missing pointer gives an empty text or list. */
export class Objects {
  readonly root: Item
  readonly #file: Container
  readonly #types = new Map<string, Type>()
  #steps = 0

  constructor(file: Container) {
    this.#file = file
    this.root = { type: this.#typeAt(file.root.type), at: file.root.object }
  }

  text(item: Item, name: string): string {
    return this.#textAt(this.#placeOf(item, name, KIND.text))
  }

  integer(item: Item, name: string): number {
    return this.#file.at(this.#placeOf(item, name, KIND.integer), 4).i32(name)
  }

  floats(item: Item, name: string, count: number): number[] {
    const data = this.#file.at(this.#placeOf(item, name, KIND.float), count * 4)
    return Array.from({ length: count }, () => data.f32(name))
  }

  /** Takes a list of objects and a list of pointers to them alike. A type without the field has none. */
  list(item: Item, name: string): Item[] {
    const field = item.type.fields.get(name)
    if (!field) return []
    const isDirect = field.kind === KIND.array
    const place = this.#placeOf(item, name, isDirect ? KIND.array : KIND.references)
    const count = this.#file.at(place, 4).u32('a count')
    if (count === 0) return []
    const first = this.#file.follow(moved(place, 4))
    if (!first || !field.type) throw badData(`The list "${name}" has ${count} items, and points to none`)
    const type = this.#typeAt(field.type)
    const stride = isDirect ? type.size : 4
    this.#file.at(first, count * stride)
    this.#spend(count)
    const places = Array.from({ length: count }, (_, index) => moved(first, index * stride))
    return places.flatMap((place) => (isDirect ? place : (this.#file.follow(place) ?? []))).map((at) => ({ type, at }))
  }

  #placeOf({ type, at }: Item, name: string, kind: number): Address {
    const field = type.fields.get(name)
    if (field?.kind !== kind) throw badData(`An object has no field "${name}" of the usual type`)
    return moved(at, field.offset)
  }

  #textAt(pointer: Address): string {
    const at = this.#file.follow(pointer)
    if (!at) return ''
    const data = this.#file.at(at, 1)
    const bytes = data.bytes(Math.min(data.remaining, MAX_TEXT), 'a name')
    const end = bytes.indexOf(0)
    if (end < 0) throw badData('A name has no end')
    this.#spend(end >> 5)
    return bytes.toString('latin1', 0, end)
  }

  #typeAt(start: Address, depth: number = 0): Type {
    const key = `${start.section} ${start.offset}`
    const known = this.#types.get(key)
    if (known) return known
    if (depth > MAX_DEPTH) throw badData('A type contains itself')
    const fields = new Map<string, Field>()
    let size = 0
    for (let at = start; ; at = moved(at, FIELD_SIZE)) {
      this.#spend(1)
      const kind = this.#file.at(at, 4).u32('a type')
      if (kind === KIND.end) break
      if (kind >= SIZES.length) throw badData(`A field is of the unknown kind ${kind}`)
      const width = this.#file.at(moved(at, 12), 4).u32('a type')
      const type = this.#file.follow(moved(at, 8))
      fields.set(this.#textAt(moved(at, 4)), { kind, offset: size, type })
      size += Math.max(1, width) * (kind === KIND.inline && type ? this.#typeAt(type, depth + 1).size : SIZES[kind])
      if (size > 2 ** 32) throw badData('A type is larger than any file')
    }
    this.#types.set(key, { size, fields })
    return { size, fields }
  }

  #spend(steps: number): void {
    this.#steps += steps
    if (this.#steps > MAX_STEPS)
      throw new InputError('gr2/too-large', `The file has over ${MAX_STEPS} objects and fields`)
  }
}
