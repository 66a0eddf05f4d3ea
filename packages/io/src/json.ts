import { type Diagnostic, InputError, type SourceText } from '@modbuild/contract'
import { type ParseErrorCode, printParseErrorCode, visit } from 'jsonc-parser'
import { type MaskedJson, maskLooseJson } from './loose-json.ts'

/** A range is a stretch of a source's text. */
export interface TextRange {
  readonly offset: number
  readonly length: number
}

export interface JsonString extends TextRange {
  readonly kind: 'string'
  readonly value: string
}

export interface JsonMember {
  readonly key: JsonString
  readonly value: JsonNode
}

/** The range includes both braces. Members keep their order, and repeated keys are all there. */
export interface JsonObject extends TextRange {
  readonly kind: 'object'
  readonly members: JsonMember[]
}

export interface JsonArray extends TextRange {
  readonly kind: 'array'
  readonly items: JsonNode[]
}

/** The text is kept as written, since a JavaScript number would round a 64-bit integer. */
export interface JsonScalar extends TextRange {
  readonly kind: 'number' | 'boolean' | 'null'
  readonly text: string
}

export type JsonNode = JsonObject | JsonArray | JsonString | JsonScalar

const MESSAGES: Readonly<Record<string, string>> = {
  InvalidSymbol: 'This is not JSON: text and keys need plain double quotes',
  InvalidNumberFormat: 'This is not a number',
  PropertyNameExpected: 'Expected a key in double quotes',
  ValueExpected: 'Expected a value',
  ColonExpected: 'Expected ":" after the key',
  CommaExpected: 'Expected "," before this',
  CloseBraceExpected: 'Expected "}"',
  CloseBracketExpected: 'Expected "]"',
  EndOfFileExpected: 'There is more text after the end of the JSON value',
  UnexpectedEndOfComment: 'This comment is never closed',
  UnexpectedEndOfString: 'This string is not closed on its line',
  UnexpectedEndOfNumber: 'This number is not complete',
  InvalidUnicode: 'In this string, "\\u" is not followed by four hex digits',
  InvalidEscapeCharacter: 'This string has an unknown escape; a backslash is written "\\\\"',
}

/**
 * Parses JSON with places. Comments, trailing commas and raw tabs in strings pass, as in the tools that modders use.
 * With `warn`, so does everything else that nasher's tools read, such as an unknown escape or the number `.5`.
 */
export function parseJson(
  source: SourceText,
  depthLimit: number = 512,
  warn?: (warning: Diagnostic) => void,
): JsonNode {
  try {
    return parseMasked(source, { text: source.text, tokens: new Map() }, depthLimit)
  } catch (error) {
    if (!warn || !(error instanceof InputError) || error.code !== 'json/syntax') throw error
    const masked = maskLooseJson(source.text)
    const root = parseMasked(source, masked, depthLimit)
    for (const [offset, { message, hint, length }] of masked.tokens)
      warn({ severity: 'warning', code: 'json/not-standard', message, hint, ...source.place(offset, length) })
    return root
  }
}

function parseMasked(source: SourceText, { text, tokens }: MaskedJson, depthLimit: number): JsonNode {
  const top: JsonArray = { kind: 'array', offset: 0, length: 0, items: [] }
  const open: (JsonObject | JsonArray)[] = [top]
  let key: JsonString

  const add = (node: JsonNode): void => {
    const parent = open[open.length - 1]
    if (parent.kind === 'array') parent.items.push(node)
    else parent.members.push({ key, value: node })
  }
  const enter = (node: JsonObject | JsonArray): void => {
    if (open.length > depthLimit) {
      throw source.error('json/too-deep', `Values are nested more than ${depthLimit} deep`, node.offset)
    }
    add(node)
    open.push(node)
  }
  const leave = (offset: number): void => {
    const node: { offset: number; length: number } = open.pop() ?? top
    node.length = offset + 1 - node.offset
  }

  visit(
    text,
    {
      onObjectBegin: (offset: number): void => enter({ kind: 'object', offset, length: 1, members: [] }),
      onArrayBegin: (offset: number): void => enter({ kind: 'array', offset, length: 1, items: [] }),
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty(value: string, offset: number, length: number): void {
        key = { kind: 'string', offset, length, value: tokens.get(offset)?.value ?? value }
      },
      onLiteralValue(value: unknown, offset: number, length: number): void {
        const loose = tokens.get(offset)
        if (typeof value === 'string') {
          add({ kind: 'string', offset, length, value: loose?.value ?? value })
        } else if (loose) {
          add({ kind: 'number', offset, length, text: loose.value })
        } else {
          const kind = value === null ? 'null' : typeof value === 'number' ? 'number' : 'boolean'
          add({ kind, offset, length, text: text.slice(offset, offset + length) })
        }
      },
      onError(error: ParseErrorCode, offset: number, length: number): void {
        const name = printParseErrorCode(error)
        if (name !== 'InvalidCharacter') throw source.mergeConflict() ?? syntaxError(source, name, offset, length)
      },
    },
    { allowTrailingComma: true },
  )
  return top.items[0]
}

/** Describes a value for a message, as "a string", "an object" or `true`. */
export function describeJson(node: JsonNode): string {
  if (node.kind === 'object' || node.kind === 'array') return `an ${node.kind}`
  return node.kind === 'string' ? 'a string' : node.text
}

function syntaxError(source: SourceText, name: string, offset: number, length: number): Error {
  if (offset < source.text.length) {
    return source.error('json/syntax', MESSAGES[name] ?? 'This is not JSON', offset, { length })
  }
  const end = source.text.trimEnd().length
  return source.error('json/syntax', end === 0 ? 'The file is empty' : 'The file ends before its JSON does', end)
}
