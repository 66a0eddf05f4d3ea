import type { Span } from '../offset-diagnostic.ts'
import type * as ast from '../syntax/ast.ts'
import { NO_NAME } from '../syntax/lexer.ts'
import type { Unit } from '../unit.ts'

export type SymbolKind = 'function' | 'constant' | 'global' | 'struct' | 'field' | 'parameter' | 'local'

/** One declaration of a name. A unit has one object for each, so declarations compare by identity. */
export interface NameDeclaration extends Span {
  readonly kind: SymbolKind
  readonly name: string
  /** The span is that of the name alone, in this file. */
  readonly unit: Unit
  readonly node: ast.Declaration | ast.Parameter
  /** For a function, this is the type of its result. A struct has none. */
  readonly type?: ast.TypeName
  /** This is the value of a variable or a constant, or the default of a parameter. */
  readonly value?: ast.Expression
  /** This is the function of a parameter or a local, or the struct of a field. */
  readonly owner?: NameDeclaration
  /** A parameter or a local can be used from its name up to this offset. */
  readonly scopeEnd?: number
}

/** Lists what one top-level declaration declares, in the order of the file. */
export function declaredBy(unit: Unit, node: ast.Declaration): NameDeclaration[] {
  const found: NameDeclaration[] = []
  type Details = Omit<NameDeclaration, 'start' | 'end' | 'name' | 'unit'>
  const add = ({ name, start, end }: ast.Identifier, details: Details): NameDeclaration => {
    const declaration = { name: name.text, start, end, unit, ...details }
    if (name !== NO_NAME) found.push(declaration)
    return declaration
  }
  const addVariables = (line: ast.Variables, details: Pick<Details, 'kind' | 'owner' | 'scopeEnd'>): void => {
    if (isHalfTyped(unit, line)) return
    for (const { id, value } of line.declarators) add(id, { ...details, node: line, type: line.type, value })
  }
  const addLocals = (statement: ast.Statement, owner: NameDeclaration, scopeEnd = statement.end): void => {
    if (statement.kind === 'variables') addVariables(statement, { kind: 'local', owner, scopeEnd })
    else if (statement.kind === 'block') for (const inner of statement.body) addLocals(inner, owner, statement.end)
    else if (statement.kind === 'loop' || statement.kind === 'switch') addLocals(statement.body, owner)
    else if (statement.kind === 'if') {
      for (const { body } of statement.branches) addLocals(body, owner)
      if (statement.otherwise) addLocals(statement.otherwise, owner)
    }
  }

  if (node.kind === 'variables') {
    // The variables of `nwscript.nss` are constants.
    addVariables(node, { kind: node.isConst || unit.reading.allowsDefine ? 'constant' : 'global' })
  } else if (node.kind === 'struct') {
    const owner = add(node.id, { kind: 'struct', node })
    for (const line of node.fields) addVariables(line, { kind: 'field', owner })
  } else {
    const owner = add(node.id, { kind: 'function', node, type: node.returns })
    for (const parameter of node.parameters) {
      const { id, type, value } = parameter
      add(id, { kind: 'parameter', node: parameter, type, value, owner, scopeEnd: node.end })
    }
    if (node.body) addLocals(node.body, owner)
  }
  return found
}

/** The parser takes a lone word for a type, and the first word of the next line for its variable. */
function isHalfTyped({ bytes, tree }: Unit, { type, declarators: [{ id }] }: ast.Variables): boolean {
  if (tree.damaged.length > 0 && bytes[id.end] === 40) return true
  if (type.isStruct || type.name.kind !== 'name' || !bytes.subarray(type.end, id.start).includes(10)) return false
  // The engine's own types, such as `effect`, are all in lower case.
  return !/^[a-z]{4,}$/.test(type.name.text)
}
