import { once, type SourceText } from '@modbuild/contract'
import {
  type Alias,
  Composer,
  type CST,
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  type Node,
  Parser,
  visit,
  YAMLParseError,
} from 'yaml'
import type { JsonMember, JsonNode } from './json.ts'

/** Aliases may add this many values, so that a few lines cannot stand for billions. */
const REPEAT_LIMIT = 1_000_000
/** The library calls itself for each level, and runs out of stack after several hundred. */
const DEPTH_LIMIT = 200
const SPACE_HINT = 'A colon is followed by a no-break space, as in text from a web page. Make it a plain one.'
const QUOTE_HINT = 'Put text in quotes if it holds ": " or " #", or starts with a sign such as *, @, { or [.'

/**
 * Parses YAML to the nodes that JSON gives, so that one reader serves both. Every scalar is a string, as it was
 * written (`007`, `1.0`, `no`); only a value that is left out, or is `~` or `null` without quotes, is `null`.
 * Repeated keys are all there.
 */
export function parseYaml(source: SourceText, depthLimit: number = DEPTH_LIMIT): JsonNode {
  // The library's own check for repeated keys takes quadratic time. It also knows no line that ends with CR alone.
  const document = composeYaml(
    source.text.replace(/\r(?!\n)/g, '\n'),
    { schema: 'failsafe', uniqueKeys: false },
    (message, offset) => source.error('yaml/too-deep', message, offset),
  )
  const [problem] = [...document.errors, ...document.warnings]
  if (problem) {
    const message = problem.code === 'MULTIPLE_DOCS' ? 'A second YAML document starts here' : problem.message
    const hint = source.text.includes(':\xa0') ? SPACE_HINT : problem.code === 'TAB_AS_INDENT' ? undefined : QUOTE_HINT
    throw source.mergeConflict() ?? source.error('yaml/syntax', message, problem.pos[0], { hint })
  }

  const aliasTargets = once((): Map<Alias, Node | undefined> => {
    const targets = new Map<Alias, Node | undefined>()
    const anchors = new Map<string, Node>()
    visit(document, (_: unknown, node: unknown): void => {
      if (isAlias(node)) targets.set(node, anchors.get(node.source))
      else if (isNode(node) && node.anchor) anchors.set(node.anchor, node)
    })
    return targets
  })

  let repeats = 0
  const convert = (node: unknown, near: number, depth: number, isRepeat: boolean): JsonNode => {
    const [offset, end] = (node as Node | null)?.range ?? [near, near]
    const length = end - offset
    if (depth > depthLimit || (isRepeat && ++repeats > REPEAT_LIMIT)) {
      throw source.error('yaml/too-deep', 'Values are nested too deep, or aliases repeat them too often', offset)
    }
    if (isAlias(node)) {
      const target = aliasTargets().get(node)
      if (target) return convert(target, offset, depth + 1, true)
      throw source.error('yaml/syntax', `"*${node.source}" refers to no anchor`, offset, { hint: QUOTE_HINT })
    }
    const child = (item: unknown, at: number = offset): JsonNode => convert(item, at, depth + 1, isRepeat)
    if (isSeq(node)) return { kind: 'array', offset, length, items: node.items.map((item) => child(item)) }
    if (isMap(node)) {
      const own: JsonMember[] = []
      const merged: JsonMember[] = []
      for (const pair of node.items) {
        const written = child(pair.key)
        if (written.kind === 'object' || written.kind === 'array') {
          throw source.error('yaml/syntax', 'A key must be plain text', written.offset, { hint: QUOTE_HINT })
        }
        const key = { ...written, kind: 'string' as const, value: 'value' in written ? written.value : written.text }
        const value = child(pair.value, key.offset)
        const bases = value.kind === 'array' ? value.items : [value]
        if (key.value !== '<<' || !bases.every((base) => base.kind === 'object')) own.push({ key, value })
        else for (const base of bases) for (const member of base.members) merged.push(member)
      }
      return { kind: 'object', offset, length, members: withMerged(own, merged) }
    }
    const value = isScalar(node) ? String(node.value ?? '') : ''
    const isNull = (!isScalar(node) || node.type === 'PLAIN') && /^(|~|null)$/.test(value)
    return isNull ? { kind: 'null', offset, length, text: 'null' } : { kind: 'string', offset, length, value }
  }
  return convert(document.contents, 0, 0, false)
}

/** Parses one document with the library, but throws the result of `tooDeep` before the library runs out of stack. */
export function composeYaml(
  text: string,
  options: ConstructorParameters<typeof Composer>[0],
  tooDeep: (message: string, offset: number) => Error,
): Document {
  function* tokens(): Generator<CST.Token> {
    const parser = new Parser()
    for (const lexeme of new Lexer().lex(text)) {
      const { offset } = parser
      yield* parser.next(lexeme)
      // The parser's stack also holds the document and the innermost value.
      if (parser.stack.length > DEPTH_LIMIT + 2)
        throw tooDeep(`Values are nested more than ${DEPTH_LIMIT} deep`, offset)
    }
    yield* parser.end()
  }
  const [document, second] = new Composer(options).compose(tokens(), true, text.length)
  if (second) document.errors.push(new YAMLParseError([second.range[0], second.range[1]], 'MULTIPLE_DOCS', ''))
  return document
}

/** Adds the members that `<<: *base` brings, except those whose keys the map has itself. */
function withMerged(own: JsonMember[], merged: readonly JsonMember[]): JsonMember[] {
  if (merged.length === 0) return own
  const keys = new Set(own.map(({ key }: JsonMember): string => key.value))
  const inherited = merged.filter(({ key }: JsonMember): boolean => {
    const isNew = !keys.has(key.value)
    keys.add(key.value)
    return isNew
  })
  return [...inherited, ...own]
}
