import { align } from '@modbuild/changes'
import { CST, Lexer } from 'yaml'
import type { JsonMember, JsonNode, JsonObject } from './json.ts'
import { type Printed, printAfter, printBlock, printFlow, type YamlStyle } from './yaml-writer.ts'

interface Splice {
  readonly start: number
  readonly end: number
  readonly text: string
}

/** A member of a map or an item of a list, as the document has it. */
interface Part {
  /** This is the offset of the key, or of the item's dash. */
  readonly start: number
  readonly node: JsonNode
  readonly key?: JsonNode
}

/** Holds one part as the document has it, as we print its old value, and as we print its new one. */
interface Match {
  readonly own?: Part
  readonly key?: string
  readonly before?: Printed
  readonly after?: Printed
}

type Members = ReadonlyMap<string, Printed>

const STYLE: YamlStyle = { isCompact: true }

/**
 * Carries the difference between two of our own printings over to a document that says the first in its own way.
 * Comments, and all that is the same in both, stay. Aliases can mislead it, so the caller must read the result back.
 */
export function reviseYaml(text: string, root: JsonObject, before: Members, after: Members): string | undefined {
  const splices = new Reviser(text).inside(root, before, after)
  if (!splices) return undefined
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n'
  let [result, done] = ['', 0]
  for (const splice of splices.toSorted((a: Splice, b: Splice): number => a.start - b.start || a.end - b.end)) {
    result += text.slice(done, splice.start) + splice.text.replaceAll('\n', lineEnd)
    done = Math.max(done, splice.end)
  }
  return result + text.slice(done)
}

/** Gives each comment by its offset. */
export function yamlComments(text: string): Map<number, string> {
  const comments = new Map<number, string>()
  let [offset, isScalar] = [0, false]
  for (const lexeme of new Lexer().lex(text.replace(/\r(?!\n)/g, '\n'))) {
    if (lexeme[0] === '#' && !isScalar) comments.set(offset, lexeme.trimEnd())
    const isMark: boolean = !isScalar && [CST.DOCUMENT, CST.FLOW_END, CST.SCALAR].includes(lexeme)
    if (!isMark) offset += lexeme.length
    isScalar = isMark && lexeme === CST.SCALAR
  }
  return comments
}

function isSame({ before, after }: Match): boolean {
  if (before === undefined || after === undefined) return before === after
  return printFlow(before) === printFlow(after)
}

class Reviser {
  readonly #text: string
  readonly #comments: readonly (readonly [offset: number, text: string])[]

  constructor(text: string) {
    this.#text = text
    this.#comments = [...yamlComments(text)]
  }

