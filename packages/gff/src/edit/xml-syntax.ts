import { compareKeys } from '../json/writer.ts'
import { ELEMENT_TYPES } from '../xml/elements.ts'
import type { Piece, Span, Syntax } from './syntax.ts'

const COMMENT = '<!--[^]*?-->'
const CDATA = String.raw`<!\[CDATA\[[^]*?\]\]>`
const MARKUP = new RegExp(
  String.raw`${COMMENT}|${CDATA}|<\?[^]*?\?>|<![^>]*>|<(/?)([^\s/>]+)((?:[^>"']|"[^"]*"|'[^']*')*)>`,
  'g',
)
const ATTRIBUTE = /([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/g
const HOLDERS: ReadonlySet<string> = new Set(['gff3', 'struct', 'list', 'cexolocstring', 'vector', 'orientation'])

export const xmlSyntax: Syntax = {
  separator: '',
  order: compareKeys,
  comment: COMMENT,
  verbatim: String.raw`${CDATA}|<\w[^<>]*(?<!/)>[^<]*</\w+>`,
  itemsOf: (list: Piece): readonly Piece[] => list.parts,
  parse(text: string): Piece {
    const open: { piece: Piece; content: number }[] = []
    for (const { 0: tag, 1: slash, 2: name, 3: attributes, index } of text.matchAll(MARKUP)) {
      if (name === undefined) continue
      if (slash) {
        const { piece, content } = open.pop() as (typeof open)[number]
        piece.end = index + tag.length
        if (!HOLDERS.has(piece.shape)) piece.values.text = { start: content, end: index }
        if (open.length === 0) return piece.parts[0]
        continue
      }
      const piece = pieceOf(text, index, name, attributes)
      open.at(-1)?.piece.parts.push(piece)
      if (!attributes.endsWith('/')) open.push({ piece, content: piece.end })
    }
    throw new Error('The XML has no end')
  },
}

function pieceOf(text: string, start: number, name: string, attributes: string): Piece {
  const offset = start + 1 + name.length
  const spans = new Map<string, Span>()
  for (const { 0: whole, 1: key, 2: quoted, index } of attributes.matchAll(ATTRIBUTE)) {
    const end = offset + index + whole.length - 1
    spans.set(key.toLowerCase(), { start: end - quoted.length + 2, end })
  }
  const key = spans.get('label') ?? spans.get('language')
  const lower = name.toLowerCase()
  return {
    text,
    start,
    end: offset + attributes.length + 1,
    key: key && text.slice(key.start, key.end),
    shape: (ELEMENT_TYPES.get(lower) ?? lower) + (spans.has('base64') ? ' base64' : ''),
    standsAlone: true,
    values: { id: spans.get('id'), strref: spans.get('strref') },
    parts: [],
  }
}
