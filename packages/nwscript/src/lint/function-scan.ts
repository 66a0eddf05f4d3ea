import type { Span } from '../offset-diagnostic.ts'
import type { Assignment, Block, Call, Expression, FunctionDeclaration, Loop, Statement } from '../syntax/ast.ts'
import type { Name } from '../syntax/names.ts'
import type { Check } from './values.ts'

/** A segment's statements run one after another. It is a block, a branch, the body of a loop or a `case`. */
export interface Segment {
  end: number
  /** The innermost loop is last. */
  readonly loops: readonly Loop[]
  /** This is the `break` or `return` that ends it, if one does. */
  exit: 'break' | 'return' | undefined
  readonly isCase: boolean
}

export interface Callee {
  readonly node: FunctionDeclaration
  readonly checks: readonly Check[]
  /** Most functions are not watched, and their calls are not kept. */
  readonly isWatched: boolean
  readonly takesNames: boolean
  /** This is the index of its `action` parameter, or -1. */
  readonly actionIndex: number
}

export interface CallSite {
  readonly call: Call
  readonly callee: FunctionDeclaration
  readonly checks: readonly Check[]
  readonly segment: Segment
  /** A deferred call is within an `action` argument, and so runs after the script. */
  readonly isDeferred: boolean
  /** This variable gets the call's result. */
  readonly target: Name | undefined
}

export interface Write extends Span {
  /** The value is `undefined` where it is not plain to see, as after `+=`, and for a declaration without one. */
  readonly value: Expression | undefined
  /** This is what `+=` adds. */
  readonly added: Expression | undefined
  readonly segment: Segment
  readonly isDeclaration: boolean
}

/** Walks a function once, and lists its calls and writes in the order of the text. */
export class FunctionScan {
  /** There is no function when the initialisers of a file's globals are scanned. */
  readonly node: FunctionDeclaration | undefined
  readonly sites: CallSite[] = []
  readonly scriptCalls: Call[] = []
  /** These calls may be given a name: those of a script's functions, and those that the table of parameters lists. */
  readonly namingCalls: Call[] = []
  /** These are the conditions that may hold an assignment. */
  readonly tests: Expression[] = []
  readonly loops: Loop[] = []
  /** A `break` or a `return` leads out of these. */
  readonly loopsWithExit: Set<Loop> = new Set()
  readonly writes: Map<Name, Write[]> = new Map()
  readonly #calleeOf: (name: Name) => Callee | null
  #segment: Segment
  /** A `break` leaves this loop. There is none inside a `switch`. */
  #innermost: Loop | undefined
  #assignments = 0

  constructor(
    calleeOf: (name: Name) => Callee | null,
    node: FunctionDeclaration | undefined,
    body: Pick<Block, 'body' | 'end'>,
  ) {
    this.node = node
    this.#calleeOf = calleeOf
    this.#segment = { end: body.end, loops: [], exit: undefined, isCase: false }
    this.#statements(body.body)
  }

