import { ConfigError, type Diagnostic, type DiagnosticList, type Place, tidyDiagnostics } from '@modbuild/contract'

/** Where a diagnostic points. It is a function because nearly all places are never asked for. */
export type LazyPlace = () => Place & Pick<Diagnostic, 'frame'>

/** Reports a fault after which nothing more can be read. */
export function fatal(where: LazyPlace, code: string, message: string, hint?: string): ConfigError {
  return new ConfigError([{ severity: 'error', code, message, hint, ...where() }])
}

/** Throws if there was an error, and else gives the warnings so far. */
export function settle({ all, hasErrors }: DiagnosticList): Diagnostic[] {
  if (hasErrors) throw new ConfigError(all)
  return tidyDiagnostics(all)
}
