import { type Diagnostic, didYouMean, groupBy, memoize, nearest, suggesting } from '@modbuild/contract'
import type { Element } from './document.ts'
import { grouped, numberIn } from './findings.ts'
import type { Table } from './table.ts'

/** Holds values that must be among those at a path of some table. */
export interface Lookup {
  readonly table: string
  /** The path starts with the row's own tag. */
  readonly path: string
  /** The other table is the editor's list of string keys. The game shows any other text as it is. */
  readonly isKeyList: boolean
  readonly uses: Element[]
}

/** Says how one element breaks the description. */
export interface Fault {
  readonly element: Element
  readonly kind: string
  /** The faults that have the same rule and the same detail are one fault that was made several times. */
  readonly rule: object
  readonly detail: string
  readonly message: string
  /** Says whether the fault looks like a slip of the hand, if it is made only once. Most kinds do. */
  isSlip?(): boolean
  advise?(): Partial<Diagnostic>
}

/** A field is one `Element` of a TableDescription. */
class Field {
  readonly name: string
  readonly type: string
  /** The keys are tags in lower case. */
  readonly fields: ReadonlyMap<string, Field>
  readonly #element: Element

  constructor(element: Element) {
    this.#element = element
    this.name = element.name
    this.type = this.text('type')
    this.fields = new Map(element.select('Element').map((child) => [child.name.toLowerCase(), new Field(child)]))
  }

  /** The file may have the path that it had on its author's machine. */
  get reference(): Pick<Lookup, 'table' | 'path'> {
    const table = this.text('Reference/File').split(/[/\\]/).pop() as string
    return { table, path: this.text('Reference/Type').replaceAll('.', '/') }
  }

  spellings(path: string): string[] {
    return this.#element.select(path).map(({ text }) => text)
  }

  texts(path: string): string[] {
    return this.spellings(path).map((text) => text.toLowerCase())
  }

  text(path: string): string {
    return this.texts(path)[0] ?? ''
  }
}

const LISTS = ['grid', 'list']
const RECORDS = ['tabledescription', 'element']

class DescriptionCheck {
  readonly faults: Fault[] = []
  readonly lookups: Map<Field, Lookup> = new Map()
  /** For each field that must be unique, this holds the first element with each value. */
  #seen = memoize((_: Field) => new Map<string, Element>())

  visitRows(rows: readonly Element[], field: Field): void {
    this.#seen = memoize((_: Field) => new Map<string, Element>())
    for (const row of rows) this.#visit(row, field, false)
  }

  #visit(element: Element, field: Field, isInRow: boolean): void {
    const isList = LISTS.includes(field.type)
    if (!isList && !RECORDS.includes(field.type) && field.type !== 'comboelement') {
      this.#checkValue(element, field, isInRow)
      return
    }
    for (const child of element.children) {
      const declared = field.fields.get(child.key)
      if (declared) this.#visit(child, declared, field.type === 'tabledescription')
      else if (child.key !== '_editor') {
        const message = `<${child.tag}> is not in the table's description of <${element.tag}>.`
        const names = (): string[] => Array.from(field.fields.values(), ({ name }) => name)
        const absent = (): string[] => names().filter((name) => isList || !element.child(name.toLowerCase()))
        this.#add(child, 'undeclared', field, child.key, message, {
          isSlip: (): boolean => nearest(child.tag, absent()) !== undefined,
          // There is no suggestion, since a fix would have to rename both tags.
          advise: () => ({ hint: didYouMean(child.tag, names()) }),
        })
      }
    }
    if (isList) {
      const subject = `The number of entries in <${element.tag}>`
      this.#checkRange(element, element.children.length, field, 'Min_Children', 'Max_Children', subject)
    }
    if (!RECORDS.includes(field.type)) return
    for (const [key, inner] of field.fields) {
      if (element.child(key) || inner.text('Required') === 'false') continue
      const message = `This <${element.tag}> lacks <${inner.name}>, which the table's description requires.`
      this.#add(element, 'required', inner, '', message)
    }
  }

  #checkValue(element: Element, field: Field, isInRow: boolean): void {
    const { text, tag } = element
    if (field.type === 'flags') for (const flag of element.select('Flag')) this.#checkChoice(flag, field, 'Flag')
    if (text === '') return
    if (field.type === 'selection') this.#checkChoice(element, field, 'Choice')
    else if (field.type === 'reference') this.#lookUp(element, field)
    else if (field.type === 'string')
      this.#checkRange(element, text.length, field, 'MinLength', 'MaxLength', `The length of <${tag}>`)
    else if (field.type === 'int' || field.type === 'float') {
      const value = numberIn(text)
      if (value === undefined || (field.type === 'int' && !Number.isInteger(value))) {
        const wanted = field.type === 'int' ? 'whole number' : 'number'
        this.#add(element, 'type', field, text, `<${tag}> holds "${text}", which is no ${wanted}.`)
      } else this.#checkRange(element, value, field, 'MinValue', 'MaxValue', `<${tag}>`)
    }
    if (!isInRow || field.text('Unique') !== 'true') return
    const first = this.#seen(field).get(text.toLowerCase())
    const advise = (): Partial<Diagnostic> => ({ related: first?.related('This is the earlier row.') })
    if (first) this.#add(element, 'unique', field, text, `An earlier row has the <${tag}> "${text}" too.`, { advise })
    else this.#seen(field).set(text.toLowerCase(), element)
  }

  #checkRange(element: Element, value: number, field: Field, minTag: string, maxTag: string, subject: string): void {
    const [min = value, max = value] = [minTag, maxTag].map((tag) => numberIn(field.text(tag)))
    if (value >= min && value <= max) return
    const allowed = value < min ? `no less than ${min}` : `no more than ${max}`
    this.#add(
      element,
      'range',
      field,
      allowed,
      `${subject} is ${value}, but the table's description allows ${allowed}.`,
    )
  }

  #checkChoice(element: Element, field: Field, choiceTag: string): void {
    const { text, tag } = element
    const choices = field.texts(choiceTag)
    if (text === '' || choices.length === 0 || choices.includes(text.toLowerCase())) return
    const message = `"${text}" is not among the choices for <${tag}>.`
    this.#add(element, 'choice', field, text, message, { advise: () => suggesting(text, nearest(text, choices)) })
  }

  #lookUp(element: Element, field: Field): void {
    const lookup = this.lookups.get(field) ?? {
      ...field.reference,
      isKeyList: field.text('Reference/File').includes('localized_exports'),
      uses: [],
    }
    this.lookups.set(field, lookup)
    lookup.uses.push(element)
  }

  #add(element: Element, kind: string, rule: Field, detail: string, message: string, more?: Partial<Fault>): void {
    this.faults.push({ element, kind, rule, detail: detail.toLowerCase(), message, ...more })
  }
}

