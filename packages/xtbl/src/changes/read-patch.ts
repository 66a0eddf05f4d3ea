import { apply, identitiesOf } from '@modbuild/changes'
import {
  type Change,
  type Diagnostic,
  didYouMean,
  groupBy,
  type InputErrorDetails,
  type ItemStep,
  memoize,
  quoted,
  type Tree,
} from '@modbuild/contract'
import { type Element, NAME_KEY, type XtblDocument } from '../document.ts'
import { DocumentTree, documentOf, ElementTree, labelsIn } from './tree.ts'

const MODES: readonly string[] = ['add', 'remove', 'replace', 'insert']

type Report = (diagnostic: Diagnostic) => void

export interface XtblChange extends Change {
  readonly by: Element
  /** This is the element of the base whose children change. */
  readonly parent: Element
  /** A patch gives all the fields of one tag together, and two patches agree only if all of them do. */
  readonly group?: readonly Element[]
}

/**
 * Turns patches into changes. Each patch is held against the base and not against the patches before it, so the order
 * of two mods decides nothing but the order of what they add.
 */
export function changesOfPatches(base: XtblDocument, patches: readonly XtblDocument[], report: Report): XtblChange[] {
  const reader = new PatchReader(base, report)
  for (const patch of patches) reader.read(patch)
  return reader.changes
}

/** Makes changes in the document itself, and reports each conflict. */
export function applyToDocument(base: XtblDocument, changes: readonly XtblChange[], report: Report): void {
  // A patch that gives a list anew could bring back an entry that an earlier patch has removed.
  const agree = ({ group: first = [] }: XtblChange, { group: second = [], op }: XtblChange): boolean =>
    op === 'delete' ? first.length > 0 || second.length === 0 : contentOf(first) === contentOf(second)
  const { tree, conflicts } = apply(new DocumentTree(base), changes, agree)
  const told = new Set<Element>()
  for (const { first, second } of conflicts) {
    const [rival, element] = [first.by, second.by]
    if (told.has(element)) continue
    told.add(element)
    const verb = first.op === 'add' && second.op === 'add' && !first.before ? 'added' : 'changed'
    const message = `${describe(element).replace(/^t/, 'T')} is ${verb} in one way at ${rival.where}, and in another at ${element.where}.`
    const related = rival.related(`It is ${verb} in the other way here.`)
    const hint = 'Make the two agree, or leave one out.'
    report({ ...element.place, severity: 'error', code: 'xtbl/conflict', message, hint, related })
  }
  for (const { parent, by } of changes) {
    for (let outer: Element | undefined = parent; outer; outer = outer.parent) outer.patchedBy ??= by
  }
  documentOf(tree, true)
}

function hasMergeInside(element: Element): boolean {
  return element.find((inner) => inner !== element && inner.hasMerge) !== undefined
}

function describe(element: Element): string {
  return element.name === '' ? `<${element.tag}>` : `the ${element.tag} "${element.name}"`
}

