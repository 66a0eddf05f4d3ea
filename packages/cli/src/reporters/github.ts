import { type Diagnostic, defuse, printable } from '@modbuild/contract'
import { type Anchor, Repository } from './repository.ts'

const COMMANDS = { error: 'error', warning: 'warning', info: 'notice' } as const

function annotation({ severity, code, message, hint }: Diagnostic, anchor: Anchor): string {
  const { path, line, column, endLine = line, endColumn, label, isExact } = anchor
  // Unlike SARIF, GitHub counts the last column in.
  const end = endLine === line ? endColumn && { endLine, endColumn: endColumn - 1 } : { endLine }
  const properties = Object.entries({ file: isExact ? path : undefined, line, col: column, ...end, title: code })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`)
  // The log shows none of the properties, and only a step's first few annotations appear anywhere else.
  const lines = [message, hint, label && `in ${label}`].flatMap((text) => (text ? text.split(/\r?\n/) : []))
  const text = lines.map((one) => one.replaceAll('%', '%25')).join('%0A')
  return `::${defuse(printable(`${COMMANDS[severity]} ${properties.join(',')}::${text}`))}\n`
}

/** Workflow commands, which GitHub shows beside the lines. Users' text is escaped, so it cannot start another. */
export function formatGithub(diagnostics: readonly Diagnostic[], root: string): string {
  const repository = new Repository(root)
  return diagnostics.map((diagnostic) => annotation(diagnostic, repository.anchor(diagnostic))).join('')
}
