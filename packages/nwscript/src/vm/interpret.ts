import { resultSize } from '../analysis/analyze.ts'
import { formatInstruction } from '../ncs/decode.ts'
import { Op, Operands } from '../ncs/opcodes.ts'
import { floatResult, integerResult, type Operation, SAVED_BASE, UNTYPED, vectorOperands } from '../ncs/operations.ts'
import type { Step } from '../ncs/script.ts'
import type { Execution } from './execution.ts'
import { MAX_STRING } from './host.ts'
import { corrupt, ScriptError } from './script-error.ts'
import type { Translated } from './translate.ts'

const INT = Operands.Int

/**
 * Runs from `start` until the outermost `RETN`, and gives the height of the stack. It trusts nothing in the code, so
 * it also runs what the verifier refuses, as far as that goes.
 */
export function interpret(run: Execution, start: number, args: readonly string[] = []): number {
  const { machine, script, chain, values, types } = run
  const { steps } = script
  const { limits } = machine
  const { trace } = machine.options
  const hits = machine.hitsOf(script)
  const isWatched = hits !== undefined || trace !== undefined
  const entryCall = args.length > 0 ? machine.analysisOf(script).entryCall : -1
  const heat = machine.heatOf(script)
  const calls: number[] = []
  let top = values.length
  let at = start
  try {
    for (let next = start; ; ) {
      at = next++
      if (at >= steps.length) throw corrupt('The code runs past the end of the file.')
      const step = steps[at]
      const { op, a, b } = step
      if (step.fault !== undefined) throw corrupt(step.fault)
      if (--chain.left < 0) throw run.pastLimit('instructions')
      if (top > limits.stack) throw run.pastLimit('stack')
      heat.instructions++
      if (isWatched) {
        if (hits) hits[at]++
        if (trace) traceStep(run, at, calls.length)
      }
      switch (op) {
        case Op.CONST:
        case Op.RSADD:
          values[top] = run.create(step.operands, op === Op.CONST ? step.constant : undefined)
          types[top++] = step.operands
          break
        case Op.CPTOPSP:
        case Op.CPTOPBP:
          move(run, slotOf(run, op === Op.CPTOPBP, top, a), top, b)
          top += b
          break
        case Op.CPDOWNSP:
        case Op.CPDOWNBP:
          move(run, slotOf(run, false, top, -b), slotOf(run, op === Op.CPDOWNBP, top, a), b)
          break
        case Op.MOVSP:
          top = slotOf(run, false, top, a)
          break
        case Op.INCISP:
        case Op.DECISP:
        case Op.INCIBP:
        case Op.DECIBP: {
          const slot = slotOf(run, op >= Op.DECIBP, top, a)
          if (types[slot] !== INT) run.convert(slot, INT)
          values[slot] = ((values[slot] as number) + (op === Op.INCISP || op === Op.INCIBP ? 1 : -1)) | 0
          break
        }
        case Op.JMP:
          next = a
          break
        case Op.JZ:
        case Op.JNZ:
          if (types[--top] !== INT) run.convert(top, INT)
          if ((values[top] === 0) === (op === Op.JZ)) next = a
          break
        case Op.JSR: {
          if (calls.length >= limits.calls) throw run.pastLimit('calls')
          for (let i = at === entryCall ? args.length : 0; i-- > 0; types[top++] = UNTYPED) values[top] = args[i]
          const translated = isWatched ? undefined : machine.translationOf(run, heat, a, top)
          if (translated) top = callTranslated(run, translated, top, calls.length + 1)
          else {
            calls.push(at)
            next = a
          }
          break
        }
        case Op.RETN:
          if (calls.length === 0) return top
          next = (calls.pop() as number) + 1
          break
        case Op.ACTION:
          top = callAction(run, step, top)
          break
        case Op.DESTRUCT:
          top = slotOf(run, false, top, -a)
          for (let i = 0; i < step.c; i++, top++) {
            values[top] = values[top + b]
            types[top] = types[top + b]
          }
          break
        case Op.SAVEBP:
          values[top] = run.base
          run.base = top
          types[top++] = SAVED_BASE
          break
        case Op.RESTOREBP:
          if (types[--top] !== SAVED_BASE) run.convert(top, SAVED_BASE)
          run.base = values[top] as number
          break
        case Op.STORESTATE:
        case Op.STORESTATEALL: {
          const from = op === Op.STORESTATE ? slotOf(run, false, top, -b) : run.base
          run.save(step.c, op === Op.STORESTATE ? a : from, values.slice(from, top), types.slice(from, top))
          break
        }
        case Op.NOP:
          break
        default:
          top = step.operation ? operate(run, step, step.operation, top) : compareStructs(run, step, top)
      }
    }
  } catch (thrown) {
    const error = run.unwind(thrown, at)
    for (const call of calls.reverse()) run.unwind(error, call)
    throw error
  }
}

function slotOf(run: Execution, isGlobal: boolean, top: number, offset: number): number {
  const slot = (isGlobal ? run.base : top) + offset
  if (slot < 0) throw isGlobal ? run.noGlobals() : run.underflow()
  return slot
}