  /** Changes the parts of a map or a list. It gives nothing if the whole must be printed anew. */
  inside(node: JsonNode, before: Printed | undefined, after: Printed): Splice[] | undefined {
    const matches = this.#match(node, before, after)
    const staying = matches?.filter((each: Match): boolean => each.after !== undefined || isSame(each))
    if (!matches || !staying?.length) return undefined
    if (this.#isFlow(node)) return this.#inBraces(node, staying)
    const first = this.#partsOf(node)[0]
    // The first key of an item shares its line with the dash, so that line can neither go nor get one in front.
    if (!this.#startsLine(first.start) && staying[0].own?.start !== first.start) return undefined
    const indent = this.#indentOf(first.start)
    let at: number | undefined
    return matches.flatMap((match: Match): Splice[] => {
      const { own, key, after: value } = match
      if (own) {
        at = this.#lineEnd(this.#endOf(own.node))
        if (isSame(match)) return []
        if (value === undefined) return [this.#remove(own)]
        return this.inside(own.node, match.before, value) ?? this.#replace(own, value)
      }
      const lines = printBlock(
        key === undefined ? [value as Printed] : new Map([[key, value as Printed]]),
        indent,
        STYLE,
      )
      const start = at ?? this.#lineStart(first.start)
      return [{ start, end: start, text: at === undefined ? `${lines}\n` : `\n${lines}` }]
    })
  }

  #match(node: JsonNode, before: Printed | undefined, after: Printed): Match[] | undefined {
    const parts = this.#partsOf(node)
    if (node.kind === 'array' && Array.isArray(before) && Array.isArray(after)) {
      if (before.length !== parts.length) return undefined
      const matches: Match[] = []
      let next = 0
      const dropUpTo = (end: number): void => {
        for (; next < end; next++) matches.push({ own: parts[next], before: before[next] })
      }
      for (const [index, origin] of align(before.map(printFlow), after.map(printFlow)).entries()) {
        if (origin !== undefined) dropUpTo(origin)
        const old = origin === undefined ? {} : { own: parts[next], before: before[next++] }
        matches.push({ ...old, after: after[index] })
      }
      dropUpTo(parts.length)
      return matches
    }
    if (node.kind !== 'object' || !(before instanceof Map) || !(after instanceof Map)) return undefined
    const keys = new Set<string>([...before.keys(), ...after.keys()])
    const matches = node.members.map(({ key: { value } }: JsonMember, index: number): Match => {
      const key = keys.has(value) ? value : [...keys].find((each) => each.toLowerCase() === value.toLowerCase())
      keys.delete(key as string)
      return { own: parts[index], key, before: before.get(key), after: after.get(key) }
    })
    const rest = [...keys].map((key): Match => ({ key, before: before.get(key), after: after.get(key) }))
    const changed = rest.filter((each: Match): boolean => !isSame(each))
    return changed.some((each: Match): boolean => each.before !== undefined) ? undefined : [...matches, ...changed]
  }

  #inBraces(node: JsonNode, matches: readonly Match[]): Splice[] | undefined {
    const [start, end] = [node.offset, this.#endOf(node)]
    const isInPlace = matches.length === this.#partsOf(node).length && matches.every(({ own }) => own)
    if (isInPlace) {
      return matches.flatMap((match: Match): Splice[] => {
        const [{ node: own }, after] = [match.own as Part, match.after as Printed]
        if (isSame(match)) return []
        return this.inside(own, match.before, after) ?? [this.#over(own, printFlow(after))]
      })
    }
    if (/[\r\n]/.test(this.#text.slice(start, end))) return undefined
    const parts = matches.map((match: Match): string => {
      const { own, key, after = null } = match
      if (own && isSame(match)) return this.#text.slice(own.start, this.#endOf(own.node))
      return key === undefined ? printFlow(after) : printFlow(new Map([[key, after]])).slice(2, -2)
    })
    return [this.#over(node, node.kind === 'array' ? `[${parts.join(', ')}]` : `{ ${parts.join(', ')} }`)]
  }

  #over(node: JsonNode, text: string): Splice {
    return { start: node.offset, end: this.#endOf(node), text }
  }

  /** The comments inside the old value go above the part. */
  #replace({ start: from, key, node }: Part, value: Printed): Splice[] {
    const start = key ? this.#text.indexOf(':', key.offset + key.length) + 1 : from + 1
    const [end, indent, above] = [Math.max(start, this.#endOf(node)), this.#indentOf(from), this.#lineStart(from)]
    const avoidsBlocks = this.#commentsIn(end, this.#lineEnd(end)).length > 0
    const printed = printAfter(key ? ':' : '-', value, indent, { ...STYLE, avoidsBlocks })
    const gap = /^ +(?=\S)/.exec(this.#text.slice(start, end))?.[0]
    const comments = this.#commentsIn(start, end).map((comment: string): string => `${indent}${comment}\n`)
    return [
      { start: above, end: above, text: comments.join('') },
      { start, end, text: gap ? printed.replace(/^ /, gap) : printed },
    ]
  }

  #remove({ start: from, node }: Part): Splice {
    const [start, end] = [this.#lineStart(from), this.#lineEnd(this.#endOf(node))]
    const comments = this.#commentsIn(start, end).map((comment: string): string => this.#indentOf(from) + comment)
    if (comments.length > 0) return { start, end, text: comments.join('\n') }
    const lineEndAt = (at: number): number => (this.#text.startsWith('\r\n', at) ? 2 : 1)
    if (start === 0) return { start, end: end + lineEndAt(end), text: '' }
    return { start: start - lineEndAt(start - 2), end, text: '' }
  }

  #partsOf(node: JsonNode): Part[] {
    if (node.kind === 'object') return node.members.map(({ key, value }) => ({ start: key.offset, key, node: value }))
    if (node.kind !== 'array') return []
    const isFlow = this.#isFlow(node)
    return node.items.map((item) => ({
      node: item,
      start: isFlow ? item.offset : this.#text.lastIndexOf('-', item.offset - 1),
    }))
  }

  #isFlow({ kind, offset }: JsonNode): boolean {
    return this.#text[offset] === (kind === 'array' ? '[' : '{')
  }

  /** The library's ranges take in the line ends and comments after a block. */
  #endOf(node: JsonNode): number {
    const last = node.kind === 'object' ? node.members.at(-1)?.value : node.kind === 'array' && node.items.at(-1)
    if (last && !this.#isFlow(node)) return this.#endOf(last)
    let end = node.offset + node.length
    while (/[ \t\r\n]/.test(this.#text[end - 1] ?? '')) end--
    return end
  }

  #commentsIn(start: number, end: number): string[] {
    return this.#comments.flatMap(([offset, text]) => (offset >= start && offset < end ? text : []))
  }

  #startsLine(at: number): boolean {
    return this.#text.slice(this.#lineStart(at), at).trim() === ''
  }

  #indentOf(at: number): string {
    return ' '.repeat(Math.max(0, at - this.#lineStart(at)))
  }

  #lineStart(from: number): number {
    let at = from
    while (at > 0 && !'\r\n'.includes(this.#text[at - 1])) at--
    return at
  }

  #lineEnd(from: number): number {
    let at = from
    while (at < this.#text.length && !'\r\n'.includes(this.#text[at])) at++
    return at
  }
}
