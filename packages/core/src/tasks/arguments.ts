// The types of a user's plugin are stripped and never checked. So what a task hands over is checked at once, while the
// stack still leads to the line at fault.
import type { Diagnostic, Reference } from '@modbuild/contract'

const SEVERITIES: readonly unknown[] = ['error', 'warning', 'info']

export function checkPath(path: string): void {
  if (typeof path !== 'string') throw new TypeError(`a path must be text, but is ${path}`)
}

export function checkResource(name: string, bytes: Uint8Array): void {
  if (typeof name === 'string' && bytes instanceof Uint8Array) return
  throw new TypeError('emit() takes a name and bytes. Buffer.from(text) turns text into bytes')
}

export function checkDiagnostic(diagnostic: Diagnostic): void {
  const { severity, code, message } = diagnostic ?? {}
  if (SEVERITIES.includes(severity) && typeof code === 'string' && typeof message === 'string') return
  throw new TypeError('report() takes { severity, code, message }, with a severity of "error", "warning" or "info"')
}

export function checkFact(method: 'define' | 'refer', fact: Reference): void {
  const { kind, name, severity } = fact ?? {}
  if (typeof kind !== 'string' || typeof name !== 'string') {
    throw new TypeError(`${method}() takes { kind, name }, both of them text`)
  }
  if (severity === undefined || severity === 'off' || SEVERITIES.includes(severity)) return
  throw new TypeError(`${method}() takes a severity of "error", "warning", "info" or "off"`)
}
