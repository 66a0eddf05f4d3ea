import type { LocateRequest, MentionPlace, Scanner, SourceFile } from '@modbuild/contract'
import { readBinary, type WasmInstance, WasmProgram } from '@modbuild/gff'
import { CODE } from '../generated/assembly.ts'
import { CUSTOM_STRINGS, type Kind, STRREF } from '../kinds.ts'
import { type FieldRule, SHAPES, type Shape, shapeOf } from './shapes.ts'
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
  scan(size: number, shape: number): void
}

const [HOLDS_STRUCTS, NAMES_ROW, NAMES_RESOURCE] = [1, 2, 3]
/** The walker knows a kind by its index here. */
const kinds: Kind[] = [STRREF]

const walker = new WasmProgram<Exports>(CODE, {}, ({ exports, memory, start }: WasmInstance<Exports>): void => {
  for (const { id, rules } of SHAPES) {
    rules.forEach(({ inner, kind, isRow }: FieldRule, label: string): void => {
      if (!kinds.includes(kind)) kinds.push(kind)
      const way = inner ? HOLDS_STRUCTS : isRow ? NAMES_ROW : NAMES_RESOURCE
      const number = exports.addLabel(start, memory.write(label, start, label.length, 'latin1'))
      exports.addRule(id, number, way, inner?.id ?? kinds.indexOf(kind))
    })
  }
})

/** Walks the binary where it lies. It gives nothing for a file that is damaged or odd. */
export function scanInPlace(bytes: Uint8Array, shape: Shape): NamesByKind | undefined {
  return walker.run(bytes, ({ exports, memory }: WasmInstance<Exports>): NamesByKind => {
    exports.scan(bytes.length, shape.id)
    const texts = memory.toString('latin1', exports.texts.value, exports.textsEnd.value).toLowerCase()
    const view = new DataView(memory.buffer)
    const found = new Found()
    let textAt = 0
    for (let at = exports.mentions.value, end = exports.mentionsEnd.value; at < end; at += 12) {
      const size = view.getUint32(at + 4, true)
      const name = size === 0 ? view.getUint32(at + 8, true) : texts.slice(textAt, textAt + size)
      found.add(kinds[view.getUint32(at, true)], name)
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
