import { memoize, type Place, type RelatedPlace, type SourceText } from '@modbuild/contract'
import itemKeys from '../../../schemas/item-keys.json' with { type: 'json' }

/** This child names a row or an entry. */
export const NAME_KEY: string = itemKeys.xtbl.name.toLowerCase()
/** Matches the attributes that only a patch has. */
export const MERGE_ATTRIBUTES = /\smerge(?:-at|-before)?\s*=\s*(?:"[^"]*"|'[^']*'|["']?\w*["']?)/gi

/** Says whose text a file is: the target's own, the game's, or what a used target built. */
export type Origin = 'mod' | 'game' | 'used'

export interface XtblFile {
  readonly path?: string
  readonly origin: Origin
  readonly source: SourceText
}

/** An element knows its stretch of text, so that the writer can copy whatever was not edited. */
export class Element {
  readonly file: XtblFile
  readonly tag: string
  /** This is the tag in lower case. The games ignore case, and real tables are not consistent. */
  readonly key: string
  /** These four are the offsets of the start and the end of the opening tag, and of the closing tag. */
  readonly start: number
  readonly innerStart: number
  innerEnd: number
  end: number
  parent: Element | undefined
  children: Element[] = []
  /** Holds all text directly inside, with entities resolved. */
  rawText = ''
  /** These hold the text since the element before this one, and the text between the last child and the closing tag. */
  before = ''
  tail = ''
  /** This is the `merge` attribute, which only patches have. */
  merge: string | undefined
  /** These are the attributes `merge-at` and `merge-before`, which each choose an element of the base by its label. */
  mergeAt: string | undefined
  mergeBefore: string | undefined
  /** Holds any other attributes, as they were written. */
  attributes = ''
  isEdited = false
  /** This is the patch's element that last reached into this one. */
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

  /** Gives the text of the `Name` child, which identifies a row. */
  get name(): string {
    return this.child(NAME_KEY)?.text ?? ''
  }

  /** An element is identified by its tag, and by its `Name` if it has one. */
  get identity(): string {
    const { name } = this
    return name === '' ? this.key : `${this.key}=${name.toLowerCase()}`
  }

  /** Says whether this element of a patch says exactly where it goes, so that neither its tag nor its name decides. */
  get isPlaced(): boolean {
    return this.mergeAt !== undefined || this.mergeBefore !== undefined || this.merge === 'insert'
  }

  get hasMerge(): boolean {
    return this.merge !== undefined || this.isPlaced
  }

  /** Gives the place of the value if the element holds just one, and else the place of the opening tag. */
  get place(): Place {
    const { path: file, source } = this.file
    const inner = this.children.length === 0 ? source.text.slice(this.innerStart, this.innerEnd) : ''
    const length = inner.trim().length
    if (length === 0) return { file, ...source.place(this.start, this.innerStart - this.start) }
    return { file, ...source.place(this.innerStart + inner.length - inner.trimStart().length, length) }
  }

  /** Gives the place as `file:line`, for a message that names a second place. */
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

  /** Gives the elements at a path such as `Variants/Variant/Name`. `..` is the parent, and an empty path this one. */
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

  /** Gives a text that is equal for elements that the game cannot tell apart, whatever their layout and case. */
  get content(): string {
    const children = this.children.map((child) => (child.key === '_editor' ? '' : child.content))
    return `<${this.key}>${this.text}${children.join('')}</>`
  }
}

const stepsOf = memoize((path: string): readonly string[] => path.toLowerCase().split('/').filter(Boolean))

export interface XtblDocument {
  readonly file: XtblFile
  /** This element has no tag. Its one child is the file's root. */
  readonly top: Element
  /** A few files hold other data, and have no table. */
  readonly table: Element | undefined
  readonly description: Element | undefined
  /** Lists the elements whose closing tag has another name. */
  readonly mismatches: readonly { readonly element: Element; readonly tag: string }[]
  readonly isUtf16: boolean
}
