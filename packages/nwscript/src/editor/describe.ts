import { decodeText, getEncoding } from '@modbuild/io'
import { foldExpression } from '../lint/fold.ts'
import type { NameDeclaration } from '../navigation/declarations.ts'
import { declarationsIn } from '../navigation/file-names.ts'
import type { Span } from '../offset-diagnostic.ts'
import { FLOAT } from '../semantics/types.ts'
import type { Expression, FunctionDeclaration, Parameter, TypeName } from '../syntax/ast.ts'
import type { Unit } from '../unit.ts'
import type { OpenScript } from './open-script.ts'
import { tokensOf } from './tokens.ts'

export interface Description {
  /** The declaration, as NWScript. */
  readonly code: string
  /** The comment above it or after it, as plain text. */
  readonly comment: string
}

const MAX_COMMENT_BYTES = 8000
const MAX_HEAD_BYTES = 1500
const MAX_VALUE_LENGTH = 200

export function textOf({ bytes, reading }: Unit, { start, end }: Span): string {
  const part = bytes.subarray(start, end)
  if (part.every((byte) => byte > 0 && byte < 128)) return part.toString('latin1')
  const encoding = getEncoding(reading.encoding)
  return /^[\xfe\xff]|\0/.test(part.toString('latin1'))
    ? encoding.decode(part)
    : decodeText(part, { fallback: encoding, keepStrayBytes: true })
}

function typeText({ isStruct, name }: TypeName): string {
  return isStruct ? `struct ${name.text}` : name.text
}

function valueText(unit: Unit, value: Expression | undefined): string {
  const text = value ? textOf(unit, value).replace(/\s*\n\s*/g, ' ') : ''
  return text && ` = ${text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text}`
}

export function parameterText(unit: Unit, { type, id, value }: Parameter): string {
  return `${typeText(type)} ${id.name.text}${valueText(unit, value)}`
}

/** Writes a declaration on one line. */
export function signatureOf({ kind, name, unit, node, type, value }: NameDeclaration): string {
  if (!type) return `struct ${name}`
  const head = `${typeText(type)} ${name}`
  if (kind === 'constant') return `const ${head}${valueText(unit, value)}`
  if (kind === 'parameter') return head + valueText(unit, value)
  if (kind !== 'function') return head
  return `${head}(${(node as FunctionDeclaration).parameters.map((each) => parameterText(unit, each)).join(', ')})`
}

/** Gives the prototypes and the body of a function, in the order in which they are read. Others have one declaration. */
export function declarationsOfSymbol(script: OpenScript, symbol: NameDeclaration): NameDeclaration[] {
  if (symbol.kind !== 'function' || symbol.unit === script.api) return [symbol]
  const units = new Set(script.expansion.sections.map(({ unit }) => unit))
  const all = [...units]
    .filter(({ functions }) => functions.some(({ id }) => id.name.text === symbol.name))
    .flatMap((unit) => declarationsIn(unit).filter(({ kind, name }) => kind === 'function' && name === symbol.name))
  return all.length > 0 ? all : [symbol]
}

export function describe(script: OpenScript, symbol: NameDeclaration): Description {
  // The prototype has the defaults, and by custom the comment.
  const all = declarationsOfSymbol(script, symbol)
  const comment = all.map(commentOf).find(Boolean) ?? ''
  let code = signatureOf(all[0])
  if (symbol.kind === 'struct') {
    const fields = declarationsIn(symbol.unit).filter(({ owner }) => owner === symbol)
    code += `\n{\n${fields.map((field) => `    ${signatureOf(field)};\n`).join('')}}`
  } else if (symbol.kind === 'constant' && symbol.value) {
    const folded = foldConstant(script, symbol.value)
    const shown = typeof folded === 'string' ? `"${textOfValue(symbol.unit, folded)}"` : String(folded)
    const isPlain = symbol.value.kind === 'literal' && !/^0[xbo]|^h"/i.test(textOf(symbol.unit, symbol.value))
    if (folded !== undefined && !isPlain && !code.endsWith(`= ${shown}`)) code += ` // ${shown}`
  }
  return { code, comment }
}

function textOfValue({ reading }: Unit, value: string): string {
  return getEncoding(reading.encoding).decode(Buffer.from(value, 'latin1')).replaceAll('\n', '\\n')
}

/** Works out an expression of literals and constants, as the compiler does. */
export function foldConstant(script: OpenScript, expression: Expression): number | string | undefined {
  const result = foldExpression(expression, ({ name }): Expression | undefined => {
    const named = script.lookUp('value', name.text)
    return named?.kind === 'constant' ? named.value : undefined
  })
  return result?.type === FLOAT ? Number((result.value as number).toPrecision(7)) : result?.value
}

/** Gives the offset of the first of the comment lines that stand right above a line, or else of that line. */
export function startOfComments({ bytes }: Unit, offset: number): number {
  const startOfLine = (at: number): number => (at > 0 ? bytes.lastIndexOf(10, at - 1) + 1 : 0)
  let start = startOfLine(offset)
  while (start > 0 && offset - start < MAX_COMMENT_BYTES) {
    const above = startOfLine(start - 1)
    const line = bytes.toString('latin1', above, start).replace('\xef\xbb\xbf', '').trim()
    const opening = line.endsWith('*/') ? bytes.lastIndexOf('/*', start - 1) : -1
    if (line.startsWith('//')) start = above
    else if (opening >= 0 && /^(\xef\xbb\xbf)?\s*$/.test(bytes.toString('latin1', startOfLine(opening), opening)))
      start = startOfLine(opening)
    else break
  }
  return start
}

function commentOf({ kind, unit, node }: NameDeclaration): string {
  if (kind === 'parameter' || !('start' in node)) return ''
  const { bytes } = unit
  const after = /^[ \t]*(\/\/[^\r\n]*)/.exec(textOf(unit, { start: node.end, end: node.end + 300 }))?.[1]
  const above = textOf(unit, { start: startOfComments(unit, node.start), end: bytes.lastIndexOf(10, node.start) + 1 })
  return plainComment(kind === 'function' ? above || (after ?? '') : (after ?? above))
}

/** The comment that a file starts with, which by custom says what it is for. */
export function headComment(unit: Unit): string {
  const end = Math.min(tokensOf(unit)[0]?.start ?? unit.bytes.length, MAX_HEAD_BYTES)
  return plainComment(textOf(unit, { start: 0, end }))
}

function plainComment(text: string): string {
  const lines = text
    .split(/\r?\n/)
    .map((line) => line.replace(/^\s*(?:\/\/+[!<]?(?:::)?|\/\*+|\*(?!\/)) ?|\s*\*+\/\s*$/g, '').trimEnd())
  // Rules of dashes or stars only set a comment off in the source.
  return lines
    .filter((line) => !/^\s*(?:[-=*/:#_]{4,}|@[{}])$/.test(line))
    .join('\n')
    .trim()
}
