import aliases from './aliases.json' with { type: 'json' }
import { GFF4_TYPES, type Gff4Type, type Gff4TypeName } from './model.ts'

const FIRST_CELL = 10005
const CELL_COUNT = 250

/** Gives the name that other modding tools show for a field's number. It knows the commonest kinds of file. */
export function aliasOf(label: number): string | undefined {
  if (label >= FIRST_CELL && label < FIRST_CELL + CELL_COUNT) return `G2DAColumn${label - FIRST_CELL + 1}`
  return (aliases as Record<string, string | undefined>)[label]
}

export function elementName({ type, list }: Gff4Type): string {
  const name = typeof type === 'number' ? 'struct' : type.startsWith('uint') ? `${type}_t` : type
  return list ? `${name}_list` : name
}

export interface ElementKind {
  readonly type: Gff4TypeName | 'struct'
  readonly list: boolean
}

/** Reads the type in an element's name. Case is ignored, and `_t` may be left out. */
export function parseElementName(name: string): ElementKind | undefined {
  const [, type, list] = /^(.*?)(?:_t)?(_list)?$/s.exec(name.toLowerCase()) as RegExpExecArray
  const isKnown = type === 'struct' || Object.hasOwn(GFF4_TYPES, type)
  return isKnown ? { type: type as ElementKind['type'], list: list !== undefined } : undefined
}
