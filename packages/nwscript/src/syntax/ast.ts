import type { OffsetDiagnostic, Span } from '../offset-diagnostic.ts'
import type { Name } from './names.ts'

// The tree says nothing about what names mean, so one parse of an include serves every script. It is never changed.

export interface Identifier extends Span {
  readonly kind: 'name'
  readonly name: Name
}

/** This is a keyword such as `int`, an engine structure such as `effect`, or `struct` and a name. */
export interface TypeName extends Span {
  readonly name: Name
  readonly isStruct: boolean
}

export interface Literal extends Span {
  readonly kind: 'literal'
  readonly type: 'int' | 'float' | 'string'
  readonly value: number | string
}

export interface VectorLiteral extends Span {
  readonly kind: 'vector'
  readonly parts: readonly Expression[]
}

export interface Call extends Span {
  readonly kind: 'call'
  readonly callee: Identifier
  readonly args: readonly Expression[]
}

export interface Member extends Span {
  readonly kind: 'member'
  readonly of: Expression
  readonly field: Identifier
}

export interface Unary extends Span {
  readonly kind: 'unary'
  /** The operator is `-`, `+`, `!` or `~`. */
  readonly operator: string
  readonly operand: Expression
}

export interface Step extends Span {
  readonly kind: 'step'
  /** The operator is `++` or `--`. */
  readonly operator: string
  readonly isPrefix: boolean
  readonly operand: Expression
}

export interface Binary extends Span {
  readonly kind: 'binary'
  readonly operator: string
  readonly left: Expression
  readonly right: Expression
}

export interface Assignment extends Span {
  readonly kind: 'assignment'
  /** The operator is `=`, `+=` or the like. */
  readonly operator: string
  readonly left: Expression
  readonly right: Expression
}

export interface Conditional extends Span {
  readonly kind: 'conditional'
  readonly test: Expression
  readonly ifTrue: Expression
  readonly ifFalse: Expression
}

/** This node stands where a syntax error was reported. */
export interface Invalid extends Span {
  readonly kind: 'invalid'
}

export type Expression =
  Identifier | Literal | VectorLiteral | Call | Member | Unary | Step | Binary | Assignment | Conditional | Invalid

export interface Declarator {
  readonly id: Identifier
  readonly value: Expression | undefined
}

export interface Variables extends Span {
  readonly kind: 'variables'
  readonly isConst: boolean
  readonly type: TypeName
  readonly declarators: readonly Declarator[]
}

export interface Block extends Span {
  readonly kind: 'block'
  readonly body: readonly Statement[]
}

export interface ExpressionStatement extends Span {
  readonly kind: 'expression'
  readonly value: Expression
}

/** This is `if (test) body`, and the `else` after it if there is one. */
export interface Branch {
  readonly start: number
  readonly test: Expression
  readonly body: Statement
  readonly elseStart: number | undefined
}

export interface If extends Span {
  readonly kind: 'if'
  readonly branches: readonly Branch[]
  readonly otherwise: Statement | undefined
}

export interface Loop extends Span {
  readonly kind: 'loop'
  readonly form: 'while' | 'do' | 'for'
  readonly first: ExpressionStatement | undefined
  readonly test: Expression | undefined
  readonly step: ExpressionStatement | undefined
  readonly body: Statement
}

export interface Switch extends Span {
  readonly kind: 'switch'
  readonly value: Expression
  readonly body: Statement
}

/** `case` and `return` are statements of their own. A case without a value is `default`. */
export interface Jump extends Span {
  readonly kind: 'case' | 'return' | 'break' | 'continue'
  readonly value: Expression | undefined
}

export type Statement = Variables | Block | ExpressionStatement | If | Loop | Switch | Jump

export interface Parameter extends Declarator {
  readonly type: TypeName
}

export interface FunctionDeclaration extends Span {
  readonly kind: 'function'
  readonly returns: TypeName
  readonly id: Identifier
  readonly parameters: readonly Parameter[]
  /** A prototype has no body. */
  readonly body: Block | undefined
  /** The function has syntax errors, so what seems to be missing from it may be there. */
  readonly isDamaged: boolean
}

export interface StructDeclaration extends Span {
  readonly kind: 'struct'
  readonly id: Identifier
  readonly fields: readonly Variables[]
}

export type Declaration = Variables | FunctionDeclaration | StructDeclaration

export interface Include extends Span {
  /** The name is as it was written, without `.nss`. */
  readonly name: string
  /** The key is the name in lower case. */
  readonly key: string
}

/** A section runs from the start of a file or an `#include` up to the next `#include` or the end. */
export interface Section {
  readonly include: Include | undefined
  readonly declarations: readonly Declaration[]
  /** Says whether it has a struct, or a global variable that is not a constant. */
  readonly hasGlobals: boolean
}

export interface SyntaxTree {
  readonly sections: readonly Section[]
  /** Only `nwscript.nss` may have a `#define`. */
  readonly defines: ReadonlyMap<string, string>
  /** Each pair is the start and the end of a token. A tree has none if parts of its file were skipped. */
  readonly tokens: Int32Array
  readonly usesFileName: boolean
  /** This is the first `__DATE__` or `__TIME__`. */
  readonly timeUse: Span | undefined
  readonly problems: readonly OffsetDiagnostic[]
  /** Each span holds a syntax error, and runs from the start of one function to the start of the next. */
  readonly damaged: readonly Span[]
}
