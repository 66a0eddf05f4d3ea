import { SourceText } from '@modbuild/contract'
import { parseXml, type XmlElement } from '@modbuild/io'
import { compareKeys } from '../json/writer.ts'
import { ELEMENT_TYPES } from '../text/spellings.ts'
import type { Piece, Span, Syntax } from './syntax.ts'

const CDATA = String.raw`<!\[CDATA\[[^]*?\]\]>`
const HOLDERS: ReadonlySet<string> = new Set(['struct', 'list', 'cexolocstring', 'vector', 'orientation'])

export const xmlSyntax: Syntax = {
  separator: '',
  order: compareKeys,
  comment: '<!--[^]*?-->',
  verbatim: String.raw`${CDATA}|<\w[^<>]*(?<!/)>[^<]*</\w+>`,
  itemsOf: (list: Piece): readonly Piece[] => list.parts,
  parse: (text: string): Piece => pieceOf(text, parseXml(new SourceText(text)).children[0]),
}

function pieceOf(text: string, element: XmlElement): Piece {
  const { offset: start, length, contentOffset, contentLength, attributeRanges, children } = element
  const attribute = (wanted: string): Span | undefined => {
    const range = attributeRanges.findLast(({ name }): boolean => name.toLowerCase() === wanted)
    return range && { start: range.offset, end: range.offset + range.length }
  }
  const key = attribute('label') ?? attribute('language')
  const name = element.name.toLowerCase()
  const shape = (ELEMENT_TYPES.get(name) ?? name) + (attribute('base64') ? ' base64' : '')
  const values: Piece['values'] = { id: attribute('id'), strref: attribute('strref') }
  if (contentLength !== undefined && !HOLDERS.has(shape)) {
    values.text = { start: contentOffset, end: contentOffset + contentLength }
  }
  const parts = children.map((child: XmlElement): Piece => pieceOf(text, child))
  const end = start + length
  return { text, start, end, key: key && text.slice(key.start, key.end), shape, standsAlone: true, values, parts }
}
