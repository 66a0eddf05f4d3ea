import type { Place } from '@modbuild/contract'
import { decodeXml, escapeXmlAttribute, escapeXmlText, parseXml, type XmlElement } from '@modbuild/io'
import {
  type Document,
  type Fields,
  knownKey,
  presentFields,
  type Reading,
  type Shape,
  textOf,
  type Value,
  type Written,
  type WrittenDocument,
  type WrittenFields,
} from './document.ts'

/** Reads the XML of xoreos-tools. */
export function readXml(bytes: Uint8Array, reading: Reading): Document {
  const { shape, file } = reading
  const source = decodeXml(bytes)
  const refuse = (element: XmlElement, message: string, hint?: string): Error =>
    source.error(`${shape.kind}/wrong-type`, message, element.offset, { hint })
  const fieldsOf = (element: XmlElement, name: string, known: readonly string[], content?: string): Fields => {
    if (element.name.toLowerCase() !== name) throw refuse(element, `Expected <${name}>, not <${element.name}>`)
    const place = (): Place => ({ file, ...source.locate(element.offset) })
    const values: Record<string, Value> = {}
    for (const [written, text] of Object.entries(element.attributes)) {
      const key = knownKey(written, known, place, reading)
      if (key !== undefined && text) values[key] = { text, place }
    }
    const [child] = element.children
    if (content && child)
      throw refuse(child, `<${name}> holds only text, but has <${child.name}>`, 'In text, "<" is written "&lt;".')
    if (!content && element.text.trim())
      throw source.mergeConflict() ?? refuse(element, `<${name}> has text outside its <${shape.element}> elements`)
    if (content && element.text) values[content] = { text: element.text, place }
    return { values, place }
  }
  const root = parseXml(source)
  return {
    settings: fieldsOf(root, shape.kind, shape.settings),
    records: root.children.map(
      (child: XmlElement): Fields => fieldsOf(child, shape.element, shape.keys, shape.content),
    ),
  }
}

export function writeXml({ settings, records }: WrittenDocument, { kind, element, content }: Shape): string {
  const attributes = (fields: WrittenFields): string =>
    presentFields(fields)
      .filter(([key]: [string, Written]): boolean => key !== content)
      .map(
        ([key, value]: [string, Written]): string =>
          ` ${key === 'soundLen' ? 'soundlength' : key.toLowerCase()}="${escapeXmlAttribute(textOf(value))}"`,
      )
      .join('')
  const lines = records.map(
    (fields: WrittenFields): string =>
      `  <${element}${attributes(fields)}>${escapeXmlText(textOf(fields[content] ?? ''))}</${element}>\n`,
  )
  const body = lines.length === 0 ? '/>' : `>\n${lines.join('')}</${kind}>`
  return `<?xml version="1.0" encoding="utf-8" standalone="yes"?>\n<${kind}${attributes(settings)}${body}\n`
}
