import { memoize } from '@modbuild/contract'
import type { Analysis, Subroutine } from '../analysis/analyze.ts'
import { Op } from '../ncs/opcodes.ts'
import type { Script } from '../ncs/script.ts'
import type { Execution } from './execution.ts'
import type { VirtualMachine } from './machine.ts'
import { RoutineWriter } from './write-routine.ts'

export interface Translated {
  readonly routine: Subroutine
  /** Takes the slots that the subroutine reaches, and gives its result: an array if that is several slots. */
  call(run: Execution, depth: number, ...slots: unknown[]): unknown
}

export interface Translation {
  /** The key is a subroutine's start. One that is left out stays with the interpreter. */
  readonly routines: ReadonlyMap<number, Translated>
  /** The routines use this many slots below the base pointer. */
  readonly globals: number
  readonly largestFrame: number
}

const NOTHING: Translation = { routines: new Map(), globals: 0, largestFrame: 0 }

/**
 * Makes a JavaScript function of each subroutine of a verified script. The source holds only our own words and
 * numbers: strings, names and handlers are passed in as data.
 */
export function translate(machine: VirtualMachine, script: Script): Translation {
  const analysis = machine.analysisOf(script)
  if (analysis.faults.length + analysis.unknownActions.length + analysis.entryParameters > 0) return NOTHING
  const data: unknown[] = []
  const nameOf = memoize((value: unknown): string => `k${data.push(value) - 1}`)
  const sources = new Map<Subroutine, string>()
  let largestFrame = 0
  for (const routine of analysis.subroutines.values()) {
    const writer = new RoutineWriter(machine, script, routine, nameOf)
    const source = routine.kind === 'function' && staysInItsFrame(script, analysis, routine) && writer.write()
    if (source) sources.set(routine, source)
    largestFrame = Math.max(largestFrame, writer.frameSize)
  }
  // Translated code never calls the interpreter, so what calls an untranslated subroutine is left out too.
  for (let size = -1; size !== sources.size; ) {
    size = sources.size
    for (const routine of sources.keys()) {
      if ([...routine.callees].some((callee) => callee.kind === 'function' && !sources.has(callee)))
        sources.delete(routine)
    }
  }
  const routines = [...sources.keys()]
  const source = [
    '"use strict";const {imul,fround}=Math;',
    ...data.map((_, index) => `const k${index}=data[${index}];`),
    ...sources.values(),
    `return [${routines.map(({ start }) => `f${start}`)}]`,
  ].join('\n')
  let calls: Translated['call'][]
  try {
    calls = new Function('data', source)(data)
  } catch (error) {
    // Node was told to make no code from strings, or the code nests too deeply for its parser.
    if (error instanceof EvalError || error instanceof RangeError) return NOTHING
    throw error
  }
  const translated = routines.map((routine, index) => [routine.start, { routine, call: calls[index] }] as const)
  return { routines: new Map(translated), globals: analysis.globals, largestFrame }
}

/** Says whether each call finds all that its callee reaches among this subroutine's own slots. */
function staysInItsFrame({ steps }: Script, { subroutines, stacks }: Analysis, routine: Subroutine): boolean {
  return routine.body.every((index) => {
    const { op, a } = steps[index]
    const height = (stacks[index]?.depth ?? 0) - routine.entry.depth + routine.reach
    return op !== Op.JSR || (subroutines.get(a) as Subroutine).reach <= height
  })
}