function move(run: Execution, from: number, to: number, count: number): void {
  const { values, types } = run
  for (let i = 0; i < count; i++) {
    const type = types[from + i]
    values[to + i] = type >= Operands.Engine ? run.copy(type, values[from + i]) : values[from + i]
    types[to + i] = type
  }
}

function operate(run: Execution, { op, operands }: Step, { takes, gives }: Operation, top: number): number {
  const { types } = run
  const values = run.values as number[]
  const first = top - takes.length
  for (let i = 0; i < takes.length; i++) if (types[first + i] !== takes[i]) run.convert(first + i, takes[i])
  const a = values[first]
  const b = values[top - 1]
  if (takes.length === 1)
    values[first] = op === Op.NOT ? Number(a === 0) : op === Op.COMP ? ~a : operands === INT ? -a | 0 : -a
  else if (op === Op.EQUAL || op === Op.NEQUAL) values[first] = run.equal(takes[0], a, b) === (op === Op.EQUAL) ? 1 : 0
  else if (gives[0] === INT) {
    const result = integerResult(op, a, b)
    if (result === undefined) throw run.badDivision(b)
    values[first] = result
  } else if (operands === Operands.StringString) {
    const text = `${a}${b}`
    if (text.length > MAX_STRING) throw run.longString()
    run.values[first] = text
  } else if (gives.length === 1) values[first] = checkedFloat(run, op, a, b)
  else {
    const taken = values.slice(first, top)
    for (let part = 0; part < 3; part++) {
      const [left, right] = vectorOperands(operands, part)
      values[first + part] = checkedFloat(run, op, taken[left], taken[right])
    }
  }
  types[first] = gives[0]
  return first + gives.length
}

function checkedFloat(run: Execution, op: Op, a: number, b: number): number {
  if (op === Op.DIV && b === 0) throw run.badDivision(0)
  return floatResult(op, a, b)
}

function compareStructs(run: Execution, { op, a: size }: Step, top: number): number {
  const { values, types } = run
  const first = slotOf(run, false, top, -2 * size)
  let isEqual = true
  for (let slot = first; slot < first + size && isEqual; slot++) {
    if (types[slot] === UNTYPED && types[slot + size] !== UNTYPED) run.convert(slot, types[slot + size])
    if (types[slot + size] !== types[slot]) run.convert(slot + size, types[slot])
    isEqual = run.equal(types[slot], values[slot], values[slot + size])
  }
  values[first] = isEqual === (op === Op.EQUAL) ? 1 : 0
  types[first] = INT
  return first + 1
}

function callAction(run: Execution, { a: ordinal, b: count }: Step, height: number): number {
  const { machine, values, types } = run
  const action = machine.options.api.actions.get(ordinal)
  if (!action)
    throw new ScriptError('vm/missing-action', `The script calls action ${ordinal}, which this nwscript.nss lacks.`)
  if (count > action.parameters.length) throw corrupt(`${action.name} is given too many arguments.`)
  let top = height
  const args = action.parameters.map((parameter, index): unknown => {
    const { slots } = parameter
    if (index >= count) return run.fallback(parameter)
    if (slots.length === 0) return run.takeSituation()
    top -= slots.length
    for (let i = 0; i < slots.length; i++) if (types[top + i] !== slots[i]) run.convert(top + i, slots[i])
    return slots.length === 1 ? values[top] : values.slice(top, top + slots.length)
  })
  const { trace } = machine.options
  trace?.write(`${run.script.name}: ${action.name}(${args.map(show).join(', ')})`)
  const result = run.result(action, machine.handlerOf(action)(run, ...args))
  for (let i = 0; i < action.result.length; i++) {
    values[top] = action.result.length > 1 ? (result as unknown[])[i] : result
    types[top++] = action.result[i]
  }
  return top
}

function callTranslated(run: Execution, { routine, call }: Translated, top: number, depth: number): number {
  const first = top - routine.reach
  const size = resultSize(routine)
  const result = call(run, depth, ...run.values.slice(first, top))
  for (let i = 0; i < size; i++) run.values[first + i] = size > 1 ? (result as unknown[])[i] : result
  return first + size
}

function show(value: unknown): string {
  if (typeof value === 'string' || Array.isArray(value)) return JSON.stringify(value)
  return typeof value === 'number' ? String(value) : '…'
}

function traceStep({ script, machine }: Execution, index: number, depth: number): void {
  const { trace } = machine.options
  const instruction = script.instructions[index]
  const { op, a } = script.steps[index]
  const head = `${script.name}: ${'  '.repeat(Math.min(depth, 20))}`
  if (trace?.level === 'instructions') trace.write(`${head}${instruction.offset} ${formatInstruction(instruction)}`)
  else if (trace?.level === 'calls' && op === Op.JSR) {
    trace.write(`${head}call ${script.functionAt(script.offsetOf(a)) ?? `sub_${script.offsetOf(a)}`}`)
  }
}
