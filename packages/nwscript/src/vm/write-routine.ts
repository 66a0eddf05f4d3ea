import { type Analysis, resultSize, type Subroutine } from '../analysis/analyze.ts'
import type { TypeStack } from '../analysis/type-stack.ts'
import type { ActionSignature } from '../ncs/engine-interface.ts'
import { BRANCHES, JUMPS, Op, Operands } from '../ncs/opcodes.ts'
import { LOWEST_INT, type Operation, UNTYPED, vectorOperands } from '../ncs/operations.ts'
import type { Script, Step } from '../ncs/script.ts'
import { MAX_STRING } from './host.ts'
import type { VirtualMachine } from './machine.ts'

// biome-ignore format: a table
const SIGNS: Readonly<Record<number, string>> = {
  [Op.ADD]: '+', [Op.SUB]: '-', [Op.MUL]: '*', [Op.DIV]: '/', [Op.MOD]: '%',
  [Op.INCOR]: '|', [Op.EXCOR]: '^', [Op.BOOLAND]: '&', [Op.SHLEFT]: '<<', [Op.SHRIGHT]: '>>', [Op.USHRIGHT]: '>>>',
  [Op.GEQ]: '>=', [Op.GT]: '>', [Op.LT]: '<', [Op.LEQ]: '<=',
}

/** Instructions are counted a basic block at a time. A block ends at these, so that every visible count is exact. */
const ENDS_BLOCK: readonly Op[] = [...JUMPS, Op.ACTION, Op.RETN, Op.DIV, Op.MOD]
const UNTRANSLATED: readonly Op[] = [Op.SAVEBP, Op.RESTOREBP, Op.STORESTATEALL]
/** Keeps the deepest recursion well within Node's own stack. */
const MAX_FRAME = 400
const MAX_NESTING = 500

/**
 * Writes one subroutine as a function. Each stack slot is a variable `s0`, `s1`, …; `x` is the execution, `d` the
 * depth of calls, `n` the instructions left, and `at` the instruction to blame for an error.
 */
export class RoutineWriter {
  frameSize = 0
  readonly #machine: VirtualMachine
  readonly #steps: readonly Step[]
  readonly #analysis: Analysis
  readonly #routine: Subroutine
  readonly #nameOf: (data: unknown) => string

  constructor(machine: VirtualMachine, script: Script, routine: Subroutine, nameOf: (data: unknown) => string) {
    this.#machine = machine
    this.#steps = script.steps
    this.#analysis = machine.analysisOf(script)
    this.#routine = routine
    this.#nameOf = nameOf
  }

