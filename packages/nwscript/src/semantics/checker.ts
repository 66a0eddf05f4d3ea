import { type Details, diagnosticAt, MAX_PROBLEMS, type OffsetDiagnostic, type Span } from '../offset-diagnostic.ts'
import type { Identifier, TypeName } from '../syntax/ast.ts'
import { NO_NAME } from '../syntax/lexer.ts'
import { intern, type Name } from '../syntax/names.ts'
import type { Unit } from '../unit.ts'
import { type Constant, INVALID_VALUE, type Local } from './ir.ts'
import type { TypeSymbol } from './symbols.ts'
import { Space, type SymbolTable } from './table.ts'
import { ACTION, FLOAT, INT, INVALID, OBJECT, STRING, structType, type Type, VECTOR, VOID } from './types.ts'

const KEYWORD_TYPES: ReadonlyMap<Name, Type> = new Map(
  [VOID, ACTION, INT, FLOAT, STRING, OBJECT, VECTOR].map((type) => [intern(type.name), type]),
)

/**
 * The official compiler finds these errors while it reads a file. It finds all others only while it generates code,
 * so never in a branch that it has removed, nor in a file without an entry point.
 */
export const FOUND_WHILE_READING: ReadonlySet<string> = new Set([
  'bad-const',
  'bad-default',
  'bad-type',
  'bad-vector',
  'duplicate-function',
  'empty-body',
  'function-as-value',
  'include-cycle',
  'include-not-found',
  'local-const',
  'name-taken',
  'not-assignable',
  'open-string',
  'bad-number',
  'signature-mismatch',
  'string-too-long',
  'syntax',
  'too-deep',
  'too-many-errors',
  'too-many-parameters',
  'unknown-directive',
  'unknown-function',
  'unknown-type',
  'unmappable',
])

const NOUNS = { const: 'a constant', function: 'a function', type: 'a type', global: 'a variable' } as const

export interface Rules {
  /** An `if` with a constant condition loses the branch that is not taken. */
  readonly dropsBranches?: boolean
  readonly allowsRepeatedCases?: boolean
}

/** Holds the diagnostics and the local variables while one declaration is checked. */
export class Checker {
  readonly table: SymbolTable
  readonly unit: Unit
  /** `__FUNCTION__` gives this name. */
  readonly owner: string
  readonly rules: Rules
  readonly problems: OffsetDiagnostic[] = []
  /** The innermost variable is last. */
  readonly locals: Local[] = []
  globals: Space.Variable | Space.EarlierVariable = Space.Variable
  /** The checker is inside a branch that a constant condition removes. */
  isDead = false
  depth = 0

  constructor(table: SymbolTable, unit: Unit, owner: string, rules: Rules = {}) {
    this.table = table
    this.unit = unit
    this.owner = owner
    this.rules = rules
  }

  /** Code can be generated if this is true. An error elsewhere can leave invalid values here, but fails the script. */
  get isSound(): boolean {
    return this.problems.every(({ severity }) => severity !== 'error')
  }

  error(code: string, span: Span, message: string, hint?: string | Details): Constant {
    return this.#add(diagnosticAt('error', code, span, message, hint))
  }

  warn(code: string, span: Span, message: string, hint?: string | Details): void {
    if (!this.isDead && this.problems.length < MAX_PROBLEMS / 2)
      this.#add(diagnosticAt('warning', code, span, message, hint))
  }

  unknown(code: string, noun: string, id: Span & { readonly name: Name }, details?: Details): Constant {
    if (id.name === NO_NAME) return INVALID_VALUE
    const unknown = { name: id.name.text, nearby: this.locals.slice(-100).map((local) => local.name.text) }
    return this.error(code, id, `There is no ${noun} named "${id.name.text}".`, { ...details, unknown })
  }

  /** Says whether a name is not that of a function, constant or engine type. If it is, that is reported. */
  isFree(id: Identifier): boolean {
    if (id.name === NO_NAME) return false
    const symbol = this.table.get(Space.Reserved, id.name)
    if (!symbol) return true
    const message = `"${id.name.text}" is already the name of ${NOUNS[symbol.kind]}.`
    this.error('name-taken', id, message, { redeclared: { name: id.name.text, as: 'reserved' } })
    return false
  }

  /** Gives the type of a result or a parameter, where the official compiler lets an undefined struct pass. */
  signatureType(node: TypeName): Type {
    if (node.isStruct) {
      const symbol = this.table.get(Space.Struct, node.name) as TypeSymbol | undefined
      return symbol?.type ?? structType(`struct ${node.name.text}`, [])
    }
    const keyword = KEYWORD_TYPES.get(node.name)
    if (keyword) return keyword
    const symbol = this.table.get(Space.Reserved, node.name)
    if (symbol?.kind === 'type') return symbol.type
    const { text } = node.name
    const asStruct: Details = { hint: `Write "struct ${text}".`, suggestion: [text, `struct ${text}`] }
    return this.unknown('unknown-type', 'type', node, this.table.get(Space.Struct, node.name) && asStruct).type
  }

  variableType(node: TypeName): Type {
    const type = this.signatureType(node)
    if (type === VOID || type === ACTION) return this.error('bad-type', node, `A variable cannot be ${type.name}.`).type
    if (type.kind === 'struct' && type.fields.length === 0) return this.unknown('unknown-struct', 'struct', node).type
    return type
  }

  #add(found: OffsetDiagnostic): Constant {
    const isExcused = this.isDead && !FOUND_WHILE_READING.has(found.code)
    if (this.problems.length < (isExcused ? MAX_PROBLEMS / 2 : MAX_PROBLEMS)) {
      const hint = 'This is in a branch that a constant condition removes, so the script still builds.'
      this.problems.push(isExcused ? { ...found, severity: 'warning', hint } : found)
    }
    return INVALID_VALUE
  }
}

export function isInvalid(value: { readonly type: Type }): boolean {
  return value.type === INVALID
}
