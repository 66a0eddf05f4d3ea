import type { CodePlace } from '../ncs/script.ts'

/** Says why a script stopped. It ends the whole chain of scripts that led to it. */
export class ScriptError extends Error {
  override readonly name = 'ScriptError'
  /** Test this, not `instanceof`: two copies of modbuild in one process do not share classes. */
  readonly isScriptError = true
  /** The code is stable, and has the form `vm/what-happened`. */
  readonly code: string
  /** These calls led to the error, across scripts. The innermost comes first. */
  readonly frames: CodePlace[] = []

  constructor(code: string, message: string, cause?: unknown) {
    super(message, cause === undefined ? undefined : { cause })
    this.code = code
  }
}

export function isScriptError(error: unknown): error is ScriptError {
  return typeof error === 'object' && error !== null && (error as ScriptError).isScriptError === true
}

export function corrupt(message: string): ScriptError {
  return new ScriptError('vm/bad-code', `The bytecode is corrupt. ${message}`)
}

const MAX_SHOWN = 12

/** Gives one line for each call, with repeats counted and the middle of a long chain left out. */
export function formatFrames(frames: readonly CodePlace[], pathOf = (file: string): string => `${file}.nss`): string[] {
  const runs: { text: string; count: number }[] = []
  for (const { script, offset, file, line, function: name } of frames) {
    const where = file === undefined ? `${script}.ncs, byte ${offset}` : `${pathOf(file)}:${line}`
    const text = name ? `at ${name} (${where})` : `at ${where}`
    const last = runs.at(-1)
    if (last?.text === text) last.count++
    else runs.push({ text, count: 1 })
  }
  const lines = runs.map(({ text, count }) => (count > 1 ? `${text}, ${count} times` : text))
  if (lines.length > MAX_SHOWN)
    lines.splice(MAX_SHOWN - 3, lines.length - MAX_SHOWN, `… ${lines.length - MAX_SHOWN} more`)
  return lines
}
