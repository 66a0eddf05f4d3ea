import { type Expansion, expand, type IncludeResolver, MAX_INCLUDE_DEPTH } from '../includes.ts'
import { type Op, Operands } from '../ncs/opcodes.ts'
import { diagnosticAt, type InUnit, MAX_PROBLEMS, type OffsetDiagnostic } from '../offset-diagnostic.ts'
import { type Constant, constant } from '../semantics/ir.ts'
import { BINARY_OPS, foldBinary, foldUnary, UNARY_OPS } from '../semantics/operators.ts'
import { INT } from '../semantics/types.ts'
import type { Expression } from '../syntax/ast.ts'
import { Cursor, ParseAborted } from '../syntax/cursor.ts'
import { parseExpression } from '../syntax/parse-expression.ts'
import { Unit } from '../unit.ts'
import type { Dialect } from './dialect.ts'

/** Matches a comment or a string, which are passed over, or a directive, or a word. */
const TOKEN =
  /\/\/.*|\/\*[\s\S]*?(?:\*\/|$(?![\s\S]))|\b[rR]"(?:[^"]|"")*"|\b[hH](?=")|"(?:[^"\\\n]|\\.)*"?|#[ \t]*(\w+)|\w+/g
/** Matches the rest of a directive's line and the lines that a backslash joins to it, up to a comment that runs on. */
const REST = /(?:"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*.*?\*\/|\\\r?\n|(?!\/\*).)*/y
const DIRECTIVE = /#[ \t]*(define|undef|if|el|endif|pragma|error|warning)|__COUNTER__/
const MAX_MACRO_DEPTH = 64
/** This limit is for one script with its includes. Macros that each name the next twice would otherwise never end. */
const MAX_REPLACEMENTS = 200_000
const MAX_GROWTH = 1 << 26

/** Each file keeps its last few results, so that scripts which see an include alike still share its compiled code. */
const results = new WeakMap<Unit, Map<string, Unit>>()
const MAX_RESULTS = 8

interface Branch {
  readonly start: number
  isOn: boolean
  /** No later branch can be taken. */
  isSettled: boolean
  hasElse: boolean
}

/** In the older games a backslash does not keep a quote from closing its string. */
function forStringsOf(unit: Unit, pattern: RegExp): RegExp {
  const [escaped, plain] = [String.raw`(?:[^"\\\n]|\\.)*`, String.raw`[^"\n]*`]
  return new RegExp(unit.reading.oldStrings ? pattern.source.replace(escaped, plain) : pattern.source, pattern.flags)
}

/** Says whether each file has a directive other than `#include`, or seems to. */
const directives = new WeakMap<Unit, boolean>()

function hasDirective(unit: Unit): boolean {
  if (!directives.has(unit)) directives.set(unit, DIRECTIVE.test(unit.bytes.toString('latin1')))
  return directives.get(unit) as boolean
}

/**
 * Does what {@link expand} does, after the directives of `nwnsc -e` if the dialect has them. Every line keeps its
 * number. Most code has no directive, and is then compiled and cached exactly as in the default dialect.
 */
export function expandIn(dialect: Dialect, root: Unit, rootName: string, resolve: IncludeResolver): Expansion {
  const plain = expand(root, rootName, resolve)
  if (!dialect.extensions || ![...plain.names.keys()].some(hasDirective)) return plain
  const preprocessor = new Preprocessor(resolve)
  const first = preprocessor.file(rootName.toLowerCase(), root, 0)
  const script = expand(first, rootName, (name) => preprocessor.units.get(name) ?? resolve(name))
  return { ...script, findings: [...preprocessor.findings, ...script.findings], isPreprocessed: true }
}

class Preprocessor {
  readonly units = new Map<string, Unit>()
  readonly findings: InUnit[] = []
  readonly #resolve: IncludeResolver
  readonly #macros = new Map<string, string>()
  #counter = 0
  #replacements = 0
  #growth = 0

  constructor(resolve: IncludeResolver) {
    this.#resolve = resolve
  }

  file(name: string, unit: Unit, depth: number): Unit {
    this.units.set(name, unit)
    const source = unit.bytes.toString('latin1')
    const text = this.#text(unit, source, depth)
    if (text === source) return unit
    const known = results.get(unit) ?? new Map<string, Unit>()
    const result = known.get(text) ?? new Unit(unit.path, Buffer.from(text, 'latin1'), unit.reading)
    if (known.size >= MAX_RESULTS) known.clear()
    results.set(unit, known.set(text, result))
    this.units.set(name, result)
    return result
  }

  #text(unit: Unit, source: string, depth: number): string {
    const branches: Branch[] = []
    const blank = (text: string): string => text.replace(/[^\r\n]/g, ' ')
    const [tokens, restOfLine] = [forStringsOf(unit, TOKEN), forStringsOf(unit, REST)]
    const parts: string[] = []
    let done = 0
    for (let match = tokens.exec(source); match; match = tokens.exec(source)) {
      const { 0: token, 1: directive, index: start } = match
      const isOn = branches.at(-1)?.isOn ?? true
      const report = (message: string, severity: OffsetDiagnostic['severity'] = 'error'): void => {
        const found = diagnosticAt(severity, 'directive', { start, end: start + token.length }, message)
        if (this.findings.length < MAX_PROBLEMS) this.findings.push({ unit, problem: found })
      }
      let replacement: string
      if (directive === undefined) {
        if (!isOn || !(this.#macros.has(token) || token === '__COUNTER__')) continue
        const wasWithin = this.#isWithinLimits
        replacement = this.#replace(token, [])
        if (wasWithin && !this.#isWithinLimits) report('Macros expand without end here, or nest too deeply.')
      } else {
        restOfLine.lastIndex = tokens.lastIndex
        const rest = (restOfLine.exec(source) as RegExpExecArray)[0]
        if (directive === 'include') {
          const name = /"(.*?)"/.exec(rest)?.[1].toLowerCase()
          const found = isOn && name && !this.units.has(name) && depth < MAX_INCLUDE_DEPTH && this.#resolve(name)
          if (found) this.file(name, found, depth + 1)
          continue
        }
        tokens.lastIndex += rest.length
        const plain = rest.replace(/\\\r?\n/g, ' ').replace(TOKEN, (part) => (part[0] === '/' ? ' ' : part))
        if (/^(if|ifdef|ifndef|elif|else|endif)$/.test(directive))
          this.#branch(directive, plain.trim(), start, branches, report)
        else if (isOn) this.#direct(directive, plain.trim(), report)
        replacement = blank(token + rest)
      }
      parts.push(isOn ? source.slice(done, start) : blank(source.slice(done, start)), replacement)
      done = tokens.lastIndex
    }
    for (const { start } of branches.slice(0, 1)) {
      const problem = diagnosticAt('error', 'directive', { start, end: start + 3 }, 'This has no #endif.')
      this.findings.push({ unit, problem })
    }
    return parts.join('') + source.slice(done)
  }

  get #isWithinLimits(): boolean {
    return this.#replacements <= MAX_REPLACEMENTS && this.#growth <= MAX_GROWTH
  }

  /** `open` holds the macros that are being replaced, which stand for themselves inside their own text. */
  #replace(word: string, open: readonly string[]): string {
    if (word === '__COUNTER__') return String(this.#counter++)
    const text = this.#macros.get(word)
    if (text === undefined || open.includes(word) || !this.#isWithinLimits) return word
    this.#replacements += open.length < MAX_MACRO_DEPTH ? 1 : MAX_REPLACEMENTS
    this.#growth += text.length
    return ` ${text.replace(TOKEN, (token) => this.#replace(token, [...open, word]))} `
  }

  #branch(directive: string, rest: string, start: number, branches: Branch[], report: (message: string) => void): void {
    const holds = (): boolean => {
      if (directive === 'else') return true
      if (directive.endsWith('def')) {
        if (!/^\w+$/.test(rest)) report(`#${directive} needs one name.`)
        return this.#macros.has(rest) === (directive === 'ifdef')
      }
      const known = rest.replace(/\bdefined\s*(?:\(\s*(\w+)\s*\)|(\w+))/g, (_, a, b) =>
        this.#macros.has(a ?? b) ? '1' : '0',
      )
      const truth = evaluateCondition(known.replace(TOKEN, (token) => this.#replace(token, [])))
      if (truth === undefined) report(`#${directive} needs a constant int.`)
      return truth ?? false
    }
    if (directive.startsWith('if')) {
      branches.push({ start, isOn: false, isSettled: branches.at(-1)?.isOn === false, hasElse: false })
    }
    const branch = branches.at(-1)
    if (!branch) report(`This #${directive} has no #if before it.`)
    else if (directive === 'endif') branches.pop()
    else {
      if (branch.hasElse) report(`This #${directive} comes after an #else.`)
      branch.hasElse = directive === 'else'
      branch.isOn = !branch.isSettled && holds()
      branch.isSettled ||= branch.isOn
    }
  }

  #direct(
    directive: string,
    rest: string,
    report: (message: string, severity?: OffsetDiagnostic['severity']) => void,
  ): void {
    const name = /^[A-Za-z_]\w*/.exec(rest)?.[0]
    const text = rest.slice(name?.length)
    if (directive === 'error' || directive === 'warning') report(rest || `#${directive}`, directive)
    else if (directive === 'pragma') {
      if (name === 'default_function')
        report('#pragma default_function is not supported. Give the function a body.', 'warning')
    } else if (directive !== 'define' && directive !== 'undef') report(`"#${directive}" is not a directive.`)
    else if (name === undefined) report(`#${directive} needs a name.`)
    else if (directive === 'undef') this.#macros.delete(name)
    else if (text.startsWith('(')) report('A macro cannot take arguments. Write a function.')
    else this.#macros.set(name, text.trim())
  }
}

const MAX_LENGTH = 2000

/** Evaluates what follows `#if`, once macros are replaced. A name that is left counts as 0, as in C. */
function evaluateCondition(text: string): boolean | undefined {
  if (text.length > MAX_LENGTH) return undefined
  try {
    const cursor = new Cursor(Buffer.from(text, 'latin1'))
    const node = parseExpression(cursor)
    const value = cursor.at('end') && cursor.errorCount === 0 ? valueFor(node) : undefined
    return value && value.value !== 0
  } catch (error) {
    if (error instanceof ParseAborted) return undefined
    throw error
  }
}

function valueFor(node: Expression): Constant | undefined {
  if (node.kind === 'name') return constant(INT, node.name.text === 'TRUE' ? 1 : 0)
  if (node.kind === 'literal' && node.type === 'int') return constant(INT, node.value)
  if (node.kind === 'unary') {
    const operand = valueFor(node.operand)
    return operand && node.operator !== '+' ? foldUnary(UNARY_OPS[node.operator], operand) : operand
  }
  if (node.kind !== 'binary') return undefined
  const [left, right, op] = [valueFor(node.left), valueFor(node.right), BINARY_OPS.get(node.operator) as Op]
  return left && right && foldBinary({ kind: 'binary', type: INT, op, operands: Operands.IntInt, left, right })
}