class PatchReader {
  readonly changes: XtblChange[] = []
  readonly #base: XtblDocument
  readonly #report: Report
  /** Holds the entries of each list that a patch has started with `merge="add"`, by the element that it joins. */
  readonly #started = memoize((_: Element) => new Map<string, Tree[] | undefined>())
  readonly #replaced = new Set<Element>()
  /** These index the children of an element of the base. */
  readonly #byIdentity = memoize((parent: Element) => groupBy(parent.children, (child) => child.identity))
  readonly #positions = memoize((parent: Element) => new Map(parent.children.map((child, index) => [child, index])))
  readonly #byLabel = memoize(
    (parent: Element) => new Map(labelsIn(parent).map((label, index) => [label.toLowerCase(), parent.children[index]])),
  )
  readonly #byTag = memoize((parent: Element) => groupBy(parent.children, (child) => child.key))
  /** Looking for a near name takes long in a large table, so only the first errors get a suggestion. */
  #suggestionsLeft = 25

  constructor(base: XtblDocument, report: Report) {
    this.#base = base
    this.#report = report
  }

  read({ top, table: rows }: XtblDocument): void {
    const [[root], { table }] = [top.children, this.#base]
    if (root !== rows) {
      const placed = root.children.filter((child) => child.isPlaced)
      for (const child of placed) this.#checkModes(child)
      const place = this.#placer(this.#base.top.children[0], placed)
      for (const child of placed) place(child)
    }
    if (!rows || !table) return
    this.#checkModes(rows)
    if (rows.merge !== undefined) this.#fail(rows, 'bad-patch', 'A merge attribute belongs on a row, or inside one.')
    const tags = this.#byTag(table)
    const place = this.#placer(table, rows.children)
    for (const row of rows.children) {
      const [base] = this.#matches(table, row)
      if (row.isPlaced) place(row)
      else if (row.name === '')
        this.#fail(row, 'bad-patch', `This <${row.tag}> has no <Name>, by which rows are merged.`)
      else if (tags.size > 0 && !tags.has(row.key))
        this.#fail(row, 'bad-patch', `The rows of this table are <${table.children[0].tag}>, not <${row.tag}>.`)
      else if (!base) this.#introduce(table, [row])
      else if (row.merge === 'remove' || row.merge === 'replace') this.#replace([base], [row])
      else this.#enter(base, row)
    }
  }

  #checkModes(element: Element): void {
    // The writer leaves the attributes out of an element that is marked as edited.
    if (element.hasMerge) element.markEdited()
    if (element.merge !== undefined && !MODES.includes(element.merge))
      this.#fail(element, 'bad-patch', `merge="${element.merge}" is none of ${MODES.join(', ')}.`)
    for (const child of element.children) this.#checkModes(child)
  }

  #matches(parent: Element, wanted: Element): Element[] {
    if (wanted.name === '') return this.#tagged(parent, wanted.key)
    return this.#byIdentity(parent).get(wanted.identity) ?? []
  }

  #tagged(parent: Element, key: string): Element[] {
    return this.#byTag(parent).get(key) ?? []
  }

  /** The fields that `patch` has take the place of those in `base`. The others stay. */
  #enter(base: Element, patch: Element): void {
    // The `Name` of a row's plain field is a value like any other, and may be what the patch changes.
    const isPlain = (field: Element): boolean =>
      base.parent === this.#base.table && field.merge === undefined && !hasMergeInside(field)
    const keyOf = (field: Element): string | Element =>
      field.isPlaced ? field : isPlain(field) ? field.key : `${field.identity}\0${field.merge}`
    const place = this.#placer(base, patch.children)
    for (const fields of groupBy(patch.children, keyOf).values()) {
      const [field] = fields
      if (field.isPlaced) place(field)
      if (field.isPlaced || field.key === NAME_KEY) continue
      const originals = isPlain(field) ? this.#tagged(base, field.key) : this.#matches(base, field)
      if (originals.length === 0) this.#introduce(base, fields)
      else if (field.merge === 'remove' && (field.text !== '' || field.children.length > 0) && field.name === '')
        this.#removeEntries(originals, fields)
      else if (field.merge === 'add') for (const list of fields) this.#extend(originals, list)
      else if (field.merge !== undefined || !hasMergeInside(field)) this.#replace(originals, fields)
      else if (originals.length === 1) for (const each of fields) this.#enter(originals[0], each)
      else {
        const message = `There are ${originals.length} of ${describe(field)} here, so it is unclear which to change.`
        this.#fail(field, 'bad-patch', message)
      }
    }
  }

  /** Gives what reads those children of one element of a patch that say exactly where in `parent` they go. */
  #placer(parent: Element, siblings: readonly Element[]): (element: Element) => void {
    const inserted = siblings.filter(({ merge }) => merge === 'insert')
    const values = inserted.map((element) => new ElementTree(element))
    const identities = values.length > 0 ? identitiesOf(values, new ElementTree(parent)) : []
    let count = 0
    return (element: Element): void => {
      const { merge, mergeAt, mergeBefore } = element
      const at = merge === 'insert' ? count++ : -1
      const [old, next] = [mergeAt, mergeBefore || undefined].map((label) => this.#labelled(parent, label, element))
      if ((mergeAt !== undefined && !old) || (mergeBefore && !next)) return
      const before = next && this.#stepTo(next)
      if (merge === 'insert' ? old : !old || merge === 'add' || (merge === 'remove' && mergeBefore !== undefined)) {
        const hint = 'A new element has merge="insert", and one of the base has merge-at. Either may have merge-before.'
        this.#fail(element, 'bad-patch', 'These merge attributes do not go together.', { hint })
      } else if (!old) {
        this.#change(
          parent,
          element,
          {},
          { op: 'add', value: values[at], before, identity: identities[at], group: [element] },
        )
      } else if (old.key !== element.key) {
        this.#fail(
          element,
          'no-such-row',
          `${quoted(mergeAt as string)} is a <${old.tag}> in the base table, not a <${element.tag}>.`,
        )
      } else {
        if (mergeBefore !== undefined) this.#change(parent, element, this.#stepTo(old), { op: 'move', before })
        if (merge === undefined && element.text === '') this.#enter(old, element)
        else this.#replace([old], [element])
      }
    }
  }

  #labelled(parent: Element, label: string | undefined, by: Element): Element | undefined {
    const found = label === undefined ? undefined : this.#byLabel(parent).get(label)
    if (found || label === undefined) return found
    const hint = didYouMean(label, this.#suggestionsLeft-- > 0 ? labelsIn(parent) : [])
    this.#fail(by, 'no-such-row', `In the base table, ${describe(parent)} has no ${quoted(label)}.`, { hint })
    return undefined
  }

  #extend(originals: readonly Element[], list: Element): void {
    if (originals.length > 1 || list.text !== '') {
      this.#fail(list, 'bad-patch', `merge="add" belongs on the list, <${list.parent?.tag}>, and not on its new entry.`)
      return
    }
    const removed = list.children.filter((entry) => entry.merge === 'remove')
    const added = list.children.filter((entry) => entry.merge !== 'remove')
    if (removed.length > 0) this.#removeEntries(originals[0].children, removed)
    for (const entry of added) this.#change(originals[0], list, {}, { op: 'add', value: new ElementTree(entry) })
  }

  /** An entry of a list that has no names is found by the fields that the patch gives. */
  #removeEntries(originals: readonly Element[], entries: readonly Element[]): void {
    // Only the entries that agree in their first field need a closer look.
    const byField = new Map<string, Map<string, Element[]>>()
    for (const entry of entries) {
      const [first] = entry.children
      const tag = first?.key ?? ''
      const valueIn = (old: Element): string => (first ? (old.child(tag)?.content ?? '') : old.text).toLowerCase()
      if (!byField.has(tag)) byField.set(tag, groupBy(originals, valueIn))
      const isMeant = (old: Element): boolean =>
        old.key === entry.key &&
        old.text.toLowerCase() === entry.text.toLowerCase() &&
        entry.children.every((field) => old.child(field.key)?.content.toLowerCase() === field.content.toLowerCase())
      const meant = byField.get(tag)?.get(valueIn(entry))?.filter(isMeant) ?? []
      if (meant.length === 0) this.#fail(entry, 'no-such-row', `The base table has no such <${entry.tag}> to remove.`)
      else this.#replace(meant, [entry])
    }
  }

  #introduce(parent: Element, elements: readonly Element[]): void {
    const [first] = elements
    const { identity } = first
    if (first.find((element) => element.merge === 'remove' || element.mergeAt !== undefined)) {
      const names = this.#suggestionsLeft-- > 0 ? parent.children.map((sibling) => sibling.name) : []
      const verb = first.find((element) => element.merge === 'remove') ? 'removed' : 'changed'
      const message = `The base table does not have ${describe(first)}, so nothing of it can be ${verb}.`
      this.#fail(first, 'no-such-row', message, { hint: didYouMean(first.name, names) })
      return
    }
    const values: Tree[] = elements.map((element) => new ElementTree(element))
    const started = this.#started(parent)
    const entries = first.merge === 'add' ? started.get(identity) : undefined
    if (entries) {
      for (const entry of values[0].items ?? []) entries.push(entry)
      return
    }
    if (!started.has(identity)) {
      const [original] = values
      const items = first.merge === 'add' ? [...(original.items ?? [])] : undefined
      if (items) values[0] = { type: original.type, value: original.value, keys: original.keys, items, original }
      started.set(identity, items)
    }
    for (const [index, value] of values.entries()) {
      const numbered = index === 0 ? identity : `${identity}#${index + 1}`
      this.#change(parent, first, {}, { op: 'add', value, identity: numbered, group: elements })
    }
  }

  #replace(originals: readonly Element[], news: readonly Element[]): void {
    const [[by], [first]] = [news, originals]
    const group = by.merge === 'remove' ? [] : news
    if (!by.isPlaced && contentOf(originals) === contentOf(group)) return
    if (!by.hasMerge && !this.#replaced.has(first)) this.#warnOfLostList(first, by)
    this.#replaced.add(first)
    by.before = first.before
    const [parent, step] = [first.parent as Element, this.#stepTo(first)]
    for (const [index, element] of group.entries()) {
      const value = new ElementTree(element)
      if (index === group.length - 1) this.#change(parent, by, step, { op: 'set', value, group })
      else this.#change(parent, by, {}, { op: 'add', value, before: step, identity: `\0${step.index} ${index}`, group })
    }
    for (const old of originals.slice(Math.min(group.length, 1)))
      this.#change(parent, by, this.#stepTo(old), { op: 'delete', group })
  }

  #stepTo(element: Element): ItemStep {
    return { index: this.#positions(element.parent as Element).get(element) }
  }

  #change(parent: Element, by: Element, last: ItemStep, rest: Omit<XtblChange, 'parent' | 'by' | 'path'>): void {
    const path = [last]
    for (let outer = parent; outer.parent?.parent; outer = outer.parent) path.unshift(this.#stepTo(outer))
    this.changes.push({ ...rest, path, parent, by })
  }

  /** Giving only the new entry of a list is the likeliest mistake, and it would empty a store. */
  #warnOfLostList(old: Element, field: Element): void {
    const entries = old.children
    if (entries.length <= Math.max(1, field.children.length) || entries.some(({ key }) => key !== entries[0].key))
      return
    const given = new Set(field.children.map((entry) => entry.content))
    if (entries.some((entry) => given.has(entry.content))) return
    const message = `This takes the place of all ${entries.length} entries of <${old.tag}>.`
    const hint = `Write <${field.tag} merge="add"> to keep them, or merge="replace" if they are meant to go.`
    this.#report({ ...field.place, severity: 'warning', code: 'xtbl/list-replaced', message, hint })
  }

  #fail(element: Element, code: string, message: string, details?: InputErrorDetails): void {
    this.#report({ ...element.place, severity: 'error', code: `xtbl/${code}`, message, ...details })
  }
}

function contentOf(elements: readonly Element[]): string {
  return elements.map((element) => element.content).join('')
}
