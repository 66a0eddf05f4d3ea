import type { LocateRequest, MentionPlace, Scanner, SourceFile } from '@modbuild/contract'
import { GFF_TYPES, NONE, RawFile, readBinary, UNUSUAL } from '@modbuild/gff'
import { CUSTOM_STRINGS, type Kind, STRREF } from '../kinds.ts'
import { type FieldRule, isRow, type Shape, shapeOf } from './shapes.ts'
import { walkTree } from './walk-tree.ts'

const [INT, STRING, RESREF, LOCSTRING, STRUCT, LIST] = (
  ['int', 'cexostring', 'resref', 'cexolocstring', 'struct', 'list'] as const
).map((type) => GFF_TYPES.indexOf(type))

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

const SLOTS = 4096
const recent: string[] = new Array(SLOTS).fill('')

/** Gives the name in lower case. A mod repeats a few names a million times, so recent ones are not decoded again. */
function nameAt(bytes: Buffer, start: number, size: number): string {
  let hash = 0
  for (let at = 0; at < size; at++) hash = (Math.imul(hash, 31) + bytes[start + at]) | 0
  const slot = (hash ^ (hash >>> 12)) & (SLOTS - 1)
  const known = recent[slot]
  let same = 0
  if (known.length === size) while (same < size && known.charCodeAt(same) === bytes[start + same]) same++
  if (same < size) recent[slot] = bytes.toString('latin1', start, start + size).toLowerCase()
  return recent[slot]
}

/** Walks the binary where it lies, and knows a field by the index of its label. */
class BinaryWalker {
  readonly found = new Found()
  readonly #file: RawFile
  /** The rules are kept by shape, and then by label. `null` marks a label that has no rule. */
  readonly #rules: (FieldRule | null | undefined)[][] = []

  constructor(file: RawFile) {
    this.#file = file
  }

  struct(struct: number, shape: Shape, depth: number): void {
    const file = this.#file
    const { view } = file
    this.#rules[shape.id] ??= new Array(file.labels.length).fill(undefined)
    const rules = this.#rules[shape.id]
    const count = file.enter(struct, depth)
    for (let position = 0; position < count; position++) {
      const field = file.fieldOf(struct, position, count)
      const type = view.getInt32(field, true)
      if (type === LOCSTRING) {
        const at = file.dataOf(field, 12)
        const strref = view.getUint32(at + 4, true)
        if (strref !== NONE && view.getInt32(at + 8, true) === 0) this.found.add(STRREF, strref)
        continue
      }
      const label = file.labelOf(field)
      if (rules[label] === undefined) rules[label] = shape.rules.get(file.labels[label]) ?? null
      const rule = rules[label]
      if (rule) this.#field(field, type, rule, depth)
    }
  }

  #field(field: number, type: number, { inner, kind, isRow: namesRow }: FieldRule, depth: number): void {
    const file = this.#file
    if (inner) {
      if (type === STRUCT) this.struct(file.structAt(field + 8), inner, depth + 1)
      if (type !== LIST) return
      const list = file.listOf(field)
      const count = file.view.getInt32(list, true)
      for (let index = 1; index <= count; index++) this.struct(file.structAt(list + index * 4), inner, depth + 1)
    } else if (namesRow) {
      const row = type >= 0 && type <= INT ? file.integerOf(field, type) : -1
      if (isRow(row, type)) this.found.add(kind, row)
    } else if (type === RESREF || type === STRING) {
      const width = type === RESREF ? 1 : 4
      const size = file.stringSize(file.dataOf(field, width), width)
      const start = file.stringStart
      if (size > 0) this.found.add(kind, nameAt(file.bytes, start, size))
    }
  }
}

/** The slow way to the same answer as {@link scan}. */
export function scanTree(bytes: Uint8Array, shape: Shape): NamesByKind {
  const found = new Found()
  walkTree(readBinary(bytes).root, shape, (kind: Kind, name: string | number): void => found.add(kind, name))
  return found.finish()
}

/** All that a binary GFF names. */
export function scan(bytes: Uint8Array, resource: string): NamesByKind {
  const shape = shapeOf(resource) as Shape
  try {
    const file = new RawFile(bytes)
    const walker = new BinaryWalker(file)
    walker.struct(file.root, shape, 0)
    return walker.found.finish()
  } catch (error) {
    if (error !== UNUSUAL) throw error
    return scanTree(bytes, shape)
  }
}

export const gffScanner: Scanner = {
  accepts: (resource: string): boolean => shapeOf(resource) !== undefined,
  scan,
  locate: async (source: SourceFile, request: LocateRequest): Promise<MentionPlace[][]> =>
    (await import('./locate.ts')).locateInGff(source, request),
}
