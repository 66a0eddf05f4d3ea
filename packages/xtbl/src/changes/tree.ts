// An element as a tree: its tag is the type, its text the value, and its children are the items.
import { numberRepeats } from '@modbuild/changes'
import { groupBy, type Place, type Step, type Tree } from '@modbuild/contract'
import type { Element, XtblDocument } from '../document.ts'

export class ElementTree implements Tree {
  readonly element: Element
  readonly type: string
  /** Says whether no sibling has this element's tag. */
  readonly #isAlone: boolean
  #items: ElementTree[] | undefined

  constructor(element: Element, isAlone: boolean = false) {
    this.element = element
    this.#isAlone = isAlone
    const { attributes } = element
    this.type = attributes === '' ? element.key : `${element.key} ${attributes}`
  }

  /** Spaces at the ends of a text count, as the games hash them with a key, unless they only lay it out on lines. */
  get value(): string {
    const { text, rawText, children } = this.element
    // Text between children has no place of its own, so such an element changes only as a whole.
    if (text !== '' && children.length > 0) return this.element.content
    return text === '' || /[\r\n]/.test(rawText) ? text.replace(/\r\n?/g, '\n') : rawText
  }

  get items(): readonly ElementTree[] {
    if (!this.#items) {
      const { children, key } = this.element
      const byTag = groupBy(children, (child: Element): string => child.key)
      this.#items = children.map(
        (child) => new ElementTree(child, key !== 'table' && byTag.get(child.key)?.length === 1),
      )
    }
    return this.#items
  }

  /** The `Name` of the only element with its tag is a value like any other, and may be what has changed. */
  get keys(): readonly string[] {
    const { tag, name } = this.element
    return name === '' ? [tag] : this.#isAlone ? [`${tag}=${name}`, tag] : [`${tag}=${name}`]
  }

  get place(): Place {
    return this.element.place
  }
}

export class DocumentTree extends ElementTree {
  readonly document: XtblDocument

  constructor(document: XtblDocument) {
    super(document.top.children[0])
    this.document = document
  }
}

const labelLists = new WeakMap<readonly Element[], string[]>()

/** Gives the label by which a patch chooses each child: its `Name` or else its tag, with `#2` for the second such. */
export function labelsIn({ children }: Element): readonly string[] {
  let labels = labelLists.get(children)
  if (!labels) {
    const plain = children.map(({ name, tag }: Element): string => name || tag)
    const numbered = numberRepeats(plain.map((label: string): string => label.toLowerCase()))
    labels = plain.map((label, index): string => label + numbered[index].slice(label.toLowerCase().length))
    labelLists.set(children, labels)
  }
  return labels
}

/** Spells a path as `Table/pistol/Flags/Flag#2`. */
export function showXtblPath(path: readonly Step[], base: Tree): string {
  let parent = (base as ElementTree).element
  const spell = (step: Step): string => {
    if (typeof step === 'string' || step.index === undefined) {
      return (typeof step === 'string' ? step : (step.key ?? '')).replace(/^[^=]*=/, '')
    }
    const label = labelsIn(parent)[step.index]
    parent = parent.children[step.index]
    return label
  }
  return path.map(spell).join('/') || `<${parent.tag}>`
}

/**
 * Gives the document of a tree that changes were applied to. With `isInPlace`, the base's own elements are changed,
 * and each knows its parent. Otherwise the base stays as it is, and the result is only fit to be written.
 */
export function documentOf(tree: Tree, isInPlace: boolean = false): XtblDocument {
  const withChildren = (element: Element, children: Element[]): Element => {
    const edited: Element = isInPlace ? element : Object.assign(Object.create(Object.getPrototypeOf(element)), element)
    if (isInPlace) for (const child of children) child.parent = edited
    return Object.assign(edited, { children, isEdited: true })
  }
  const elementOf = (each: Tree): Element => {
    const { element } = (each.original ?? each) as ElementTree
    return each.original ? withChildren(element, (each.items ?? []).map(elementOf)) : element
  }
  const { document } = (tree.original ?? tree) as DocumentTree
  return tree.original ? { ...document, top: withChildren(document.top, [elementOf(tree)]) } : document
}
