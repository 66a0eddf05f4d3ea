import { type Diagnostic, diagnose } from '@modbuild/contract'
import { CommanderError } from 'commander'

/** Words whatever a command threw. */
export function diagnoseCall(error: unknown): readonly Diagnostic[] {
  if (!(error instanceof CommanderError)) return diagnose(error)
  const [message, hint = 'modbuild --help lists the commands and flags.'] = error.message.split('\n')
  return [{ severity: 'error', code: 'usage/bad-call', message: message.replace(/^error: /, ''), hint }]
}
