import { memoize, type Place, type RelatedPlace, type SourceText } from '@modbuild/contract'

/** Whose text it is: the target's own, the game's, or what a used target built. */
export type Origin = 'mod' | 'game' | 'used'

export interface XtblFile {
  readonly path?: string
  readonly origin: Origin
  readonly source: SourceText
}

/** An element that knows its stretch of text, so that the writer can copy whatever was not edited. */
export class Element {
  readonly file: XtblFile
  readonly tag: string
  /** The tag in lower case: the games ignore case, and real tables are not consistent. */
  readonly key: string
  /** Offsets: of the `<`, after the opening tag, of the closing tag, and after that. */
  readonly start: number
  readonly innerStart: number
  innerEnd: number
  end: number
  parent: Element | undefined
  children: Element[] = []
  /** All text directly inside, with entities resolved. */
  rawText = ''
  /** What stands between the element before and this one, and between the last child and the closing tag. */
  before = ''
  tail = ''
  /** The `merge` attribute, which only patches have. */
  merge: string | undefined
  isEdited = false
  /** The patch's element that last reached into this one. */
  patchedBy: Element | undefined

  constructor(file: XtblFile, tag: string, key: string, start: number, innerStart: number) {
    this.file = file
    this.tag = tag
    this.key = key
    this.start = start
    this.innerStart = innerStart
    this.innerEnd = innerStart
    this.end = innerStart
  }

  get text(): string {
    return this.rawText.trim()
  }

  /** The text of the `Name` child, which identifies a row. */
  get name(): string {
    return this.child('name')?.text ?? ''
  }

  /** Of the value, if the element holds just one, and else of the opening tag. */
  get place(): Place {
    const { path: file, source } = this.file
    const inner = this.children.length === 0 ? source.text.slice(this.innerStart, this.innerEnd) : ''
    const length = inner.trim().length
    if (length === 0) return { file, ...source.place(this.start, this.innerStart - this.start) }
    return { file, ...source.place(this.innerStart + inner.length - inner.trimStart().length, length) }
  }

  /** As `file:line`, for a message that names a second place. */
  get where(): string {
    const { file, line } = this.place
    return this.file.origin === 'used' ? `the table built from ${file}` : `${file}:${line}`
  }

  /** Points a diagnostic at this element too. What a used target built has no lines that its author could open. */
  related(message: string): RelatedPlace[] {
    return this.file.origin === 'used' ? [] : [{ ...this.place, message }]
  }

  /** Gives the first element that passes the test, among this one and all inside it. */
  find(test: (element: Element) => boolean): Element | undefined {
    if (test(this)) return this
    for (const child of this.children) {
      const found = child.find(test)
      if (found) return found
    }
    return undefined
  }

  child(key: string): Element | undefined {
    return this.children.find((child) => child.key === key)
  }

  /** The elements at a path of tags, such as `Variants/Variant/Name`. `..` is the parent, and an empty path this one. */
  select(path: string): Element[] {
    let found: Element[] = [this]
    for (const step of stepsOf(path)) {
      const next: Element[] = []
      for (const { parent, children } of found) {
        if (step === '..' && parent) next.push(parent)
        else for (const child of children) if (child.key === step) next.push(child)
      }
      found = next
    }
    return found
  }

  markEdited(): void {
    for (let element: Element | undefined = this; element; element = element.parent) element.isEdited = true
  }

  /** `text` must need no escaping. */
  setText(text: string): void {
    this.rawText = text
    this.tail = text
    this.markEdited()
  }

  /** Equal for elements that the game cannot tell apart, whatever their layout, comments and case of tags. */
  get content(): string {
    const children = this.children.map((child) => (child.key === '_editor' ? '' : child.content))
    return `<${this.key}>${this.text}${children.join('')}</>`
  }
}

const stepsOf = memoize((path: string): readonly string[] => path.toLowerCase().split('/').filter(Boolean))

export interface XtblDocument {
  readonly file: XtblFile
  /** Has no tag. Its one child is the file's root. */
  readonly top: Element
  /** Absent from a few files, which hold other data. */
  readonly table: Element | undefined
  readonly description: Element | undefined
  /** Closing tags that were taken for another. */
  readonly mismatches: readonly { readonly element: Element; readonly tag: string }[]
  readonly isUtf16: boolean
}
