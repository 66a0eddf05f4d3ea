import { type Diagnostic, didYouMean, groupBy, type InputErrorDetails, memoize } from '@modbuild/contract'
import type { Element } from './document.ts'

const MODES: readonly string[] = ['add', 'remove', 'replace']

function hasMergeInside(element: Element): boolean {
  return element.find((inner) => inner !== element && inner.merge !== undefined) !== undefined
}

/** An element is identified by its tag, and by its `Name` if it has one. */
function identityOf(element: Element): string {
  return `${element.key}\0${element.name.toLowerCase()}`
}

function describe(element: Element): string {
  return element.name === '' ? `<${element.tag}>` : `the ${element.tag} "${element.name}"`
}

/**
 * Applies row patches to a table. Each patch is held against the base and not against the patches before it, so the
 * order of two mods decides nothing but the order of what they add.
 */
export class Merger {
  readonly #table: Element
  readonly #report: (diagnostic: Diagnostic) => void
  /** Says what replaces an element of the base, and which element of a patch asked for that. */
  readonly #replacements = new Map<Element, { readonly by: Element; readonly into: readonly Element[] }>()
  readonly #additions = new Map<Element, Element[]>()
  /** Maps an element of the base to the element of a patch that changed something inside it. */
  readonly #entered = new Map<Element, Element>()
  /** Holds the new rows and fields, by the element that they join. */
  readonly #introduced = memoize((_: Element) => new Map<string, readonly Element[]>())
  /** These index the children of an element of the base. */
  readonly #byIdentity = memoize((parent: Element) => groupBy(parent.children, identityOf))
  readonly #byTag = memoize((parent: Element) => groupBy(parent.children, (child) => child.key))
  /** Looking for a near name takes long in a large table, so only the first errors get a suggestion. */
  #suggestionsLeft = 25

  constructor(table: Element, report: (diagnostic: Diagnostic) => void) {
    this.#table = table
    this.#report = report
  }

