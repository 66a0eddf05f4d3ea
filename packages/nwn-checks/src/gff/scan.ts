import type { LocateRequest, MentionPlace, Scanner, SourceFile } from '@modbuild/contract'
import { readBinary, type WasmInstance, WasmProgram } from '@modbuild/gff'
import { CODE } from '../generated/assembly.ts'
import { CUSTOM_STRINGS, type Kind, keepsCase, STRREF } from '../kinds.ts'
import { type FieldRule, kindOfPair, NO_NUMBER, type Pair, SHAPES, type Shape, shapeOf } from './shapes.ts'
import { walkTree } from './walk-tree.ts'

type NamesByKind = ReadonlyMap<Kind, ReadonlySet<string | number>>

/** Holds each name once. Among the game's own strings it keeps only the highest, which tells if any is past the end. */
class Found {
  readonly #byKind = new Map<Kind, Set<string | number>>()
  #highest = -1

  add(kind: Kind, name: string | number): void {
    if (kind === STRREF && (name as number) < CUSTOM_STRINGS) {
      this.#highest = Math.max(this.#highest, name as number)
      return
    }
    const names = this.#byKind.get(kind)
    if (names) names.add(name)
    else this.#byKind.set(kind, new Set([name]))
  }

  addPair(pair: Pair, name: string, number: number): void {
    const kind = kindOfPair(pair, number)
    if (kind !== undefined) this.add(kind, name)
    if (pair.part !== undefined && number !== NO_NUMBER) this.add(pair.part, `${name}:${number}`)
  }

  finish(): NamesByKind {
    if (this.#highest >= 0) this.#byKind.set(STRREF, (this.#byKind.get(STRREF) ?? new Set()).add(this.#highest))
    return this.#byKind
  }
}

interface Address {
  readonly value: number
}

/** The folder `assembly` describes these. */
interface Exports {
  readonly mentions: Address
  readonly mentionsEnd: Address
  readonly texts: Address
  readonly textsEnd: Address
  addLabel(at: number, length: number): number
  addRule(shape: number, label: number, way: number, value: number): void
  addPairRule(kind: number, number: number, unless: number, isPlaced: boolean): void
  scan(size: number, shape: number): void
}

const [HOLDS_STRUCTS, NAMES_ROW, NAMES_RESOURCE, NAMES_PAIR, NEEDS_TREE] = [1, 2, 3, 4, 5]
/** The walker knows a kind by its index here. */
const kinds: { readonly kind: Kind; readonly keepsCase?: boolean; readonly pair?: Pair }[] = [{ kind: STRREF }]

const walker = new WasmProgram<Exports>(CODE, {}, ({ exports, memory, start }: WasmInstance<Exports>): void => {
  const numberOf = (label: string): number =>
    exports.addLabel(start, memory.write(label, start, label.length, 'latin1'))
  for (const { id, rules } of SHAPES) {
    rules.forEach(({ inner, kind, isRow, pair }: FieldRule, label: string): void => {
      let index = kinds.findIndex((known) => known.kind === kind)
      if (index < 0) index = kinds.push({ kind, keepsCase: !!pair || keepsCase(kind), pair }) - 1
      const way = pair
        ? pair.list
          ? NEEDS_TREE
          : NAMES_PAIR
        : inner
          ? HOLDS_STRUCTS
          : isRow
            ? NAMES_ROW
            : NAMES_RESOURCE
      exports.addRule(id, numberOf(label), way, inner?.id ?? index)
      if (pair)
        exports.addPairRule(index, numberOf(pair.number), pair.unless ? numberOf(pair.unless) : 0, !!pair.isPlaced)
    })
  }
})

/** Walks the binary where it lies. It gives nothing for a file that is damaged or odd. */
export function scanInPlace(bytes: Uint8Array, shape: Shape): NamesByKind | undefined {
  return walker.run(bytes, ({ exports, memory }: WasmInstance<Exports>): NamesByKind => {
    exports.scan(bytes.length, shape.id)
    const texts = memory.toString('latin1', exports.texts.value, exports.textsEnd.value)
    const lowerTexts = texts.toLowerCase()
    const view = new DataView(memory.buffer)
    const found = new Found()
    let textAt = 0
    for (let at = exports.mentions.value, end = exports.mentionsEnd.value; at < end; at += 12) {
      const size = view.getUint32(at + 4, true)
      const number = view.getUint32(at + 8, true)
      const { kind, keepsCase, pair } = kinds[view.getUint32(at, true)]
      const name = size === 0 ? number : (keepsCase ? texts : lowerTexts).slice(textAt, textAt + size)
      if (pair) found.addPair(pair, name as string, number)
      else found.add(kind, name)
      textAt += size
    }
    return found.finish()
  })
}

/** The slow way to the same answer as {@link scanInPlace}. */
export function scanTree(bytes: Uint8Array, shape: Shape): NamesByKind {
  const found = new Found()
  walkTree(readBinary(bytes).root, shape, (kind: Kind, name: string | number): void => found.add(kind, name))
  return found.finish()
}

/** All that a binary GFF names. */
export function scan(bytes: Uint8Array, resource: string): NamesByKind {
  const shape = shapeOf(resource) as Shape
  return scanInPlace(bytes, shape) ?? scanTree(bytes, shape)
}

export const gffScanner: Scanner = {
  accepts: (resource: string): boolean => shapeOf(resource) !== undefined,
  scan,
  locate: async (source: SourceFile, request: LocateRequest): Promise<MentionPlace[][]> =>
    (await import('./locate.ts')).locateInGff(source, request),
}
