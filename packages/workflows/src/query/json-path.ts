import { usageError } from '@modbuild/contract'
import {
  type FilterFunction,
  FunctionExpressionType,
  JSONPathEnvironment,
  JSONPathError,
  type JSONPathQuery,
  type JSONValue,
  jsonpath,
  Nothing,
} from 'json-p3'
import type { Steps } from './document.ts'

export interface Match {
  readonly steps: Steps
  readonly value: JSONValue
  /** This is the value itself if it is a struct or a row, and otherwise the nearest one that holds it. */
  readonly holder: JSONValue
}

type Fields = Record<string, JSONValue>

/** Matches a path that ends in one label, with no `..` straight before it. */
const LAST_NAME = /^(.*[^.])(?:\.(\w+)|\['([^'\\]+)'\]|\["([^"\\]+)"\])$/s
/** The standard's own regular expressions lack even `\d`, so those of JavaScript are allowed. */
const PATTERNS = { throwErrors: true, iRegexpCheck: false }
const { ValueType, LogicalType } = FunctionExpressionType

function isLocalText(value: unknown): value is { strref: number | null; texts: Record<string, string> } {
  return typeof value === 'object' && value !== null && 'strref' in value && 'texts' in value
}

export function isHolder(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isLocalText(value)
}

/** Gives the text of a plain value, or that of a localised string in its first language. */
export function textOf(value: unknown): string | undefined {
  if (isLocalText(value)) return Object.values(value.texts)[0] ?? ''
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined
}

/** The standard lets a wrong pattern match nothing, in silence. */
function strictly(test: FilterFunction): FilterFunction {
  const call = (subject: unknown, pattern: unknown): unknown => {
    const text = textOf(subject)
    try {
      return text !== undefined && test.call(text, pattern)
    } catch {
      const hint = 'It has no flags, so use lower() to ignore case. Write each backslash twice.'
      throw usageError('json-path', `${JSON.stringify(pattern)} is not a valid regular expression.`, hint)
    }
  }
  return { argTypes: [ValueType, ValueType], returnType: LogicalType, call }
}

const environment = new JSONPathEnvironment({ maxRecursionDepth: 400 })
const ofText = (change: (text: string) => string): FilterFunction => ({
  argTypes: [ValueType],
  returnType: ValueType,
  call: (value: unknown): unknown => (textOf(value) === undefined ? Nothing : change(textOf(value) as string)),
})
environment.functionRegister
  .set('text', ofText(String))
  .set(
    'lower',
    ofText((text) => text.toLowerCase()),
  )
  .set('match', strictly(new jsonpath.functions.Match(PATTERNS)))
  .set('search', strictly(new jsonpath.functions.Search(PATTERNS)))

const QUOTED = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/g

/** Replaces what the pattern matches outside of quotes. */
function respelt(text: string, pattern: RegExp, respell: (found: string) => string): string {
  const either = new RegExp(`${QUOTED.source}|(${pattern.source})`, 'gi')
  return text.replace(either, (whole: string, found?: string) => (found === undefined ? whole : respell(found)))
}

/** json-p3 refuses a number such as 0.5 for its leading zero, and takes 5e-1. */
function withExponents(text: string): string {
  return respelt(text, /(?<![\w.-])0\.\d+(?:e[-+]?\d+)?/, (number) =>
    Number(number) === 0 ? '0' : Number(number).toExponential(),
  )
}

/** These are the usual slips of those who know Moneo or SQL. */
const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/(?<![=!<>])=(?![=~])/, 'To compare, write == and not =. To set a value, use "modbuild edit" with --set.'],
  [/\s(and|or|not|eq|ne)\s|<>/i, 'In a test, write && for "and", || for "or", ! for "not", and == or != to compare.'],
  [/=~|\slike\s/i, `To look for a part of a text, write search(@.Tag, 'guard').`],
  [/\//, 'Join the labels of a path with dots, as in ItemList[0].Tag.'],
]

