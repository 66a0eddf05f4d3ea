import { once } from '@modbuild/contract'
import { maskLooseJson } from '@modbuild/io'
import { findNodeAtLocation, type Node, type ParseError, parseTree } from 'jsonc-parser'
import { compareKeys } from '../json/writer.ts'
import type { Piece, Syntax } from './syntax.ts'

/** As we print it: the indentation, the texts and the strref of a localised string that has one. */
const WITH_STRREF = /^( *)"type": "cexolocstring",\n\1"value": \{((?:\n\1 [^\n]*?)*?),?\n\1 {2}"id": ([^\n]*)\n\1\}/gm
const OUTER_STRREF = /"id"\s*:\s*[^\s,]+\s*,\s*"type"\s*:\s*"cexolocstring"/

export const jsonSyntax: Syntax = {
  separator: ',',
  order: compareKeys,
  comment: String.raw`//[^\r\n]*|/\*[^]*?\*/`,
  verbatim: String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`,
  parse(text: string): Piece {
    const errors: ParseError[] = []
    const options = { allowTrailingComma: true }
    let root = parseTree(text, errors, options) as Node
    if (errors.length > 0) root = parseTree(maskLooseJson(text).text, [], options) as Node
    return pieceOf(text, root.offset, undefined, root)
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
function pieceOf(text: string, start: number, key: string | undefined, node: Node): Piece {
  const end = node.offset + node.length
  const type = node.type === 'object' ? findNodeAtLocation(node, ['type']) : undefined
  const parts = once((): Piece[] => partsOf(text, node))
  return {
    text,
    start,
    end,
    key,
    shape: node.children ? `${node.type} ${type?.value}` : '',
    standsAlone: type !== undefined,
    values: node.children ? {} : { value: { start: node.offset, end } },
    get parts(): Piece[] {
      return parts()
    },
  }
}

function partsOf(text: string, { children = [] }: Node): Piece[] {
  const parts = children.map((child: Node): Piece => {
    const [name, value] = child.type === 'property' ? (child.children as Node[]) : [undefined, child]
    return pieceOf(text, child.offset, name?.value, value)
  })
  // Of two equal keys only the later counts.
  const last = new Map(parts.map((part: Piece): [string | undefined, Piece] => [part.key, part]))
  for (const part of parts) if (part.key !== undefined && last.get(part.key) !== part) part.key = '\0'
  return parts
}