/** Holds a table, and the one that it replaces or patches, against the table's own TableDescription. */
export function checkDescription(table: Table): { faults: Fault[]; lookups: Lookup[] } {
  const check = new DescriptionCheck()
  const row = table.document.description && new Field(table.document.description)
  if (row && row.fields.size > 0) for (const rows of [table.rows, table.base() ?? []]) check.visitRows(rows, row)
  return { faults: check.faults, lookups: [...check.lookups.values()] }
}

/** Says which values a description allows in an element of a row, if it lists them or says where they are. */
export function describedValues(
  description: Element,
  row: Element,
  element: Element,
): Pick<Lookup, 'table' | 'path'> | { choices: string[] } | undefined {
  const fieldOf = (each: Element): Field | undefined =>
    each === row ? new Field(description) : fieldOf(each.parent as Element)?.fields.get(each.key)
  const field = fieldOf(element.key === 'flag' && element !== row ? (element.parent as Element) : element)
  if (field?.type === 'reference') return field.reference
  const choices = field?.spellings(field.type === 'flags' ? 'Flag' : 'Choice')
  return choices?.length ? { choices } : undefined
}

/**
 * The games do not read descriptions, and their own tables break them by the thousand. So a fault is left out if the
 * base table has it too. With no base table, all is left out but what is made once and looks like a slip.
 */
export function warningsFor(table: Table, faults: readonly Fault[]): Diagnostic[] {
  const hasBase = table.base() !== undefined
  const isOwn = ({ element }: Fault): boolean => table.blame(element) !== undefined
  const alike = [...groupBy(faults, ({ rule }: Fault): object => rule).values()].flatMap((ofRule) => [
    ...groupBy(ofRule, ({ kind, detail }: Fault): string => `${kind} ${detail}`).values(),
  ])
  const kept = alike.flatMap((same): Fault[] => {
    if (!hasBase) return same.length === 1 && (same[0].isSlip?.() ?? true) ? same.filter(isOwn) : []
    return same.every(({ element }) => element.file.origin === 'mod') ? same.filter(isOwn) : []
  })
  const hinted = new Set<string>()
  const found = kept
    .map((fault) => ({ ...fault, place: (table.blame(fault.element) as Element).place }))
    .sort((a, b) => (a.place.line ?? 0) - (b.place.line ?? 0))
    .map(({ kind, message, place, advise }): Diagnostic => {
      // Only the first of a group is shown, so only that one is worth a hint.
      const advice = hinted.has(`${place.file}\0${kind}`) ? undefined : advise?.()
      hinted.add(`${place.file}\0${kind}`)
      return { ...place, ...advice, severity: 'warning', code: `xtbl/description-${kind}`, message }
    })
  return grouped(found)
}
