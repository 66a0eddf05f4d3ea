import type { NameDeclaration } from '../navigation/declarations.ts'
import { declarationsIn } from '../navigation/file-names.ts'
import type { Span } from '../offset-diagnostic.ts'
import type { Declaration } from '../syntax/ast.ts'
import type { Unit } from '../unit.ts'
import { commentsIn, tokensOf } from './tokens.ts'

export interface OutlineItem {
  readonly declaration: NameDeclaration
  /** This covers the whole declaration, with any body. */
  readonly extent: Span
  readonly fields: readonly OutlineItem[]
}

export interface Fold extends Span {
  readonly kind: 'block' | 'comment' | 'includes'
}

/** Lists the top level of a file. A function that has a body there is listed without its prototypes. */
export function outlineOf(unit: Unit): OutlineItem[] {
  const all = declarationsIn(unit)
  const withBody = new Set(unit.functions.flatMap(({ id, body }) => (body ? id.name.text : [])))
  const itemOf = (declaration: NameDeclaration): OutlineItem => {
    const { start, end } = declaration.node as Declaration
    const fields = declaration.kind === 'struct' ? all.filter(({ owner }) => owner === declaration).map(itemOf) : []
    const extent = { start: Math.min(start, declaration.start), end: Math.max(end, declaration.end) }
    return { declaration, extent, fields }
  }
  const isPrototype = ({ node, name }: NameDeclaration): boolean => 'body' in node && !node.body && withBody.has(name)
  return all.filter((one) => !one.owner && !isPrototype(one)).map(itemOf)
}

/** Lists what can be folded. A block starts at the token before its brace, so that its head stays in sight. */
export function foldsOf(unit: Unit): Fold[] {
  const folds: Fold[] = []
  const open: number[] = []
  const addToRun = (kind: Fold['kind'], { start, end }: Span): void => {
    const last = folds.at(-1)
    const isNext = last?.kind === kind && /^[ \t]*\r?\n[ \t]*$/.test(unit.bytes.toString('latin1', last.end, start))
    folds.push({ kind, start: isNext ? (folds.pop() as Fold).start : start, end })
  }
  const tokens = tokensOf(unit)
  const last = { kind: 'end', start: unit.bytes.length, end: unit.bytes.length }
  for (const [index, { kind, start, end }] of [...tokens, last].entries()) {
    const previous = tokens[index - 1]
    const from = previous?.end ?? 0
    if (start - from > 2) for (const comment of commentsIn(unit, from, start)) addToRun('comment', comment)
    if (kind === '{') open.push(previous && !/^[;{}]$/.test(previous.kind) ? previous.start : start)
    else if (kind === '}' && open.length > 0) folds.push({ kind: 'block', start: open.pop() as number, end })
    else if (previous?.kind === '#include') addToRun('includes', { start: previous.start, end })
  }
  return folds
}
