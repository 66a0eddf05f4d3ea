import { formatInstruction } from '../ncs/decode.ts'
import type { EngineInterface } from '../ncs/engine-interface.ts'
import { BRANCHES, JUMPS, Op } from '../ncs/opcodes.ts'
import type { Script } from '../ncs/script.ts'
import { type Analysis, resultSize } from './analyze.ts'

export interface SubroutineFacts {
  readonly name: string
  readonly offset: number
  /** This is `null` if no return was reached. */
  readonly argumentBytes: number | null
  readonly resultBytes: number
  readonly calls: readonly string[]
  readonly actions: readonly string[]
}

function subroutineName(script: Script, analysis: Analysis, start: number): string {
  const offset = script.offsetOf(start)
  const kind = analysis.subroutines.get(start)?.kind
  if (kind === 'deferred') return `deferred_${offset}`
  const named = script.debug?.functions.find((entry) => entry.start === offset)?.name
  if (named || start === 0) return named ?? '#loader'
  const { steps } = script
  if (steps[analysis.entryCall]?.a === start) return steps[0].op === Op.RSADD ? 'StartingConditional' : 'main'
  return steps.find(({ op }) => op === Op.JSR)?.a === start ? '#globals' : `sub_${offset}`
}

export function describeSubroutines(script: Script, api: EngineInterface, analysis: Analysis): SubroutineFacts[] {
  return Array.from(analysis.subroutines.values(), (routine) => ({
    name: subroutineName(script, analysis, routine.start),
    offset: script.offsetOf(routine.start),
    argumentBytes: routine.arguments === undefined ? null : routine.arguments * 4,
    resultBytes: resultSize(routine) * 4,
    calls: Array.from(routine.callees, ({ start }) => subroutineName(script, analysis, start)),
    actions: Array.from(routine.actions, (ordinal) => api.actions.get(ordinal)?.name ?? `#${ordinal}`),
  }))
}

/** `sourceOf` gives the text of a line that the debug information names, where its file is at hand. */
export function listScript(
  script: Script,
  api: EngineInterface,
  analysis: Analysis,
  sourceOf: (file: string, line: number) => string | undefined = (): undefined => undefined,
): string[] {
  const { steps, instructions, debug } = script
  const facts = new Map(describeSubroutines(script, api, analysis).map((entry) => [entry.offset, entry]))
  const heads = new Map([...(debug?.functions ?? []).map(({ start, name }) => [start, name] as const)])
  const labels = new Map<number, string>()
  for (const { op, a } of steps) {
    const offset = script.offsetOf(a)
    if (a < 0) continue
    if (BRANCHES.has(op)) labels.set(offset, `loc_${offset}`)
    if (op === Op.JSR && !heads.has(offset)) heads.set(offset, subroutineName(script, analysis, a))
  }
  for (const { offset, name } of facts.values()) heads.set(offset, name)
  const sourceLines = new Map(debug?.lines.map((entry) => [entry.start, entry]))

  const lines: string[] = []
  for (const [index, instruction] of instructions.entries()) {
    const { offset, op } = instruction
    const { a, b, fault } = steps[index]
    const [head, routine, source] = [heads.get(offset), facts.get(offset), sourceLines.get(offset)]
    if (head) lines.push(...(index > 0 ? [''] : []), `${head}:${routine ? `  ; ${summary(routine)}` : ''}`)
    if (labels.has(offset)) lines.push(`${labels.get(offset)}:`)
    if (source) {
      const text = sourceOf(source.file, source.line)?.trim() ?? ''
      lines.push(`        ; ${source.file}.nss:${source.line}  ${text}`.trimEnd())
    }
    const names = op === Op.JSR ? heads : labels
    let text = formatInstruction(instruction)
    if (op === Op.ACTION) text = `ACTION ${api.actions.get(a)?.name ?? ''}(${a}) ${b}`
    else if (!fault && JUMPS.has(op)) text = text.replace(/@(\d+)/, (_, to) => `${names.get(Number(to))}`)
    lines.push(`${String(offset).padStart(6)}  ${text}`)
  }
  return lines
}

function summary({ argumentBytes, resultBytes, calls }: SubroutineFacts): string {
  const sizes =
    argumentBytes === null ? 'no return reached' : `arguments ${argumentBytes} bytes, result ${resultBytes} bytes`
  return calls.length > 0 ? `${sizes}; calls ${calls.join(', ')}` : sizes
}
