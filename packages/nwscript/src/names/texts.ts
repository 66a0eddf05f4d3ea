import type { FunctionScan } from '../lint/function-scan.ts'
import type { Values } from '../lint/values.ts'
import type { Expression, Identifier, Literal } from '../syntax/ast.ts'
import type { Name } from '../syntax/names.ts'

/** Stands for text that is known only when the script runs. */
export const ANY = null

/**
 * A part of a text is known, or is the parameter with this index, or is a name from outside the file. Such a name is
 * looked up late, since each script that includes the file may give it another meaning.
 */
export type Part = string | number | Name | typeof ANY

export const isParameter = (part: Part): part is number => typeof part === 'number'
export const isSpelt = (part: Part): part is string => typeof part === 'string'
export const isName = (part: Part): part is Name => typeof part === 'object' && part !== ANY

/** One value that an argument may have. */
export interface Text {
  readonly parts: readonly Part[]
  /** The literal that spells all of it. */
  readonly literal?: Literal
  /** It is the tag of another object, so it is no new tag. */
  readonly isCopiedTag?: boolean
}

export const UNKNOWN: readonly Text[] = [{ parts: [ANY] }]
const COPIED_TAG: readonly Text[] = [{ parts: [ANY], isCopiedTag: true }]

/** An argument with more values than this counts as unknown. */
const MAX_TEXTS = 64
/** This bounds the work on one argument, and the depth of the stack. */
const MAX_VISITS = 600

/** Puts each text of one list before each of the other. */
export function joined(lefts: readonly Text[], rights: readonly Text[]): readonly Text[] {
  if (lefts.length * rights.length > MAX_TEXTS) return UNKNOWN
  return lefts.flatMap((left) => rights.map((right): Text => ({ parts: [...left.parts, ...right.parts] })))
}

/** Works out what an argument may spell, within one function and from its own file alone. */
export class Texts {
  readonly #scan: FunctionScan
  readonly #values: Values
  #visits = 0

  constructor(scan: FunctionScan, values: Values) {
    this.#scan = scan
    this.#values = values
  }

  of(argument: Expression): readonly Text[] {
    this.#visits = 0
    const texts = this.#of(argument, false)
    return texts.length > MAX_TEXTS ? UNKNOWN : texts
  }

  /** A number is spelt out only where it stands alone, since `+` does not join numbers. */
  #of(node: Expression, isJoined: boolean): readonly Text[] {
    if (++this.#visits > MAX_VISITS) return UNKNOWN
    if (node.kind === 'literal' && node.type === 'string') return [{ parts: [node.value as string], literal: node }]
    if (node.kind === 'name') return this.#variable(node, isJoined)
    if (node.kind === 'call') return node.callee.name.text === 'GetTag' ? COPIED_TAG : UNKNOWN
    if (node.kind === 'member') return UNKNOWN
    if (node.kind === 'conditional') return [...this.#of(node.ifTrue, isJoined), ...this.#of(node.ifFalse, isJoined)]
    const value = this.#values.constant(node)
    if (value !== undefined) return spelt(value, isJoined)
    if (node.kind !== 'binary' || node.operator !== '+') return UNKNOWN
    return joined(this.#of(node.left, true), this.#of(node.right, true))
  }

  #variable(node: Identifier, isJoined: boolean): readonly Text[] {
    const { name, start } = node
    const parameters = this.#scan.node?.parameters ?? []
    const index = parameters.findIndex(({ id }) => id.name === name)
    const all = this.#scan.writes.get(name)
    if (index < 0 && !all?.[0].isDeclaration) {
      const own = this.#values.definitionOf(name)
      if (own) return this.#of(own, isJoined)
      const value = this.#values.constant(node)
      return value !== undefined ? spelt(value, isJoined) : all ? UNKNOWN : [{ parts: [name] }]
    }
    const reaching = all && this.#values.reaching(name, start)
    const texts: Text[] = []
    if (!reaching) {
      if (index < 0 || (isJoined && parameters[index].type.name.text !== 'string')) return UNKNOWN
      texts.push({ parts: [index] })
    }
    for (const write of reaching ?? all ?? []) {
      // What a loop builds up, or what is set further down, has no value that could be spelt here.
      if (write.end > start)
        texts.push(...(write.value?.kind === 'literal' ? this.#of(write.value, isJoined) : UNKNOWN))
      else if (write.value) texts.push(...this.#of(write.value, isJoined))
      else if (write.added) {
        const before = this.#of({ ...node, start: write.start }, true)
        texts.push(...joined(before, this.#of(write.added, true)))
      } else texts.push(...(write.isDeclaration ? [{ parts: [] }] : UNKNOWN))
      if (texts.length > MAX_TEXTS) return UNKNOWN
    }
    return texts
  }
}

function spelt(value: string | number, isJoined: boolean): readonly Text[] {
  return isJoined && typeof value === 'number' ? UNKNOWN : [{ parts: [String(value)] }]
}
