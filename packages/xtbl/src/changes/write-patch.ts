import { type Change, groupBy, InputError, type ItemStep, memoize, type Tree } from '@modbuild/contract'
import { escapeXmlAttribute, escapeXmlText, restoreStrayBytes } from '@modbuild/io'
import { type Element, NAME_KEY } from '../document.ts'
import { type DocumentTree, type ElementTree, labelsIn } from './tree.ts'

/**
 * Writes changes as a patch. Where it can, it chooses a row by its name and a field by its tag, as a person would.
 * Whatever that cannot say gets `merge-at` or `merge-before`.
 */
export function writeXtblPatch(changes: readonly Change[], base: Tree): Buffer {
  const { element, document } = base as DocumentTree
  if (changes.some(({ path }: Change): boolean => path.length === 0)) {
    throw new InputError('xtbl/bad-patch', 'The root element itself is different')
  }
  const body = new PatchWriter(document.table).inside(element, changes, 0)
  const text = element === document.table || body === '' ? `\n<Table>${body}\n</Table>` : body
  // Bytes of an unknown code page stay as they are, and the patch's reader refuses them.
  return restoreStrayBytes(`<root>${text}\n</root>\n`.replace(/\r\n?/g, '\n'))
}

/** Starts a line with the indentation that an element has in its own file. */
function lineOf({ before }: Element): string {
  const indent = before.slice(before.lastIndexOf('\n') + 1)
  return `\n${indent.trim() === '' ? indent : ''}`
}

function copyOf(element: Element, attributes: string): string {
  const text = element.file.source.text.slice(element.start, element.end)
  const opening = element.innerStart - element.start
  const at = opening - (text[opening - 2] === '/' ? 2 : 1)
  return lineOf(element) + text.slice(0, at) + attributes + text.slice(at)
}

class PatchWriter {
  readonly #table: Element | undefined
  readonly #byTag = memoize((parent: Element) => groupBy(parent.children, (child) => child.key))
  readonly #byIdentity = memoize((parent: Element) => groupBy(parent.children, (child) => child.identity))
  readonly #byText = memoize((parent: Element) => groupBy(parent.children, textKey))

  constructor(table: Element | undefined) {
    this.#table = table
  }

  /** Writes the children of the element that stands for `parent`. The first `depth` steps of each path lead there. */
  inside(parent: Element, changes: readonly Change[], depth: number): string {
    const isLast = ({ path }: Change): boolean => path.length === depth + 1
    const indexOf = ({ path }: Change): number => (path[depth] as ItemStep).index as number
    const label = (index: number): string => escapeXmlAttribute(labelsIn(parent)[index])
    const isRow = parent.parent === this.#table
    const isTable = parent === this.#table
    // Outside the table, a patch reads only what has `merge-at` or `merge="insert"`.
    const isOutside = depth === 0 && !isTable
    const added = changes.filter((change) => change.op === 'add' && isLast(change)).map(elementIn)
    const addedAlike = groupBy(added, (each: Element): string => (isTable ? each.identity : each.key))

    const insert = (change: Change): string => {
      const element = elementIn(change)
      const isNewRow = isTable && element.name !== '' && !this.#byIdentity(parent).has(element.identity)
      const fitsTable = parent.children.length === 0 || this.#byTag(parent).has(element.key)
      const isNewField = isRow && element.key !== NAME_KEY && !this.#byTag(parent).has(element.key)
      const isOnly = addedAlike.get(isTable ? element.identity : element.key)?.length === 1
      const isPlain = !change.before && isOnly && ((isNewRow && fitsTable) || isNewField)
      const before = change.before ? ` merge-before="${label(change.before.index as number)}"` : ''
      return copyOf(element, isPlain ? '' : ` merge="insert"${before}`)
    }

    const alter = (group: readonly Change[]): string => {
      const [change] = group
      const old = parent.children[indexOf(change)]
      const at = ` merge-at="${label(indexOf(change))}"`
      const alike = old.name === '' ? this.#byTag(parent).get(old.key) : this.#byIdentity(parent).get(old.identity)
      const isChosen = !isOutside && alike?.length === 1 && old.key !== NAME_KEY && !(isTable && old.name === '')
      const tag = (attributes: string, inner: string): string =>
        `${lineOf(old)}<${old.tag}${attributes}${inner === '' ? '/>' : `>${inner}</${old.tag}>`}`
      const nameElement = old.child(NAME_KEY) as Element
      const name = old.name === '' ? '' : `<${nameElement.tag}>${escapeXmlText(old.name)}</${nameElement.tag}>`
      const isAlone = this.#byTag(parent).get(old.key)?.length === 1
      if (!isLast(change)) {
        const body = this.inside(old, group, depth + 1) + lineOf(old)
        const renames = group.some((each) => touchesName(each, old, depth + 1))
        if (old === this.#table) return tag('', body)
        if (!isChosen || renames) return tag(at, body)
        return tag('', (name && lineOf(nameElement) + name) + body)
      }
      if (change.op === 'move') {
        const before = change.before ? label(change.before.index as number) : ''
        return tag(`${at} merge-before="${before}"`, '')
      }
      if (change.op === 'delete') {
        // An entry that is only a text is chosen by that text, which still holds if the list has other entries.
        const isByText =
          !isOutside && !isTable && !isChosen && old.key !== NAME_KEY && old.children.length === 0 && old.text !== ''
        if (isByText && this.#byText(parent).get(textKey(old))?.length === 1) return copyOf(old, ' merge="remove"')
        return isChosen ? tag(' merge="remove"', name) : tag(`${at} merge="remove"`, '')
      }
      const element = elementIn(change)
      // A patch passes over a field that the game could not tell from the old one, unless it has `merge-at`.
      const isSimple = isChosen && element.identity === old.identity && element.content !== old.content
      if (isSimple && isRow && isAlone && old.children.length === 0) return copyOf(element, '')
      return copyOf(element, `${isSimple ? '' : at} merge="replace"`)
    }

    const groups = groupBy(changes, (change: Change): Change | number => (isLast(change) ? change : indexOf(change)))
    const parts = Array.from(groups.values(), (group) =>
      group[0].op === 'add' && isLast(group[0]) ? insert(group[0]) : alter(group),
    )
    return parts.join('')
  }
}

function textKey({ key, text }: Element): string {
  return `${key}\0${text.toLowerCase()}`
}

function elementIn({ value }: Change): Element {
  return (value as ElementTree).element
}

function touchesName(change: Change, parent: Element, depth: number): boolean {
  const { index } = change.path[depth] as ItemStep
  return (index === undefined ? elementIn(change) : parent.children[index]).key === NAME_KEY
}