function compile(text: string, written: string): JSONPathQuery {
  try {
    return environment.compile(withExponents(text))
  } catch (error) {
    if (!(error instanceof JSONPathError || error instanceof RangeError)) throw error
    const [, hint = `Put the whole in double quotes for the shell. A test is written [?@.Tag == 'guard'].`] =
      SLIPS.find(([slip]) => slip.test(written.replace(QUOTED, "''"))) ?? []
    const cause = error.message.replace(/ \('.*':\d+\)$/s, '')
    throw usageError('json-path', `${JSON.stringify(written)} is not valid JSONPath: ${cause}.`, hint)
  }
}

/** A label with a space, such as `Creature List`, needs no brackets. */
function withBrackets(text: string): string {
  return respelt(text, /\.\.?[a-z]\w* List\b/, (found) => found.replace(/^(?:(\.\.)|\.)(.*)/, "$1['$2']"))
}

/** A path may leave out the `$` at its start, which shells have their own use for. */
export function rooted(path: string): string {
  const text = path.trim()
  if (text === '') throw usageError('json-path', 'The path is empty.', 'Write "$" for the whole of each file.')
  return withBrackets(/^[$@]/.test(text) ? `$${text.slice(1)}` : /^[.[]/.test(text) ? `$${text}` : `$.${text}`)
}

/** A test may leave out the `@.` before a label that starts a comparison or is an argument. */
export function testOf(where: string): string {
  return withBrackets(
    respelt(where, /(?<=(?:^|[(|&]|!(?!=))\s*)(?!(?:true|false|null)\b)[a-z_]\w*\b(?!\s*\()/, (label) => `@.${label}`),
  )
}

/** Gives what reads a field, or a path, from a struct or a row. */
export function fieldReader(field: string): (holder: JSONValue) => JSONValue {
  const path = compile(/^[\w ]+$/.test(field) ? `$['${field}']` : rooted(field), field)
  return (holder: JSONValue): JSONValue => {
    const values = path.query(holder).values()
    return values.length > 1 ? values : (values[0] ?? null)
  }
}

/** Finds values in documents. */
export class Selector {
  readonly #path: JSONPathQuery
  readonly #test: JSONPathQuery | undefined
  /** This field need not be there. */
  readonly added: string | undefined

  /** With `findsMissing`, the path's last field need not be there, and the value of such a match is `undefined`. */
  constructor(path: string, where?: string, findsMissing = false) {
    this.#path = compile(rooted(path), path)
    this.#test = where === undefined ? undefined : compile(`$[?${testOf(where)}]`, where)
    if (!findsMissing) return
    const [, parent, ...names] = LAST_NAME.exec(rooted(path)) ?? []
    this.added = names.find(Boolean)
    if (this.added === undefined) {
      const hint = `Say which structs get it, as in $.Plot or $['Door List'][*].Plot.`
      throw usageError('json-path', 'To add a field, the path must end in its label, and not in "..Label".', hint)
    }
    this.#path = compile(parent, path)
  }

  select(data: JSONValue): Match[] {
    const matches = new Map<string, Match>()
    for (const { location, value } of this.#path.query(data)) {
      const last = this.added
      if (last !== undefined && !isHolder(value)) continue
      const holder = holderAt(data, location)
      if (this.#test?.query([holder]).empty()) continue
      const steps = last === undefined ? location : [...location, last]
      const found = last === undefined ? value : Object.getOwnPropertyDescriptor(value, last)?.value
      // A path such as `$..*..Tag` comes to one value in several ways.
      matches.set(JSON.stringify(steps), { steps, value: found, holder })
    }
    return [...matches.values()]
  }
}

function holderAt(data: JSONValue, steps: Steps): JSONValue {
  let [holder, value] = [data, data]
  for (const step of steps) {
    if (isLocalText(value)) break
    value = (value as Fields)[step]
    if (isHolder(value)) holder = value
  }
  return holder
}

/** Spells steps as a path that finds just that value. */
export function pathOf(steps: Steps): string {
  const spell = (step: string | number): string => {
    if (typeof step === 'number') return `[${step}]`
    return /^[a-z_]\w*$/i.test(step)
      ? `.${step}`
      : `['${JSON.stringify(step)
          .slice(1, -1)
          .replace(/\\"|'/g, (quote) => (quote === "'" ? "\\'" : '"'))}']`
  }
  return `$${steps.map(spell).join('')}`
}