  add(patch: Element): void {
    this.#checkModes(patch)
    if (patch.merge !== undefined) this.#fail(patch, 'bad-patch', 'A merge attribute belongs on a row, or inside one.')
    const tags = new Set(this.#table.children.map((row) => row.key))
    for (const row of patch.children) {
      const [base] = this.#matches(this.#table, row)
      if (row.name === '') this.#fail(row, 'bad-patch', `This <${row.tag}> has no <Name>, by which rows are merged.`)
      else if (tags.size > 0 && !tags.has(row.key))
        this.#fail(row, 'bad-patch', `The rows of this table are <${this.#table.children[0].tag}>, not <${row.tag}>.`)
      else if (!base) this.#introduce(this.#table, [row])
      else if (row.merge === 'remove' || row.merge === 'replace') this.#replace([base], [row])
      else this.#enter(base, row)
    }
  }

  /** Makes all the changes to the table. */
  finish(): void {
    const parents = new Set([
      ...this.#additions.keys(),
      ...[...this.#replacements.keys()].map((old) => old.parent as Element),
    ])
    for (const parent of parents) {
      const kept = parent.children.flatMap((child) => this.#replacements.get(child)?.into ?? child)
      parent.children = [...kept, ...(this.#additions.get(parent) ?? [])]
      for (const child of parent.children) child.parent = parent
      parent.markEdited()
    }
    for (const [base, patch] of this.#entered) base.patchedBy = patch
  }

  #checkModes(element: Element): void {
    if (element.merge !== undefined) {
      // The writer leaves the attribute out of an element that is marked as edited.
      element.markEdited()
      if (!MODES.includes(element.merge))
        this.#fail(element, 'bad-patch', `merge="${element.merge}" is none of ${MODES.join(', ')}.`)
    }
    for (const child of element.children) this.#checkModes(child)
  }

  #matches(parent: Element, wanted: Element): Element[] {
    if (wanted.name === '') return this.#tagged(parent, wanted.key)
    return this.#byIdentity(parent).get(identityOf(wanted)) ?? []
  }

  #tagged(parent: Element, key: string): Element[] {
    return this.#byTag(parent).get(key) ?? []
  }

  /** The fields that `patch` has take the place of those in `base`. The others stay. */
  #enter(base: Element, patch: Element): void {
    // The `Name` of a row's plain field is a value like any other, and may be what the patch changes.
    const isPlain = (field: Element): boolean =>
      base.parent === this.#table && field.merge === undefined && !hasMergeInside(field)
    const keyOf = (field: Element): string => (isPlain(field) ? field.key : `${identityOf(field)}\0${field.merge}`)
    for (const fields of groupBy(patch.children, keyOf).values()) {
      const [field] = fields
      if (field.key === 'name') continue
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

  #extend(originals: readonly Element[], list: Element): void {
    if (originals.length > 1 || list.text !== '') {
      this.#fail(list, 'bad-patch', `merge="add" belongs on the list, <${list.parent?.tag}>, and not on its new entry.`)
      return
    }
    const removed = list.children.filter((entry) => entry.merge === 'remove')
    const added = list.children.filter((entry) => entry.merge !== 'remove')
    if (removed.length > 0) this.#removeEntries(originals[0].children, removed)
    this.#append(originals[0], added, list)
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
    const identity = identityOf(first)
    if (first.find((element) => element.merge === 'remove')) {
      const names = this.#suggestionsLeft-- > 0 ? parent.children.map((sibling) => sibling.name) : []
      const message = `The base table does not have ${describe(first)}, so nothing of it can be removed.`
      this.#fail(first, 'no-such-row', message, { hint: didYouMean(first.name, names) })
      return
    }
    const known = this.#introduced(parent)
    const rivals = known.get(identity)
    if (!rivals) {
      known.set(identity, elements)
      this.#append(parent, elements, first)
    } else if (first.merge === 'add' && rivals[0].merge === 'add') this.#append(rivals[0], first.children, first)
    else if (contentOf(rivals) !== contentOf(elements)) this.#conflict(first, rivals[0], 'added')
  }

  #append(parent: Element, elements: readonly Element[], by: Element): void {
    if (!this.#claimPathTo(parent, by)) return
    const added = this.#additions.get(parent) ?? []
    this.#additions.set(parent, added)
    for (const element of elements) added.push(element)
  }

  #replace(originals: readonly Element[], news: readonly Element[]): void {
    const [by] = news
    const into = by.merge === 'remove' ? [] : news
    if (contentOf(originals) === contentOf(into)) return
    const earlier = this.#replacements.get(originals[0])
    if (earlier && contentOf(earlier.into) === contentOf(into)) return
    const rival = originals.map((old) => this.#replacements.get(old)?.by ?? this.#entered.get(old)).find(Boolean)
    if (rival) this.#conflict(by, rival, 'changed')
    if (rival || !this.#claimPathTo(originals[0].parent as Element, by)) return
    if (by.merge === undefined) this.#warnOfLostList(originals[0], by)
    by.before = originals[0].before
    for (const [index, old] of originals.entries()) this.#replacements.set(old, { by, into: index === 0 ? into : [] })
  }

  /** Notes a change inside `element`, unless another patch has replaced it or what holds it. */
  #claimPathTo(element: Element, by: Element): boolean {
    for (let outer: Element | undefined = element; outer; outer = outer.parent) {
      const rival = this.#replacements.get(outer)?.by
      if (rival) {
        this.#conflict(by, rival, 'changed')
        return false
      }
      if (!this.#entered.has(outer)) this.#entered.set(outer, by)
    }
    return true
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

  #conflict(element: Element, rival: Element, verb: string): void {
    const message = `${describe(element).replace(/^t/, 'T')} is ${verb} in one way at ${rival.where}, and in another at ${element.where}.`
    const related = rival.related(`It is ${verb} in the other way here.`)
    this.#fail(element, 'conflict', message, { hint: 'Make the two agree, or leave one out.', related })
  }

  #fail(element: Element, code: string, message: string, details?: InputErrorDetails): void {
    this.#report({ ...element.place, severity: 'error', code: `xtbl/${code}`, message, ...details })
  }
}

function contentOf(elements: readonly Element[]): string {
  return elements.map((element) => element.content).join('')
}
