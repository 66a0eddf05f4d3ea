import { InputError, SourceText } from '@modbuild/contract'
import { SaxesParser, type SaxesTagPlain } from 'saxes'
import { asBuffer } from './byte-reader.ts'
import { getEncoding } from './encoding.ts'
import { decodeText, decodeUnmixed } from './text.ts'

export interface XmlElement {
  readonly name: string
  readonly attributes: Readonly<Record<string, string | undefined>>
  readonly children: XmlElement[]
  /** All the text directly inside, untrimmed. */
  text: string
  /** Of the `<`. */
  readonly offset: number
  /** Just after the opening tag. */
  readonly contentOffset: number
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
  const top: XmlElement = { name: '', attributes: {}, children: [], text: '', offset: 0, contentOffset: 0 }
  const open = [top]
  let lastClosed = top
  let settled = start
  let ended = false

  const addText = (part: string): void => {
    open[open.length - 1].text += part
  }
  const settle = (): void => {
    settled = start + parser.position
  }
  parser.on('text', addText)
  parser.on('cdata', (part: string): void => {
    addText(part)
    settle()
  })
  parser.on('comment', settle)
  parser.on('opentag', ({ name, attributes }: SaxesTagPlain): void => {
    settle()
    const offset = text.lastIndexOf('<', settled - 1)
    if (open.length > depthLimit) {
      throw source.error('xml/too-deep', `Elements are nested more than ${depthLimit} deep`, offset)
    }
    const element: XmlElement = { name, attributes, children: [], text: '', offset, contentOffset: settled }
    open[open.length - 1].children.push(element)
    open.push(element)
  })
  parser.on('closetag', (): void => {
    lastClosed = open.pop() ?? top
    settle()
  })
  parser.on('error', (error: Error): never => {
    const offset = ended ? text.trimEnd().length : Math.max(0, start + parser.position - 1)
    const unclosed = error.message.startsWith('unexpected close tag') ? lastClosed : open[open.length - 1]
    throw source.mergeConflict() ?? bareAmpersand(source, settled, offset) ?? explain(source, error, offset, unclosed)
  })
  parser.write(text.slice(start))
  ended = true
  parser.close()
  return top.children[0]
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

function explain(source: SourceText, error: Error, offset: number, unclosed: XmlElement): InputError {
  if (source.text.trim() === '') return source.error('xml/syntax', 'The file is empty', 0)
  if (unclosed.name && /^(unclosed tag|unexpected close tag)/.test(error.message)) {
    const { line } = source.locate(unclosed.offset)
    return source.error('xml/syntax', `Expected </${unclosed.name}>, to close the element of line ${line}`, offset)
  }
  return source.error('xml/syntax', `This is not well-formed XML: ${error.message.replace(/\.$/, '')}`, offset)
}
