/** This text gets quotes if YAML's usual readers would take it for a number, a date, a yes or a no. */
export class PrintedText {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

/** This is the other way round from `parseYaml`: every scalar is a string, and `null` is a value that is left out. */
export type Printed = string | PrintedText | null | readonly Printed[] | ReadonlyMap<string, Printed>

export interface YamlStyle {
  /** Short lists, and short items of lists, stand on one line. */
  readonly isCompact?: boolean
  /** A text with line breaks is quoted, and is not written as a block of lines. */
  readonly avoidsBlocks?: boolean
}

/** Such a text means itself in YAML, as a key or a value outside braces. */
const PLAIN = /^(?!null$)(?:[\w(]|-\d)(?:[\w.,=%()[\]-]| (?=[\w(-])|[:#](?=\w))*$/i
/** So does this, which is wide enough for most sentences. */
const PROSE = /^[\p{L}_](?:[^\p{C}\p{Z}:]|:(?=[^ ])| (?=[^#]))*$/u
const NOT_TEXT = /^(?:null|true|false|yes|no|on|off|y|n)$|^\S+:\S+$/i
const BLOCK = /^[^\p{C}\p{Z}](?:[^\p{C}\p{Z}]| (?=[^\n])|\n(?!$))*$/u
/** Regular expressions are not tried on a longer text. */
const TEXT_LIMIT = 100_000
const LINE_WIDTH = 100

/** Quotes for both JSON and YAML. YAML takes no raw control characters, and some readers take no separators. */
export function quoteText(text: string): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return JSON.stringify(text).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, escaped)
}

function scalar(value: string | PrintedText, isInBraces: boolean = false): string {
  const text = typeof value === 'string' ? value : value.text
  const isPlain =
    typeof value === 'string'
      ? text.length <= 1000 && PLAIN.test(text)
      : text.length <= TEXT_LIMIT && PROSE.test(text) && !NOT_TEXT.test(text)
  return isPlain && !(isInBraces && /[,[\]{}]/.test(text)) ? text : quoteText(text)
}

function isScalar(value: Printed): value is string | PrintedText {
  return typeof value === 'string' || value instanceof PrintedText
}

/** Gives a value as it stands between braces or brackets. */
export function printFlow(value: Printed): string {
  if (value === null) return ''
  if (isScalar(value)) return scalar(value, true)
  if (!('size' in value)) return `[${value.map(printFlow).join(', ')}]`
  const members = Array.from(value, ([key, each]): string => `${scalar(key, true)}: ${printFlow(each)}`)
  return members.length === 0 ? '{}' : `{ ${members.join(', ')} }`
}

/** Gives what follows the colon of a key, or the dash of an item, that stands at `indent`. */
export function printAfter(sign: ':' | '-', value: Printed, indent: string, style: YamlStyle): string {
  const inner = `${indent}  `
  if (value === null) return ''
  if (isScalar(value)) {
    const text = typeof value === 'string' || style.avoidsBlocks ? '' : value.text
    const isBlock = text.includes('\n') && text.length <= TEXT_LIMIT && BLOCK.test(text)
    return isBlock ? ` |-\n${text.replace(/^(?=.)/gm, inner)}` : ` ${scalar(value)}`
  }
  const parts = [...value.values()]
  const isShort = style.isCompact && parts.every(isScalar) && (sign === '-' || Array.isArray(value))
  const line = parts.length === 0 || isShort ? printFlow(value) : undefined
  if (line && (parts.length === 0 || indent.length + line.length <= LINE_WIDTH)) return ` ${line}`
  const lines = printBlock(value, inner, style)
  return sign === ':' ? `\n${lines}` : lines.slice(indent.length + 1)
}

/** Gives the lines of a map or a list that is not empty. */
export function printBlock(value: Printed, indent: string, style: YamlStyle): string {
  const member = ([key, each]: [string, Printed]): string =>
    `${indent}${scalar(key)}:${printAfter(':', each, indent, style)}`
  const item = (each: Printed): string => `${indent}-${printAfter('-', each, indent, style)}`
  return (Array.isArray(value) ? value.map(item) : Array.from(value as Map<string, Printed>, member)).join('\n')
}

export function printYaml(value: Printed, style: YamlStyle = {}): string {
  const isBlock = value !== null && !isScalar(value) && [...value.values()].length > 0
  return `${isBlock ? printBlock(value, '', style) : printAfter(':', value, '', style).trim()}\n`
}

export function printJson(value: Printed): string {
  const plain = (_: string, each: unknown): unknown =>
    each instanceof Map ? Object.fromEntries(each) : each instanceof PrintedText ? each.text : each
  return `${JSON.stringify(value, plain, 2)}\n`
}
