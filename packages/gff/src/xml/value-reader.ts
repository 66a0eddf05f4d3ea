import { nearest, quoted, suggesting } from '@modbuild/contract'
import type { XmlElement } from '@modbuild/io'
import { type Range, type Token, trimmed, ValueReader } from '../text/value-reader.ts'

export type Attributes = Readonly<Record<string, Token | undefined>>

/** This is what the readers of `<gff3>` and `<gff4>` share. Names ignore case. */
export class XmlValueReader extends ValueReader {
  protected tagOf({ offset, name }: XmlElement): Range {
    return { offset, length: name.length + 1 }
  }

  protected attribute({ attributes, attributeRanges }: XmlElement, wanted: string): Token | undefined {
    const range = attributeRanges.findLast(({ name }): boolean => name.toLowerCase() === wanted)
    return range && { text: attributes[range.name] ?? '', offset: range.offset, length: range.length }
  }

  protected flag(element: XmlElement, name: string): boolean {
    const token = this.attribute(element, name)
    if (!token || /^(false|0)$/i.test(token.text)) return false
    if (/^(true|1)$/i.test(token.text)) return true
    throw this.error('wrong-type', `"${name}" must be true or false, not ${quoted(token.text)}`, token)
  }

  /** Gives all of an element's attributes, and refuses any that is not known. */
  protected attributes(element: XmlElement, known: readonly string[]): Attributes {
    const attributes: Record<string, Token> = {}
    for (const { name: written, nameOffset, offset, length } of element.attributeRanges) {
      const name = written.toLowerCase()
      if (known.includes(name)) attributes[name] = { text: element.attributes[written] ?? '', offset, length }
      else if (name !== 'xmlns' && !name.includes(':')) {
        const message = `<${element.name}> has no attribute "${written}" here`
        const range = { offset: nameOffset, length: name.length }
        throw this.error('unknown-key', message, range, suggesting(name, nearest(name, known)))
      }
    }
    return attributes
  }

  protected required(element: XmlElement, name: string): Token {
    const attribute = this.attribute(element, name)
    if (attribute) return attribute
    throw this.error('missing-key', `<${element.name}> needs a "${name}" attribute`, this.tagOf(element))
  }

  /** Gives the children of an element that must hold no text. `names` limits what they may be called. */
  protected children(element: XmlElement, names?: readonly string[]): XmlElement[] {
    const text = element.text.trim()
    if (text !== '') {
      const firstWord = text.split(/\s/, 1)[0]
      const offset = Math.max(element.offset, this.source.text.indexOf(firstWord, element.contentOffset))
      const message = `<${element.name}> holds only elements, but has the text ${quoted(text)}`
      const hint = names?.[0] === 'string' ? 'Put it in <string language="0">.' : undefined
      throw this.source.mergeConflict() ?? this.error('wrong-type', message, { offset }, hint)
    }
    for (const child of element.children) {
      if (names && !names.includes(child.name.toLowerCase())) {
        throw this.error('wrong-type', `<${element.name}> holds <${names[0]}>, not <${child.name}>`, this.tagOf(child))
      }
    }
    return element.children
  }

  protected text(element: XmlElement): Token {
    const [child] = element.children
    if (child) {
      const message = `<${element.name}> holds only text, but has the element <${child.name}>`
      throw this.error('wrong-type', message, this.tagOf(child), 'In text, "<" is written "&lt;".')
    }
    return { text: element.text, offset: element.contentOffset, length: element.contentLength }
  }

  protected numberText(element: XmlElement): Token {
    return trimmed(this.text(element))
  }
}
