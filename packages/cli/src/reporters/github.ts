import { type Diagnostic, defuse, groupBy, printable, type Severity } from '@modbuild/contract'
import { leftOutNote, textOf, worstFirst } from './limits.ts'
import { type Anchor, Repository } from './repository.ts'

const COMMANDS = { error: 'error', warning: 'warning', info: 'notice' } as const
/** GitHub shows this many of each severity for one step. */
const MAX_ANNOTATIONS = 10

function annotation(diagnostic: Diagnostic, anchor: Anchor): string {
  const { severity, code } = diagnostic
  const { path, line, column, endLine = line, endColumn, label, isExact } = anchor
  // Unlike SARIF, GitHub counts the last column in.
  const end = endLine === line ? endColumn && { endLine, endColumn: endColumn - 1 } : { endLine }
  const properties = Object.entries({ file: isExact ? path : undefined, line, col: column, ...end, title: code })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`)
  // The log shows none of the properties, so the text names the place too.
  const lines = [textOf(diagnostic), label && `in ${label}`].flatMap((text) => (text ? text.split(/\r?\n/) : []))
  const text = lines.map((one) => one.replaceAll('%', '%25')).join('%0A')
  return `::${defuse(printable(`${COMMANDS[severity]} ${properties.join(',')}::${text}`))}\n`
}

function logLine({ severity, code, message }: Diagnostic, { label }: Anchor): string {
  return `${defuse(printable(`${label ? `${label}: ` : ''}${severity}: ${message} [${code}]`))}\n`
}

/**
 * Workflow commands, which GitHub shows beside the lines. Users' text is escaped, so it cannot start another. Findings
 * past GitHub's limit become plain lines of the log.
 */
export function formatGithub(diagnostics: readonly Diagnostic[], root: string): string {
  const repository = new Repository(root)
  const groups = [...groupBy(worstFirst(diagnostics), ({ severity }) => severity)]
  const isOver = groups.some(([, group]) => group.length > MAX_ANNOTATIONS)
  // The note that says what is left out is an annotation too.
  const room = (severity: Severity): number => MAX_ANNOTATIONS - (isOver && severity === 'info' ? 1 : 0)
  const shown = groups.flatMap(([severity, group]) => group.slice(0, room(severity)))
  const rest = groups.flatMap(([severity, group]) => group.slice(room(severity)))
  if (isOver) shown.push(leftOutNote(rest, "The step's log lists them."))
  return [
    ...shown.map((diagnostic) => annotation(diagnostic, repository.anchor(diagnostic))),
    ...rest.map((diagnostic) => logLine(diagnostic, repository.anchor(diagnostic))),
  ].join('')
}
