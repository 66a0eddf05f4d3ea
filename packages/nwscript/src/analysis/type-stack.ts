import { UNTYPED } from '../ncs/operations.ts'

export function typesAgree(a: number, b: number): boolean {
  return a === b || a === UNTYPED || b === UNTYPED
}

/** Holds the types on the stack at one instruction. Equal stacks are one object, so they compare in one step. */
export class TypeStack {
  readonly type: number
  readonly below: TypeStack
  readonly depth: number
  readonly #above: TypeStack[] = []

  constructor(type: number = 0, below?: TypeStack) {
    this.type = type
    this.below = below ?? this
    this.depth = below ? below.depth + 1 : 0
  }

  push(types: readonly number[]): TypeStack {
    let stack: TypeStack = this
    for (const type of types) {
      let next = stack.#above.find((candidate) => candidate.type === type)
      if (!next) {
        next = new TypeStack(type, stack)
        stack.#above.push(next)
      }
      stack = next
    }
    return stack
  }

  drop(count: number): TypeStack {
    let stack: TypeStack = this
    for (let left = Math.min(count, this.depth); left > 0; left--) stack = stack.below
    return stack
  }

  /** The deepest type comes first. */
  top(count: number): number[] {
    const types: number[] = []
    for (let stack: TypeStack = this; types.length < count && stack.depth > 0; stack = stack.below)
      types.push(stack.type)
    return types.reverse()
  }

  agrees(other: TypeStack, count: number): boolean {
    let [a, b]: TypeStack[] = [this, other]
    for (let left = count; left > 0 && a !== b; left--, a = a.below, b = b.below) {
      if (!typesAgree(a.type, b.type)) return false
    }
    return true
  }
}
