import type { Diagnostic } from '@modbuild/contract'
import type { Element } from './document.ts'
import { grouped, numberIn } from './findings.ts'
import type { Rule } from './schema.ts'
import type { Table } from './table.ts'

interface Violation {
  /** These elements together break the rule. The first that the mod wrote is blamed, or else nothing is reported. */
  readonly at: readonly (Element | undefined)[]
  readonly value?: string
  readonly count?: number
  readonly other?: string | number
  /** This is the earlier element, if the value repeats one. */
  readonly first?: Element
}

type Test = (table: Table, rule: Rule) => Iterable<Violation>

function holders({ rows }: Table, { each = '' }: Rule): Element[] {
  return rows.flatMap((row) => row.select(each))
}

/** An empty element is one that was left out. */
function valuesIn(elements: readonly Element[], { path = '' }: Rule): Element[] {
  return elements.flatMap((element) => element.select(path)).filter(({ text }) => text !== '')
}

function isListed(element: Element | undefined, { values = [] }: Rule): boolean {
  return values.includes(element?.text.toLowerCase() ?? '')
}

/** Makes a test of single values. `other` is the element that the rule's path of that name leads to. */
function eachValue(isViolation: (element: Element, rule: Rule, other?: Element) => boolean): Test {
  return function* (table: Table, rule: Rule): Iterable<Violation> {
    for (const element of valuesIn(table.rows, rule)) {
      const other = rule.other === undefined ? undefined : element.select(rule.other)[0]
      if (isViolation(element, rule, other)) yield { at: [element, other], value: element.text, other: other?.text }
    }
  }
}

/** Yields each value that repeats an earlier one. The base comes first, so that the mod's value is the repeat. */
function* repeats(table: Table, elements: readonly Element[]): Iterable<[Element, Element]> {
  const firsts = new Map<string | number, Element>()
  const isOwn = (element: Element): number => Number(table.blame(element) !== undefined)
  for (const element of elements.toSorted((a, b) => isOwn(a) - isOwn(b))) {
    const key = /^\d+$/.test(element.text) ? Number(element.text) : element.text.toLowerCase()
    const first = firsts.get(key)
    if (first) yield [element, first]
    else firsts.set(key, element)
  }
}

function namesOf(rows: readonly Element[]): Set<string> {
  return new Set(rows.map((row) => row.name.toLowerCase()))
}

const TESTS: Readonly<Record<string, Test>> = {
  *unique(table: Table, rule: Rule): Iterable<Violation> {
    for (const scope of rule.each === undefined ? [table.rows] : holders(table, rule).map((holder) => [holder])) {
      for (const [element, first] of repeats(table, valuesIn(scope, rule))) {
        yield { at: [element], value: element.text, other: first.where, first }
      }
    }
  },

  *agrees(table: Table, rule: Rule): Iterable<Violation> {
    for (const [element, first] of repeats(table, valuesIn(table.rows, rule))) {
      const [mine, theirs] = [element, first].map((one) => one.select(rule.other ?? '')[0])
      if (!mine || !theirs || mine.content.toLowerCase() === theirs.content.toLowerCase()) continue
      yield { at: [element, mine], value: element.text, other: first.where, first }
    }
  },

  *count(table: Table, rule: Rule): Iterable<Violation> {
    const { path = '', min = 0, max = Number.POSITIVE_INFINITY } = rule
    for (const holder of holders(table, rule)) {
      const found = holder.select(path)
      if (found.length < min || found.length > max) yield { at: [found[max], holder], count: found.length }
    }
  },

  *sameCount(table: Table, rule: Rule): Iterable<Violation> {
    for (const holder of holders(table, rule)) {
      const [count, other] = [rule.path, rule.other].map((path = '') => holder.select(path).length)
      if (count !== other) yield { at: [holder, table.rowOf(holder)], count, other }
    }
  },

  /** Blames the first of the mod's rows that does not fit, or else its last. */
  *total(table: Table, { factors = [], unless, max = 0 }: Rule): Iterable<Violation> {
    let count = 0
    let culprit: Element | undefined
    let isSettled = false
    for (const row of table.rows) {
      if (unless && row.select(unless.path).some(({ text }) => text.toLowerCase() === unless.value)) continue
      count += factors.reduce((product, path) => product * row.select(path).length, 1)
      if (isSettled || !table.blame(row)) continue
      culprit = row
      isSettled = count > max
    }
    if (count > max) yield { at: [culprit], count }
  },

  number: eachValue(({ text }: Element, rule: Rule): boolean => {
    const value = numberIn(text)
    if (value === undefined || value === rule.not) return true
    const { min = value, max = value, multipleOf } = rule
    return value < min || value > max || (!!multipleOf && value % multipleOf !== 0)
  }),
  oneOf: eachValue((element: Element, rule: Rule): boolean => !isListed(element, rule)),
  noneOf: eachValue(isListed),
  // The editor writes 0 for a number that was not set.
  above: eachValue(({ text }: Element, _: Rule, other?: Element): boolean => {
    const value = numberIn(text)
    return !!value && value <= (numberIn(other?.text ?? '') ?? Number.NEGATIVE_INFINITY)
  }),
  onlyWith: eachValue(
    ({ text }: Element, rule: Rule, other?: Element): boolean => !!numberIn(text) && !isListed(other, rule),
  ),

  *notAll(table: Table, rule: Rule): Iterable<Violation> {
    for (const row of table.rows) {
      const marks = row.select(rule.path ?? '').map((entry) => entry.select(rule.other ?? '')[0])
      if (marks.length > 0 && marks.every((mark) => isListed(mark, rule))) yield { at: marks }
    }
  },

  *keepsRows(table: Table): Iterable<Violation> {
    const names = namesOf(table.rows)
    for (const { name } of table.base() ?? []) {
      const key = name.toLowerCase()
      if (!names.has(key)) yield { at: [table.removals.get(key), table.document.table], value: name }
    }
  },

  *addsNoRows(table: Table): Iterable<Violation> {
    const names = namesOf(table.base() ?? table.rows)
    for (const row of table.rows)
      if (!names.has(row.name.toLowerCase())) yield { at: [row.child('name')], value: row.name }
  },
}

/** Applies the rules of `schemas/saints-row`. Notes are grouped, and errors and warnings are given one by one. */
export function checkRules(table: Table, rules: readonly Rule[]): Diagnostic[] {
  const found: Diagnostic[] = []
  for (const rule of rules) {
    for (const { at, first, ...details } of TESTS[rule.test](table, rule)) {
      const culprit = at.map((element) => element && table.blame(element)).find(Boolean)
      if (!culprit) continue
      const words: Record<string, unknown> = { ...details, row: table.rowOf(at.find(Boolean) as Element).name }
      const message = rule.message.replace(/\{(\w+)\}/g, (_: string, word: string): string => String(words[word]))
      const related = first?.related('The value is first used here.')
      found.push({ ...culprit.place, severity: rule.severity, code: `xtbl/${rule.code}`, message, related })
    }
  }
  const notes = found.filter(({ severity }) => severity === 'info')
  return [...found.filter(({ severity }) => severity !== 'info'), ...grouped(notes)]
}
