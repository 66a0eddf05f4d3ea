import { once, SourceText } from '@modbuild/contract'
import { type JsonMember, type JsonNode, parseJson } from '@modbuild/io'
import { compareKeys } from '../json/writer.ts'
import type { Piece, Syntax } from './syntax.ts'

/** Matches a localised string with a strref, as we print it. The groups are its indentation, texts and strref. */
const WITH_STRREF = /^( *)"type": "cexolocstring",\n\1"value": \{((?:\n\1 [^\n]*?)*?),?\n\1 {2}"id": ([^\n]*)\n\1\}/gm
const OUTER_STRREF = /"id"\s*:\s*[^\s,]+\s*,\s*"type"\s*:\s*"cexolocstring"/

export const jsonSyntax: Syntax = {
  separator: ',',
  order: compareKeys,
  comment: String.raw`//[^\r\n]*|/\*[^]*?\*/`,
  verbatim: String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`,
  parse(text: string): Piece {
    // The reader has already given the warnings about loose JSON.
    const root = parseJson(new SourceText(text), undefined, (): void => {})
    return pieceOf(text, root)
  },
  itemsOf: (list: Piece): readonly Piece[] =>
    list.parts.find(({ key }: Piece): boolean => key === 'value')?.parts ?? [],
  isStrict(text: string): boolean {
    try {
      return JSON.parse(text) !== undefined
    } catch {
      return false
    }
  },
  /** Older releases of nwn_gff keep a strref beside the value, and cannot read one that is inside it. */
  restyler(document: string): (printed: string) => string {
    const moveOut = (_: string, indent: string, texts: string, strref: string): string =>
      `${indent}"id": ${strref},\n${indent}"type": "cexolocstring",\n${indent}"value": {${texts && `${texts}\n${indent}`}}`
    const isOlder = OUTER_STRREF.test(document)
    return (printed: string): string => (isOlder ? printed.replace(WITH_STRREF, moveOut) : printed)
  },
}

/** Parts are made when first asked for, as an edit looks into few of the objects in an area. */
function pieceOf(text: string, node: JsonNode, start: number = node.offset, key?: string): Piece {
  const end = node.offset + node.length
  const isHolder = node.kind === 'object' || node.kind === 'array'
  const type = node.kind === 'object' ? node.members.find(({ key }) => key.value === 'type')?.value : undefined
  const parts = once((): Piece[] => partsOf(text, node))
  return {
    text,
    start,
    end,
    key,
    shape: isHolder ? `${node.kind} ${type?.kind === 'string' ? type.value : ''}` : '',
    standsAlone: type !== undefined,
    values: isHolder ? {} : { value: { start: node.offset, end } },
    get parts(): Piece[] {
      return parts()
    },
  }
}

function partsOf(text: string, node: JsonNode): Piece[] {
  if (node.kind === 'array') return node.items.map((item: JsonNode): Piece => pieceOf(text, item))
  if (node.kind !== 'object') return []
  // Of two equal keys only the later counts, so the earlier gets a key that matches nothing.
  const last = new Map(node.members.map(({ key, value }: JsonMember): [string, JsonNode] => [key.value, value]))
  return node.members.map(({ key, value }: JsonMember): Piece => {
    return pieceOf(text, value, key.offset, last.get(key.value) === value ? key.value : '\0')
  })
}
