import { DiagnosticList, type Severity, SourceText } from '@modbuild/contract'
import { decodeText, getEncoding } from '@modbuild/io'
import { type Attribute, type Element, placeOf, type Screen, type Token } from './screen.ts'

const TAG_NAME = /[A-Za-z_][\w:.-]*/y
const SPACE = /\s*/y
const ATTRIBUTE_NAME = /[A-Za-z_][\w:.-]*(?=\s*=)/y
const EQUALS = /\s*=\s*/y
const TAG_END = /\/?>/y
/** Quotes and brackets mean nothing here: many working screens have one too many. */
const BARE_VALUE = /[^\s>]*?(?=\s|\/?>|$)/y

/** Real screens nest about 10 deep. */
const MAX_DEPTH = 1000

/** Reads a screen of Neverwinter Nights 2. These only look like XML: hardly one is well formed. */
export function readScreen(bytes: Uint8Array): Screen {
  // The encoding that a file declares is often the made-up "NWN2UI", and says nothing.
  const source = new SourceText(decodeText(bytes, { fallback: getEncoding('windows-1252') }))
  const conflict = source.mergeConflict()
  if (conflict) throw conflict
  return new Reader(source).read()
}

class Reader {
  readonly #source: SourceText
  readonly #text: string
  readonly #problems = new DiagnosticList()
  readonly #damagedLines = new Set<number>()
  readonly #elements: Element[] = []
  readonly #open: Element[] = []
  #at = 0

  constructor(source: SourceText) {
    this.#source = source
    this.#text = source.text
  }

  read(): Screen {
    const text = this.#text
    for (let start = text.indexOf('<'); start >= 0; start = text.indexOf('<', this.#at)) {
      this.#at = start + 1
      if (text.startsWith('<!--', start)) this.#skipPast('-->', { text: '<!--', start }, 'comment')
      else if (text[this.#at] === '?') this.#skipPast('>', { text: '<?', start }, 'tag')
      else if (text[this.#at] === '/') this.#endTag(start)
      else this.#startTag()
    }
    for (const element of this.#open) this.#leftOpen(element)
    return {
      source: this.#source,
      elements: this.#elements,
      problems: this.#problems.all,
      damagedLines: this.#damagedLines,
    }
  }

  #report(severity: Severity, code: string, at: Token, message: string, hint?: string): void {
    this.#problems.add({ severity, code, message, hint, ...placeOf({ source: this.#source }, at) })
    if (code !== 'gui/unbalanced') this.#damagedLines.add(this.#source.locate(at.start).line)
  }

  #take(pattern: RegExp): Token | undefined {
    const start = this.#at
    pattern.lastIndex = start
    if (!pattern.test(this.#text)) return undefined
    this.#at = pattern.lastIndex
    return { text: this.#text.slice(start, this.#at), start }
  }

  /** Says whether `closer` was there. */
  #skipPast(closer: string, opener: Token, what: string): boolean {
    const end = this.#text.indexOf(closer, opener.start + opener.text.length)
    this.#at = end < 0 ? this.#text.length : end + closer.length
    if (end < 0) this.#report('error', 'gui/unterminated', opener, `This ${what} has no closing ${closer}.`)
    return end >= 0
  }

  #startTag(): void {
    const name = this.#take(TAG_NAME)
    if (!name) return
    const attributes: Attribute[] = []
    const element: Element = { name, key: name.text.toLowerCase(), attributes, children: [] }
    this.#elements.push(element)
    this.#open.at(-1)?.children.push(element)
    // The widgets of a scene are its siblings, whether or not its tag is closed.
    if (this.#attributes(name, attributes) !== '>' || element.key === 'uiscene') return
    if (this.#open.push(element) > MAX_DEPTH) {
      throw this.#source.error('gui/too-deep', `Elements are nested more than ${MAX_DEPTH} deep`, name.start)
    }
  }

  /** Gives what ended the tag. */
  #attributes(tag: Token, attributes: Attribute[]): string | undefined {
    let bare: Attribute | undefined
    let hasStrayWord = false
    for (;;) {
      this.#take(SPACE)
      const end = this.#take(TAG_END)
      if (end) return end.text
      if (this.#at >= this.#text.length || this.#text[this.#at] === '<') {
        if (!hasStrayWord) this.#report('error', 'gui/unterminated', tag, `This ${tag.text} tag has no closing >.`)
        return undefined
      }
      const name = this.#take(ATTRIBUTE_NAME)
      if (!name) {
        const stray = this.#take(BARE_VALUE) as Token
        if (!hasStrayWord) this.#strayWord(stray, bare)
        hasStrayWord = true
        continue
      }
      this.#take(EQUALS)
      const isQuoted = this.#text[this.#at] === '"' || this.#text[this.#at] === "'"
      const value = isQuoted ? this.#quoted() : this.#take(BARE_VALUE)
      if (!value) return undefined
      const attribute = { name, key: name.text.toLowerCase(), value }
      attributes.push(attribute)
      bare = isQuoted ? undefined : attribute
      hasStrayWord = false
    }
  }

  #quoted(): Token | undefined {
    const quote = { text: this.#text[this.#at], start: this.#at }
    if (!this.#skipPast(quote.text, quote, 'value')) return undefined
    return { text: this.#text.slice(quote.start + 1, this.#at - 1), start: quote.start + 1 }
  }

  #strayWord(word: Token, bare: Attribute | undefined): void {
    const shown = word.text.slice(0, 40)
    if (bare && /[\w)]/.test(word.text)) {
      const message = `The value of ${bare.name.text} has no quotes around it, so it ends at the space before ${shown}.`
      this.#report('error', 'gui/unquoted-space', bare.value, message, 'Put the whole value in quotes.')
    } else {
      const hint = 'A value ends at the first quote like the one that opens it. Use the other kind inside it.'
      this.#report('warning', 'gui/stray-word', word, `Expected name=value, but found ${shown}.`, hint)
    }
  }

  #endTag(start: number): void {
    this.#at++
    const name = this.#take(TAG_NAME)
    if (!name || !this.#skipPast('>', { text: '</', start }, 'tag')) return
    const key = name.text.toLowerCase()
    const index = this.#open.findLastIndex((element) => element.key === key)
    if (index >= 0) for (const element of this.#open.splice(index).slice(1)) this.#leftOpen(element)
    else if (key !== 'uiscene') this.#report('warning', 'gui/unbalanced', name, `No ${name.text} is open here.`)
  }

  #leftOpen({ name }: Element): void {
    this.#report('warning', 'gui/unbalanced', name, `This ${name.text} is never closed.`)
  }
}
