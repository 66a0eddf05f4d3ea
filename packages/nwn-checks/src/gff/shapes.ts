import data from '../../../../schemas/nwn/gff-references.json' with { type: 'json' }
import { isRowKind, type Kind } from '../kinds.ts'

/** A name whose kind depends on a number beside it. The schema of the rules explains the keys. */
export interface Pair {
  readonly number: string
  readonly unless?: string
  readonly isPlaced?: boolean
  readonly list?: string
  readonly kinds?: Readonly<Record<number, Kind>>
  readonly otherwise?: Kind
  readonly part?: Kind
}

export interface FieldRule {
  /** This is the shape of the struct or of the list's items, if the scan goes into the field. */
  readonly inner?: Shape
  readonly kind: Kind
  readonly isRow: boolean
  readonly pair?: Pair
}

export interface Shape {
  readonly id: number
  readonly rules: Map<string, FieldRule>
}

const structs: Readonly<Record<string, Readonly<Record<string, string>>>> = data.structs
const pairs: Readonly<Record<string, Pair>> = data.pairs
const shapes = new Map(Object.keys(structs).map((name, id): [string, Shape] => [name, { id, rules: new Map() }]))
const roots = new Map(Object.entries(data.files).map(([file, name]) => [file, shapes.get(name)]))
const meanings = new Map<string, Set<Kind>>()

for (const [name, { rules }] of shapes) {
  for (const [label, kind] of Object.entries(structs[name])) {
    const inner = kind[0] === '@' ? shapes.get(kind.slice(1)) : undefined
    const pair = kind[0] === '+' ? pairs[kind.slice(1)] : undefined
    rules.set(label, { inner, kind, isRow: isRowKind(kind), pair })
    // Whether a pair is of some kind takes its number to tell, so its label always has several meanings.
    const kinds = [kind, ...Object.values(pair?.kinds ?? {}), ...(pair?.otherwise ? [pair.otherwise] : [])]
    meanings.set(label, new Set([...(meanings.get(label) ?? []), ...kinds]))
  }
}

export const SHAPES: readonly Shape[] = [...shapes.values()]

export function shapeOf(resource: string): Shape | undefined {
  return roots.get(resource) ?? roots.get(resource.slice(resource.lastIndexOf('.') + 1))
}

/** The labels that can name something of a kind, and whether any of them means something else in another struct. */
export function labelsOf(kind: Kind): { labels: string[]; isAmbiguous: boolean } {
  const found = [...meanings].filter(([, kinds]) => kinds.has(kind))
  return { labels: found.map(([label]) => label), isAmbiguous: found.some(([, kinds]) => kinds.size > 1) }
}

/** For each type id up to `int`, this number stands for no row. So does any number below zero. */
const NO_ROW = [0xff, -1, 0xffff, -1, 0xffffffff, -1]

export function isRow(value: number, type: number): boolean {
  return value >= 0 && value !== NO_ROW[type]
}

/** Stands for a number that a pair lacks. */
export const NO_NUMBER = 0xffffffff

export function kindOfPair({ kinds, otherwise }: Pair, number: number): Kind | undefined {
  return kinds?.[number] ?? otherwise
}

/** The kinds that a label has in a shape, and in all the shapes inside it. */
export function kindsOfLabel(shape: Shape | undefined, label: string): Kind[] {
  const reached = new Set(shape ? [shape] : [])
  for (const { rules } of reached) for (const { inner } of rules.values()) if (inner) reached.add(inner)
  return [...reached].flatMap(({ rules }): Kind | Kind[] => {
    const { kind, pair } = rules.get(label) ?? {}
    return pair ? [...Object.values(pair.kinds ?? {}), ...(pair.otherwise ? [pair.otherwise] : [])] : (kind ?? [])
  })
}
