/** This is the other way round from `parseYaml`: every scalar is a string, and `null` is a value that is left out. */
export type Printed = string | null | readonly Printed[] | ReadonlyMap<string, Printed>

/** Such a text means itself in YAML, as a key or a value outside braces. */
const PLAIN = /^(?!null$)(?:[\w(]|-\d)(?:[\w.,=%()[\]-]| (?=[\w(-])|[:#](?=\w))*$/i

/** Quotes for both JSON and YAML. YAML takes no raw control characters, and some readers take no separators. */
export function quoteText(text: string): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return JSON.stringify(text).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, escaped)
}

function scalar(text: string): string {
  return text.length <= 1000 && PLAIN.test(text) ? text : quoteText(text)
}

/** Gives the value on one line, unless it needs lines of its own. */
function inline(value: Printed): string | undefined {
  if (value === null) return ''
  if (typeof value === 'string') return ` ${scalar(value)}`
  if ('size' in value) return value.size === 0 ? ' {}' : undefined
  return value.length === 0 ? ' []' : undefined
}

function block(value: Printed, indent: string): string {
  const inner = `${indent}  `
  const member = ([key, each]: [string, Printed]): string =>
    `${indent}${scalar(key)}:${inline(each) ?? `\n${block(each, inner)}`}`
  const item = (each: Printed): string => `${indent}-${inline(each) ?? block(each, inner).slice(indent.length + 1)}`
  return (Array.isArray(value) ? value.map(item) : Array.from(value as Map<string, Printed>, member)).join('\n')
}

export function printYaml(value: Printed): string {
  return `${inline(value)?.trim() ?? block(value, '')}\n`
}

export function printJson(value: Printed): string {
  const plain = (_: string, each: unknown): unknown => (each instanceof Map ? Object.fromEntries(each) : each)
  return `${JSON.stringify(value, plain, 2)}\n`
}
