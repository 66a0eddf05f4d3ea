import { type Diagnostic, didYouMean, memoize, nearest, type Place, suggesting } from '@modbuild/contract'
import type { Element } from './document.ts'
import { grouped, numberIn } from './findings.ts'
import type { Table } from './table.ts'

/** Holds values that must be among those at a path of some table. */
export interface Lookup {
  readonly table: string
  /** The path starts with the row's own tag. */
  readonly path: string
  readonly uses: (Place & { readonly value: string })[]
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

  texts(path: string): string[] {
    return this.#element.select(path).map(({ text }) => text.toLowerCase())
  }

  text(path: string): string {
    return this.texts(path)[0] ?? ''
  }
}

const LISTS = ['grid', 'list']
const RECORDS = ['tabledescription', 'element']

/** Real tables break their descriptions by the thousand and still work, so all findings are grouped warnings. */
class DescriptionCheck {
  readonly findings: Diagnostic[] = []
  readonly lookups: Map<Field, Lookup> = new Map()
  readonly #table: Table
  /** For each field that must be unique, this holds the first element with each value. */
  readonly #seen = memoize((_: Field) => new Map<string, Element>())
  readonly #hinted = new Set<string>()

  constructor(table: Table) {
    this.#table = table
  }

  visit(element: Element, field: Field, isInRow: boolean): void {
    const isList = LISTS.includes(field.type)
    if (!isList && !RECORDS.includes(field.type) && field.type !== 'comboelement') {
      this.#checkValue(element, field, isInRow)
      return
    }
    for (const child of element.children) {
      const declared = field.fields.get(child.key)
      if (declared) this.visit(child, declared, field.type === 'tabledescription')
      else if (child.key !== '_editor') {
        const message = `<${child.tag}> is not in the table's description of <${element.tag}>.`
        const names = (): string[] => Array.from(field.fields.values(), ({ name }) => name)
        // There is no suggestion, since a fix would have to rename both tags.
        this.#warn(child, 'undeclared', message, () => ({ hint: didYouMean(child.tag, names()) }))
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
      this.#warn(element, 'required', message)
    }
  }

  #checkValue(element: Element, field: Field, isInRow: boolean): void {
    const { text, tag } = element
    if (field.type === 'flags') for (const flag of element.select('Flag')) this.#checkChoice(flag, field.texts('Flag'))
    if (text === '') return
    if (field.type === 'selection') this.#checkChoice(element, field.texts('Choice'))
    else if (field.type === 'reference') this.#lookUp(element, field)
    else if (field.type === 'string')
      this.#checkRange(element, text.length, field, 'MinLength', 'MaxLength', `The length of <${tag}>`)
    else if (field.type === 'int' || field.type === 'float') {
      const value = numberIn(text)
      if (value === undefined || (field.type === 'int' && !Number.isInteger(value))) {
        const wanted = field.type === 'int' ? 'whole number' : 'number'
        this.#warn(element, 'type', `<${tag}> holds "${text}", which is no ${wanted}.`)
      } else this.#checkRange(element, value, field, 'MinValue', 'MaxValue', `<${tag}>`)
    }
    if (!isInRow || field.text('Unique') !== 'true') return
    const first = this.#seen(field).get(text.toLowerCase())
    const related = first?.related('This is the earlier row.')
    if (first) this.#warn(element, 'unique', `An earlier row has the <${tag}> "${text}" too.`, () => ({ related }))
    else this.#seen(field).set(text.toLowerCase(), element)
  }

  #checkRange(element: Element, value: number, field: Field, minTag: string, maxTag: string, subject: string): void {
    const [min = value, max = value] = [minTag, maxTag].map((tag) => numberIn(field.text(tag)))
    if (value >= min && value <= max) return
    const allowed = value < min ? `no less than ${min}` : `no more than ${max}`
    this.#warn(element, 'range', `${subject} is ${value}, but the table's description allows ${allowed}.`)
  }

  #checkChoice(element: Element, choices: readonly string[]): void {
    const { text, tag } = element
    if (text === '' || choices.length === 0 || choices.includes(text.toLowerCase())) return
    const message = `"${text}" is not among the choices for <${tag}>.`
    this.#warn(element, 'choice', message, () => suggesting(text, nearest(text, choices)))
  }

  #lookUp(element: Element, field: Field): void {
    if (!this.#table.blame(element)) return
    // The file may have the path that it had on its author's machine.
    const lookup = this.lookups.get(field) ?? {
      table: field.text('Reference/File').split(/[/\\]/).pop() as string,
      path: field.text('Reference/Type').replaceAll('.', '/'),
      uses: [],
    }
    this.lookups.set(field, lookup)
    lookup.uses.push({ ...element.place, value: element.text })
  }

  /** Only the first of a group is shown, so only that one is worth a hint. */
  #warn(element: Element, kind: string, message: string, advise?: () => Partial<Diagnostic>): void {
    const place = this.#table.blame(element)?.place
    if (!place) return
    const isFirst = !this.#hinted.has(`${place.file}\0${kind}`)
    this.#hinted.add(`${place.file}\0${kind}`)
    const advice = isFirst ? advise?.() : undefined
    this.findings.push({ ...place, ...advice, severity: 'warning', code: `xtbl/description-${kind}`, message })
  }
}

/** Checks the mod's rows against the table's own TableDescription, if it has one. */
export function checkDescription(table: Table): { diagnostics: Diagnostic[]; lookups: Lookup[] } {
  const check = new DescriptionCheck(table)
  const row = table.document.description && new Field(table.document.description)
  if (row && row.fields.size > 0) for (const element of table.rows) check.visit(element, row, false)
  return { diagnostics: grouped(check.findings), lookups: [...check.lookups.values()] }
}
