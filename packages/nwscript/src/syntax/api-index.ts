import { once } from '@modbuild/contract'
import type { Unit } from '../unit.ts'
import type { Declaration, SyntaxTree } from './ast.ts'
import { Cursor } from './cursor.ts'
import { KEYWORDS } from './names.ts'
import { parseDeclaration } from './parse.ts'

// `nwscript.nss` has over 7,000 declarations, and a script uses a few dozen. Parsing them all takes longer than the
// rest of a small build. Nearly all are *plain*: they have a form that cannot be at fault, which a regular expression
// can tell at once, with no warm-up. Those are only listed, and are parsed when they are asked for.

const MAX_ENGINE_STRUCTURES = 10

const GAP = '[ \\t\\r\\n]'
const NAME = `(?!(?:${KEYWORDS.join('|')})\\b)[A-Za-z_]\\w*`
const LITERALS: Readonly<Record<string, string>> = {
  int: '-?(?:\\d+|0x[\\da-fA-F]+)',
  float: '-?\\d+\\.\\d+f?',
  string: '"[ !#-[\\]-~]{0,999}"',
}
/** Matches each parameter whose default is a named constant. */
const NAMED_DEFAULT = /(int|float|string)\s+\w+\s*=\s*([A-Za-z_]\w*)/g
/** The language may have its own constant of such a name, which then counts in place of the file's. */
const MAY_BE_BUILT_IN = /^(OBJECT_SELF|OBJECT_INVALID|LOCATION_INVALID|JSON_|__)/

/** Gives the names of the engine structures, by their numbers. */
export function structureNames({ defines }: Pick<SyntaxTree, 'defines'>): (string | undefined)[] {
  return Array.from({ length: MAX_ENGINE_STRUCTURES }, (_, index) => defines.get(`ENGINE_STRUCTURE_${index}`))
}

/** Matches comments and then a plain declaration. Its groups are the comments, and a constant's or a function's name. */
function plainPattern(structures: readonly (string | undefined)[]): RegExp {
  const usable = structures.filter((name) => new RegExp(`^${NAME}$`).test(name ?? ''))
  const type = `(?:${['int', 'float', 'string', 'object', 'vector', ...usable].join('|')})`
  const assigned = (kind: string, value: string): string => `${kind}${GAP}+${NAME}${GAP}*=${GAP}*(?:${value})${GAP}*`
  const literals = Object.entries(LITERALS)
  const constant = literals.map(([kind, value]) => assigned(kind, value)).join('|')
  const required = `(?:${type}|action)${GAP}+${NAME}${GAP}*`
  const named = [assigned('(?:int|float|string)', NAME), assigned('object', 'OBJECT_SELF|OBJECT_INVALID')]
  const optional = [constant, ...named].join('|')
  const next = `(?:,${GAP}*|(?=\\)))`
  const parameters = `(?:${required}${next}){0,16}(?:(?:${optional})${next}){0,16}`
  // Each comment can match in one way only, so a failure cannot make this try again from within one.
  const comments = `(?:${GAP}*(?://[^\\n]*\\n|/\\*[^*]*\\*+(?:[^*/][^*]*\\*+)*/)){0,999}${GAP}*`
  const constants = `(?=\\w+${GAP}+(\\w+))(?:${constant})`
  const functions = `(?:${type}|void)${GAP}+(${NAME})${GAP}*\\(${GAP}*${parameters}\\)${GAP}*`
  return new RegExp(`(${comments})(?:${constants}|${functions});`, 'y')
}

/** Lists the declarations of one `nwscript.nss`. */
export class ApiIndex {
  /** This tree lacks the plain declarations. */
  readonly rest: SyntaxTree
  /** Each plain declaration is the first of its name, and starts at this offset. */
  readonly constants: Map<string, number> = new Map()
  readonly functions: Map<string, number> = new Map()
  readonly #nodes = new Map<number, Declaration>()
  readonly #cursor: () => Cursor

  constructor(unit: Unit) {
    this.#cursor = once((): Cursor => new Cursor(unit.bytes))
    const rest = this.#scan(unit)
    if (rest) this.rest = rest
    else {
      this.constants.clear()
      this.functions.clear()
      this.rest = unit.tree
    }
  }

  /** Parses the plain declaration that starts at this offset. */
  at(start: number): Declaration {
    let node = this.#nodes.get(start)
    if (!node) {
      this.#cursor().restartAt(start)
      node = parseDeclaration(this.#cursor())
      this.#nodes.set(start, node)
    }
    return node
  }

  /** Gives nothing if the file is so unusual that it must be parsed whole. */
  #scan(unit: Unit): SyntaxTree | undefined {
    const { constants, functions } = this
    const text = unit.bytes.toString('latin1').split('\0', 1)[0]
    let plain: RegExp | undefined
    let structures: (string | undefined)[] = []
    const hasDefault = ([, type, name]: RegExpExecArray): boolean =>
      text.startsWith(type, constants.get(name) ?? text.length) &&
      !MAY_BE_BUILT_IN.test(name) &&
      !structures.includes(name)
    const rest = unit.parse({
      skipDeclarations: (from: number, defines: SyntaxTree['defines']): number => {
        if (!plain) structures = structureNames({ defines })
        plain ??= plainPattern(structures)
        for (let at = from; ; at = plain.lastIndex) {
          plain.lastIndex = at
          const match = plain.exec(text)
          if (!match) return at
          const name = match[2] ?? match[3]
          if (constants.has(name) || functions.has(name)) return at
          const start = at + match[1].length
          if (match[2]) constants.set(name, start)
          else {
            const source = text.slice(start, plain.lastIndex)
            if (source.includes('=') && ![...source.matchAll(NAMED_DEFAULT)].every(hasDefault)) return at
            functions.set(name, start)
          }
        }
      },
    })
    const isFirst = ({ name, start }: { name: { text: string }; start: number }): boolean =>
      start < (constants.get(name.text) ?? functions.get(name.text) ?? -1)
    const hidesPlain = (node: Declaration): boolean =>
      (node.kind === 'variables' ? node.declarators : [node]).some(({ id }) => isFirst(id))
    const isUsual =
      rest.problems.every(({ severity }) => severity !== 'error') &&
      structureNames(rest).every((name, index) => name === structures[index]) &&
      !rest.sections.some(({ declarations }) => declarations.some(hidesPlain))
    return isUsual ? rest : undefined
  }
}

const indexes = new WeakMap<Unit, ApiIndex>()

export function apiIndexOf(unit: Unit): ApiIndex {
  const index = indexes.get(unit) ?? new ApiIndex(unit)
  indexes.set(unit, index)
  return index
}
