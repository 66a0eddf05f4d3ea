import type { Diagnostic } from './diagnostic.ts'

/** Gives the place in a user's own file at which a stack trace starts, if it knows one. */
export type Tracer = (stack: string) => string | undefined

const tracers = new Map<string, Tracer>()

/** Plugins run as compiled code, whose lines mean nothing to their author. A later tracer replaces one for that code. */
export function addTracer(codeName: string, tracer: Tracer): void {
  tracers.set(codeName, tracer)
}

/** Words an exception from a plugin's code. `what` starts the sentence. */
export function crashDiagnostic(what: string, error: unknown): Diagnostic {
  const stack = (error instanceof Error && error.stack) || ''
  const where = Array.from(tracers.values(), (trace) => trace(stack)).find(Boolean) ?? /^\s+at (.*)$/m.exec(stack)?.[1]
  return {
    severity: 'error',
    code: 'plugin/crashed',
    message: `${what} failed: ${error instanceof Error ? error.message : String(error)}`,
    hint: `This is a fault in the plugin, not in this file.${where ? ` It was thrown at ${where}.` : ''}`,
  }
}
