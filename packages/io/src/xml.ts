import { InputError, SourceText } from '@modbuild/contract'
import { SaxesParser, type SaxesTagPlain } from 'saxes'
import { asBuffer } from './byte-reader.ts'
import { getEncoding } from './encoding.ts'
import type { TextRange } from './json.ts'
import { decodeText, decodeUnmixed } from './text.ts'

/** The range runs from the `<` of the opening tag to the end of the closing tag. */
export interface XmlElement extends TextRange {
  readonly name: string
  readonly attributes: Readonly<Record<string, string | undefined>>
  readonly attributeRanges: readonly XmlAttributeRange[]
  readonly children: XmlElement[]
  /** This is all the text directly inside the element, untrimmed. */
  text: string
  length: number
  /** The content lies between the two tags. An element that closes itself has no content length. */
  readonly contentOffset: number
  contentLength?: number
}

/** The range is that of the value, without its quotes. */
export interface XmlAttributeRange extends TextRange {
  readonly name: string
  readonly nameOffset: number
}

/** Decodes an XML file. Valid UTF-8 beats the declaration, which editors leave as it was when they resave a file. */
export function decodeXml(bytes: Uint8Array): SourceText {
  const head = asBuffer(bytes).toString('latin1', 0, 200)
  const declared = /^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)/.exec(head)?.[1]
  if (declared === undefined || /^(utf|(us-)?ascii)/i.test(declared)) return new SourceText(decodeText(bytes))
  try {
    return new SourceText(decodeUnmixed(bytes, { fallback: getEncoding(declared) }))
  } catch (error) {
    if (!(error instanceof InputError) || error.line !== undefined) throw error
    throw new InputError(error.code, error.message, { line: 1, column: 1, hint: error.hint })
  }
}

/** Parses well-formed XML to its root element. No DTD is read, so no entity is expanded and no other file opened. */
export function parseXml(source: SourceText, depthLimit: number = 512): XmlElement {
  const { text } = source
  // Blank lines before the declaration are against the standard, and harmless.
  const start = Math.max(0, text.search(/\S/))
  const parser = new SaxesParser({ position: false, xmlns: false })
  const open: XmlElement[] = []
  let lastClosed: XmlElement | undefined
  let attributeRanges: XmlAttributeRange[] = []
  let markupEnd = start
  let ended = false

  const addText = (part: string): void => {
    if (open.length > 0) open[open.length - 1].text += part
  }
  const endMarkup = (): void => {
    markupEnd = start + parser.position
  }
  parser.on('text', addText)
  parser.on('cdata', (part: string): void => {
    addText(part)
    endMarkup()
  })
  parser.on('comment', endMarkup)
  parser.on('attribute', ({ name }: { name: string }): void => {
    const end = start + parser.position - 1
    const offset = text.lastIndexOf(text[end], end - 1) + 1
    attributeRanges.push({ name, nameOffset: text.lastIndexOf(name, offset - 2), offset, length: end - offset })
  })
  parser.on('opentag', ({ name, attributes }: SaxesTagPlain): void => {
    endMarkup()
    const [offset, contentOffset] = [text.lastIndexOf('<', markupEnd - 1), markupEnd]
    if (open.length >= depthLimit) {
      throw source.error('xml/too-deep', `Elements are nested more than ${depthLimit} deep`, offset)
    }
    const element = { name, attributes, attributeRanges, children: [], text: '', offset, length: 0, contentOffset }
    attributeRanges = []
    open.at(-1)?.children.push(element)
    open.push(element)
  })
  parser.on('closetag', ({ isSelfClosing }: SaxesTagPlain): void => {
    endMarkup()
    lastClosed = open.pop() as XmlElement
    lastClosed.length = markupEnd - lastClosed.offset
    if (!isSelfClosing) lastClosed.contentLength = text.lastIndexOf('<', markupEnd - 1) - lastClosed.contentOffset
  })
  parser.on('error', (error: Error): never => {
    const offset = ended ? text.trimEnd().length : Math.max(0, start + parser.position - 1)
    const unclosed = error.message.startsWith('unexpected close tag') ? lastClosed : open.at(-1)
    throw source.mergeConflict() ?? bareAmpersand(source, markupEnd, offset) ?? explain(source, error, offset, unclosed)
  })
  parser.write(text.slice(start))
  ended = true
  parser.close()
  return lastClosed as XmlElement
}

const ESCAPES: Readonly<Record<string, string>> = {
  '"': '&quot;',
  "'": '&apos;',
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '\r': '&#13;',
  '\n': '&#10;',
  '\t': '&#9;',
}

export function escapeXmlText(text: string): string {
  return text.replace(/["'&<>\r]/g, (character: string): string => ESCAPES[character])
}

/** A parser turns raw tabs and line ends in an attribute into spaces, so these are escaped too. */
export function escapeXmlAttribute(text: string): string {
  return text.replace(/["'&<>\r\n\t]/g, (character: string): string => ESCAPES[character])
}

/** XML 1.0 has no way to write most control characters, not even as references. */
export function xmlCanHold(text: string): boolean {
  return !/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u.test(text)
}

/** The parser reads on from an `&` to the next `;`, and so complains far from the cause. */
function bareAmpersand(source: SourceText, from: number, to: number): InputError | undefined {
  const found = source.text.slice(from, to + 1).search(/&(?!#?\w{1,32};)/)
  if (found < 0) return undefined
  return source.error('xml/syntax', 'An "&" must be written "&amp;"', from + found, { length: 1 })
}

function explain(source: SourceText, error: Error, offset: number, unclosed?: XmlElement): InputError {
  if (source.text.trim() === '') return source.error('xml/syntax', 'The file is empty', 0)
  if (unclosed && /^(unclosed tag|unexpected close tag)/.test(error.message)) {
    const opening = source.place(unclosed.offset, unclosed.name.length + 1)
    const message = `Expected </${unclosed.name}>, to close the element of line ${opening.line}`
    return source.error('xml/syntax', message, offset, { related: [{ ...opening, message: 'It opens here.' }] })
  }
  return source.error('xml/syntax', `This is not well-formed XML: ${error.message.replace(/\.$/, '')}`, offset)
}
