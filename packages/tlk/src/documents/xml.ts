import type { Place } from '@modbuild/contract'
import { decodeXml, escapeXmlAttribute, escapeXmlText, parseXml, type XmlElement } from '@modbuild/io'
import {
  type Document,
  type Fields,
  knownKey,
  type PresentField,
  presentFields,
  type ReadContext,
  type Shape,
  textOf,
  type Value,
  type WrittenDocument,
  type WrittenFields,
} from './document.ts'

/** Reads the XML of xoreos-tools. */
export function readXml(bytes: Uint8Array, context: ReadContext): Document {
  const { shape, file } = context
  const source = decodeXml(bytes)
  const placeOf = (offset: number, length?: number) => (): Place => ({ file, ...source.place(offset, length) })
  const refuse = (element: XmlElement, message: string, hint?: string): Error =>
    source.error(`${shape.kind}/wrong-type`, message, element.offset, { hint, length: element.length })
  const fieldsOf = (element: XmlElement, name: string, known: readonly string[], content?: string): Fields => {
    if (element.name.toLowerCase() !== name) throw refuse(element, `Expected <${name}>, not <${element.name}>`)
    const values: Record<string, Value> = {}
    for (const { name: written, nameOffset, offset, length } of element.attributeRanges) {
      const key = knownKey(written, known, placeOf(nameOffset, written.length), context)
      const text = element.attributes[written]
      if (key !== undefined && text) values[key] = { text, place: placeOf(offset, length) }
    }
    const [child] = element.children
    if (content && child)
      throw refuse(child, `<${name}> holds only text, but has <${child.name}>`, 'In text, "<" is written "&lt;".')
    if (!content && element.text.trim())
      throw source.mergeConflict() ?? refuse(element, `<${name}> has text outside its <${shape.element}> elements`)
    const { text, offset, length, contentOffset, contentLength } = element
    if (content && text) values[content] = { text, place: placeOf(contentOffset, contentLength) }
    return { values, place: placeOf(offset, length) }
  }
  const root = parseXml(source)
  const recordOf = (child: XmlElement): Fields => fieldsOf(child, shape.element, shape.keys, shape.content)
  return { settings: fieldsOf(root, shape.kind, shape.settings), records: root.children.map(recordOf) }
}

export function writeXml({ settings, records }: WrittenDocument, { kind, element, content }: Shape): string {
  const attribute = ({ key, text }: PresentField): string =>
    key === content ? '' : ` ${key === 'soundLen' ? 'soundlength' : key.toLowerCase()}="${escapeXmlAttribute(text)}"`
  const attributes = (fields: WrittenFields): string => presentFields(fields).map(attribute).join('')
  const lines = records.map((fields: WrittenFields): string => {
    return `  <${element}${attributes(fields)}>${escapeXmlText(textOf(fields[content]))}</${element}>\n`
  })
  const body = lines.length === 0 ? '/>' : `>\n${lines.join('')}</${kind}>`
  return `<?xml version="1.0" encoding="utf-8" standalone="yes"?>\n<${kind}${attributes(settings)}${body}\n`
}