  /** Gives nothing for a subroutine that must stay with the interpreter. */
  write(): string | undefined {
    const { body, start, reach } = this.#routine
    const steps = this.#steps
    const isUnfit = (index: number): boolean =>
      UNTRANSLATED.includes(steps[index].op) || this.#height(index) > MAX_FRAME || this.#stack(index).type === UNTYPED
    if (body[0] !== start || body.some(isUnfit)) return undefined
    const jumps = body.flatMap((index) => (BRANCHES.has(steps[index].op) ? [[index, steps[index].a] as const] : []))
    const regions = nestJumps(jumps)
    if (!regions) return undefined
    const targets = new Set(jumps.map(([, to]) => to))
    const opening = regions
      .reverse()
      .sort((a, b) => b.start - a.start || a.end - b.end || Number(b.isLoop) - Number(a.isLoop))
    const open: Region[] = []
    const lines: string[] = []
    const closeUpTo = (index: number): void => {
      while ((open.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= index) lines.push(open.pop()?.isLoop ? 'break}' : '}')
    }
    let counted = 0
    for (const [position, index] of body.entries()) {
      closeUpTo(index)
      while (opening.at(-1)?.start === index) {
        const region = opening.pop() as Region
        if (open.push(region) > MAX_NESTING) return undefined
        lines.push(region.isLoop ? `l${region.start}:for(;;){` : `b${region.end}:{`)
      }
      if (counted === position) {
        counted++
        while (counted < body.length && !endsBlock(steps[body[counted - 1]]) && !targets.has(body[counted])) counted++
        const count = counted - position
        lines.push(`if((n-=${count})<0){at=${index + count}+n;throw x.pastLimit("instructions")}`)
      }
      this.frameSize = Math.max(this.frameSize, this.#height(index))
      lines.push(this.#statement(index, steps[index]))
    }
    closeUpTo(steps.length)
    const parameters = ['x', 'd', ...slotNames(0, reach)]
    const locals = ['n=c.left', 'at=0', 'r', ...slotNames(reach, this.frameSize - reach)]
    const onError = 'catch(e){if(n<c.left)c.left=n;throw x.unwind(e,at)}'
    return `function f${start}(${parameters}){const c=x.chain;let ${locals};try{\n${lines.join('\n')}\n}${onError}}`
  }

  #stack(index: number): TypeStack {
    return this.#analysis.stacks[index] as TypeStack
  }

  #height(index: number): number {
    return this.#stack(index).depth - this.#routine.entry.depth + this.#routine.reach
  }

  #statement(index: number, step: Step): string {
    const { op, operands, a, b, c, operation } = step
    const top = this.#height(index)
    const isGlobal = op >= Op.CPDOWNBP && op <= Op.INCIBP
    const variable = (i: number): string => (isGlobal ? `x.values[x.base-${-(a + i)}]` : `s${top + a + i}`)
    const each = (count: number, write: (i: number) => string): string =>
      Array.from({ length: count }, (_, i) => write(i)).join('')
    const copies = (stack: TypeStack, to: (i: number) => string, from: (i: number) => string): string => {
      const isEngine = stack.top(b).map((type) => (type >= Operands.Engine ? type : 0))
      return each(b, (i) =>
        isEngine[i] ? `at=${index};${to(i)}=x.copy(${isEngine[i]},${from(i)});` : `${to(i)}=${from(i)};`,
      )
    }
    const go = a <= index ? `continue l${a};` : `break b${a};`
    switch (op) {
      case Op.RSADD:
      case Op.CONST:
        return this.#constant(index, step, top)
      case Op.CPTOPSP:
      case Op.CPTOPBP:
        return copies(this.#stack(index + 1), (i) => `s${top + i}`, variable)
      case Op.CPDOWNSP:
      case Op.CPDOWNBP:
        return copies(this.#stack(index), variable, (i) => `s${top - b + i}`)
      case Op.INCISP:
      case Op.DECISP:
      case Op.INCIBP:
      case Op.DECIBP:
        return `${variable(0)}=${variable(0)}${op === Op.INCISP || op === Op.INCIBP ? '+' : '-'}1|0;`
      case Op.DESTRUCT:
        return each(c, (i) => `s${top - a + i}=s${top - a + b + i};`)
      case Op.JMP:
        return go
      case Op.JZ:
      case Op.JNZ:
        return `if(s${top - 1}${op === Op.JZ ? '===' : '!=='}0)${go}`
      case Op.JSR: {
        const callee = this.#analysis.subroutines.get(a) as Subroutine
        const first = top - callee.reach
        const call = `f${a}(${['x', 'd+1', ...slotNames(first, callee.reach)]})`
        const guard = `at=${index};if(d>=${this.#nameOf(this.#machine.limits.calls)})throw x.pastLimit("calls");`
        return guard + callInto(first, resultSize(callee), call)
      }
      case Op.RETN: {
        const results = slotNames(0, resultSize(this.#routine))
        return `c.left=n;return ${results.length > 1 ? `[${results}]` : results};`
      }
      case Op.ACTION:
        return `at=${index};${this.#action(this.#machine.options.api.actions.get(a) as ActionSignature, b, top)}`
      case Op.STORESTATE:
        return `at=${index};x.save(${c},${a},[${slotNames(top - b, b)}],[${this.#stack(index).top(b)}]);`
      case Op.MOVSP:
      case Op.NOP:
        return ''
      default: {
        if (op !== Op.EQUAL && op !== Op.NEQUAL) return operate(index, op, operands, operation as Operation, top)
        const size = operation ? 1 : a
        const first = top - 2 * size
        const tests = this.#stack(index)
          .top(size)
          .map((type, i) => {
            const [left, right] = [`s${first + i}`, `s${first + size + i}`]
            return type >= Operands.Engine ? `(at=${index},x.equal(${type},${left},${right}))` : `${left}===${right}`
          })
        return `s${first}=${tests.join('&&') || 'true'}?${op === Op.EQUAL ? '1:0' : '0:1'};`
      }
    }
  }

  #constant(index: number, { op, operands: type, constant }: Step, top: number): string {
    const number = Object.is(constant, -0) ? '-0' : String(Number(constant))
    const literal = op === Op.RSADD ? undefined : typeof constant === 'string' ? this.#nameOf(constant) : number
    if (type >= Operands.Object) return `at=${index};s${top}=x.create(${type},${literal});`
    return `s${top}=${literal ?? (type === Operands.String ? '""' : 0)};`
  }

  #action(action: ActionSignature, count: number, height: number): string {
    let top = height
    const args = action.parameters.map((parameter, index): string => {
      const { length } = parameter.slots
      if (index >= count) return `x.fallback(${this.#nameOf(parameter)})`
      if (length === 0) return 'x.takeSituation()'
      top -= length
      return length === 1 ? `s${top}` : `[${slotNames(top, length)}]`
    })
    const call = `r=${this.#nameOf(this.#machine.handlerOf(action))}(${['x', ...args]})`
    const checked = `x.result(${this.#nameOf(action)},r)`
    // The commonest results are checked in place, where the JavaScript engine can see through the check.
    const [type] = action.result
    const isPlain =
      type === Operands.Int ? 'typeof r==="number"&&r===(r|0)' : `typeof r==="string"&&r.length<=${MAX_STRING}`
    const plain = type === Operands.Int ? 'r|0' : 'r'
    const value =
      type === Operands.Int || type === Operands.String ? `${isPlain}&&!c.failure?${plain}:${checked}` : checked
    return callInto(top, action.result.length, `(${call},${value})`)
  }
}

function endsBlock({ op, operands }: Step): boolean {
  return ENDS_BLOCK.includes(op) || (op === Op.ADD && operands === Operands.StringString)
}

function slotNames(first: number, count: number): string[] {
  return Array.from({ length: Math.max(0, count) }, (_, i) => `s${first + i}`)
}

function callInto(first: number, size: number, call: string): string {
  const stores = slotNames(first, size).map((slot, i) => `${slot}=${size > 1 ? `r[${i}]` : 'r'};`)
  return `c.left=n;r=${call};n=c.left;${stores.join('')}`
}

function operate(index: number, op: Op, operands: number, { takes, gives }: Operation, top: number): string {
  const first = top - takes.length
  const [a, b, sign] = [`s${first}`, `s${top - 1}`, SIGNS[op]]
  const failIf = (test: string, error: string): string => `if(${test}){at=${index};throw x.${error}}`
  if (op === Op.NOT) return `${a}=${a}===0?1:0;`
  if (op === Op.COMP) return `${a}=~${a};`
  if (op === Op.NEG) return `${a}=-${a}${operands === Operands.Int ? '|0' : ''};`
  if (op === Op.LOGAND || op === Op.LOGOR) return `${a}=${a}!==0${op === Op.LOGAND ? '&&' : '||'}${b}!==0?1:0;`
  if (op >= Op.GEQ && op <= Op.LEQ) return `${a}=${a}${sign}${b}?1:0;`
  if (operands === Operands.StringString) return `${a}+=${b};${failIf(`${a}.length>${MAX_STRING}`, 'longString()')}`
  if (operands === Operands.IntInt) {
    const divides = op === Op.DIV || op === Op.MOD
    const guard = divides ? failIf(`${b}===0||${b}===-1&&${a}===${LOWEST_INT}`, `badDivision(${b})`) : ''
    return op === Op.MUL ? `${a}=imul(${a},${b});` : `${guard}${a}=(${a}${sign}${b})|0;`
  }
  const operand = (i: number): string => (takes[i] === Operands.Int ? `fround(s${first + i})` : `s${first + i}`)
  const pairs = gives.length === 1 ? [[0, 1] as const] : [0, 1, 2].map((part) => vectorOperands(operands, part))
  const guard =
    op === Op.DIV ? failIf(pairs.map(([, right]) => `s${first + right}===0`).join('||'), 'badDivision(0)') : ''
  const parts = pairs.map(([left, right], i) => `p${i}=fround(${operand(left)}${sign}${operand(right)})`)
  return `${guard}{const ${parts};${pairs.map((_, i) => `s${first + i}=p${i};`).join('')}}`
}

/** A region is a loop, which jumps go to the start of, or a block, which they go to the end of. It excludes `end`. */
export interface Region {
  readonly isLoop: boolean
  start: number
  readonly end: number
}

/**
 * Turns jumps, as pairs of from and to, into properly nested regions, inner ones first. JavaScript has no `goto`, and
 * a `switch` in a loop is several times slower. Gives nothing if a jump enters the middle of a loop.
 */
function nestJumps(jumps: readonly (readonly [number, number])[]): Region[] | undefined {
  const [loops, blocks] = [new Map<number, number>(), new Map<number, number>()]
  for (const [from, to] of jumps) {
    if (to <= from) loops.set(to, Math.max(loops.get(to) ?? 0, from + 1))
    else blocks.set(to, Math.min(blocks.get(to) ?? from, from))
  }
  const regions: Region[] = [
    ...Array.from(loops, ([start, end]) => ({ isLoop: true, start, end })),
    ...Array.from(blocks, ([end, start]) => ({ isLoop: false, start, end })),
  ].sort((a, b) => a.end - b.end || Number(b.isLoop) - Number(a.isLoop))
  const outermost: Region[] = []
  for (const region of regions) {
    while ((outermost.at(-1)?.end ?? -1) > region.start) {
      const { start } = outermost.pop() as Region
      if (start < region.start && region.isLoop) return undefined
      region.start = Math.min(region.start, start)
    }
    outermost.push(region)
  }
  return regions
}