  #within(node: Statement, loop?: Loop): void {
    const outer = this.#segment
    const loops = loop ? [...outer.loops, loop] : outer.loops
    this.#segment = { end: node.end, loops, exit: undefined, isCase: false }
    if (loop?.test) this.#test(loop.test)
    if (node.kind === 'block') this.#statements(node.body)
    else this.#statement(node)
    if (loop?.step) this.#expression(loop.step.value, false)
    this.#segment = outer
  }

  #breakable(body: Statement, loop?: Loop): void {
    const outer = this.#innermost
    this.#innermost = loop
    this.#within(body, loop)
    this.#innermost = outer
  }

  #test(test: Expression): void {
    const before = this.#assignments
    this.#expression(test, false)
    if (this.#assignments > before) this.tests.push(test)
  }

  #statements(nodes: readonly Statement[]): void {
    for (let i = 0; i < nodes.length; i++) this.#statement(nodes[i])
  }

  #statement(node: Statement): void {
    switch (node.kind) {
      case 'expression':
        this.#expression(node.value, false)
        break
      case 'variables':
        for (let i = 0; i < node.declarators.length; i++) {
          const { id, value } = node.declarators[i]
          if (value) this.#expression(value, false, id.name)
          this.#write(id.name, id.start, (value ?? id).end, value, true)
        }
        break
      case 'block':
        this.#within(node)
        break
      case 'if':
        for (let i = 0; i < node.branches.length; i++) {
          this.#test(node.branches[i].test)
          this.#within(node.branches[i].body)
        }
        if (node.otherwise) this.#within(node.otherwise)
        break
      case 'loop':
        if (node.first) this.#expression(node.first.value, false)
        this.loops.push(node)
        this.#breakable(node.body, node)
        break
      case 'switch':
        this.#expression(node.value, false)
        this.#breakable(node.body)
        break
      case 'case': {
        const before = this.#segment
        this.#segment = { end: before.end, loops: before.loops, exit: undefined, isCase: true }
        before.end = node.start
        break
      }
      default:
        if (node.value) this.#expression(node.value, false)
        if (node.kind !== 'continue') this.#segment.exit ??= node.kind
        if (node.kind === 'return') for (const loop of this.#segment.loops) this.loopsWithExit.add(loop)
        if (node.kind === 'break' && this.#innermost) this.loopsWithExit.add(this.#innermost)
    }
  }

  /** Chains of operators and of `?:` can be of any length, so their long side is followed in a loop. */
  #expression(root: Expression, isDeferred: boolean, target?: Name): void {
    let pending: Expression[] | undefined
    for (let node: Expression | undefined = root; node; node = pending?.pop()) {
      for (; node.kind === 'binary'; node = node.left) {
        if (node.right.kind === 'name' || node.right.kind === 'literal') continue
        pending ??= []
        pending.push(node.right)
      }
      if (node.kind === 'call') this.#call(node, isDeferred, node === root ? target : undefined)
      else if (node.kind === 'assignment') this.#assignment(node, isDeferred)
      else if (node.kind !== 'name' && node.kind !== 'literal') {
        pending ??= []
        this.#other(node, pending)
      }
    }
  }

  #assignment({ left, right, operator, start, end }: Assignment, isDeferred: boolean): void {
    const name = left.kind === 'name' ? left.name : undefined
    this.#expression(right, isDeferred, name)
    this.#assignments++
    if (!name) return
    this.#write(name, start, end, operator === '=' ? right : undefined, false, operator === '+=' ? right : undefined)
  }

  /** Handles the rarer kinds. Their parts go on `pending`, with the first of them last. */
  #other(node: Expression, pending: Expression[]): void {
    if (node.kind === 'unary') pending.push(node.operand)
    else if (node.kind === 'member') pending.push(node.of)
    else if (node.kind === 'conditional') pending.push(node.ifFalse, node.ifTrue, node.test)
    else if (node.kind === 'step' && node.operand.kind === 'name') {
      this.#write(node.operand.name, node.start, node.end, undefined, false)
    }
  }

  #call(call: Call, isDeferred: boolean, target: Name | undefined): void {
    const callee = this.#calleeOf(call.callee.name)
    if (call.args.length > 0 && callee?.takesNames !== false) this.namingCalls.push(call)
    if (!callee) this.scriptCalls.push(call)
    else if (callee.isWatched)
      this.sites.push({ call, callee: callee.node, checks: callee.checks, segment: this.#segment, isDeferred, target })
    for (let i = 0; i < call.args.length; i++) {
      const argument = call.args[i]
      if (argument.kind === 'name' || argument.kind === 'literal') continue
      this.#expression(argument, isDeferred || i === callee?.actionIndex)
    }
  }

  #write(
    name: Name,
    start: number,
    end: number,
    value: Expression | undefined,
    isDeclaration: boolean,
    added?: Expression,
  ): void {
    const write = { start, end, value, added, segment: this.#segment, isDeclaration }
    const writes = this.writes.get(name)
    if (writes) writes.push(write)
    else this.writes.set(name, [write])
  }
}
