import { isAbsolute, relative, resolve } from 'node:path'
import { count, type Diagnostic, groupBy, hasErrors, isLibraryFile, printable, type Severity } from '@modbuild/contract'
import colors from 'picocolors'
import type { Outcome } from './reporter.ts'

/** This many are shown of each severity. More would only push the first, which is often the cause of the rest, off the screen. */
export const MAX_SHOWN = 100
const MAX_LISTED = 10

type Paint = ReturnType<typeof colors.createColors>

function paintFor(stream: NodeJS.WriteStream): Paint {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env
  return colors.createColors(!NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : !!stream.isTTY && TERM !== 'dumb'))
}

/** An underline goes no further than the end of its line. */
export function underlinedLength({ length = 1, frame }: Pick<Diagnostic, 'length' | 'frame'>): number {
  return Math.max(1, frame ? Math.min(length, frame.text.length - frame.caret) : length)
}

/** Gives a path from where the command was typed, which terminals and editors can open. A library's files have none. */
export function shownPath(file: string, root: string, from: string = process.cwd()): string {
  if (isLibraryFile(file)) return file
  if (root === from && !file.startsWith('..') && !isAbsolute(file)) return file
  const absolute = resolve(root, file)
  const path = relative(from, absolute)
  return (path.startsWith('..') && path.length > absolute.length ? absolute : path || '.').replaceAll('\\', '/')
}

function formatDiagnostic(diagnostic: Diagnostic, root: string, repeats: readonly Diagnostic[], paint: Paint): string {
  const { severity, code, message, file, line, column, frame, hint } = diagnostic
  const tint = { error: paint.red, warning: paint.yellow, info: paint.cyan }[severity]
  const place = file === undefined ? '' : `${[shownPath(file, root), line, column].filter(Boolean).join(':')}: `
  const lines = [`${paint.bold(printable(place))}${tint(severity)}: ${printable(message)} ${paint.dim(`[${code}]`)}`]
  if (frame && line !== undefined) {
    const gutter = String(line).padStart(5)
    const lead = frame.text.slice(0, frame.caret).replace(/[^\t]/g, ' ')
    const marks = '^'.repeat(underlinedLength(diagnostic))
    lines.push(`${paint.dim(`${gutter} |`)} ${printable(frame.text)}`)
    lines.push(`${paint.dim(`${' '.repeat(gutter.length)} |`)} ${lead}${tint(marks)}`)
  }
  for (const other of diagnostic.related ?? []) {
    const where = [shownPath(other.file ?? file ?? '', root), other.line, other.column].filter(Boolean).join(':')
    lines.push(`  ${paint.cyan('see')}: ${printable(`${where}: ${other.message}`)}`)
  }
  const others = listRepeats(repeats, (path: string): string => shownPath(path, root))
  if (others) lines.push(`  ${paint.cyan('also')}: ${printable(others)}`)
  // A script that fails as it runs has its calls here, one to a line.
  if (hint?.startsWith('at ')) lines.push(...hint.split('\n').map((call) => `  ${printable(call)}`))
  else if (hint) lines.push(`  ${paint.cyan('hint')}: ${printable(hint)}`)
  return `${lines.join('\n')}\n\n`
}

/** Errors come last, next to the prompt. */
export function formatDiagnostics(diagnostics: readonly Diagnostic[], root: string): string {
  const paint = paintFor(process.stderr)
  const section = (severity: Severity): string => {
    const all = groupRepeats(diagnostics.filter((diagnostic) => diagnostic.severity === severity))
    const shown = all.slice(0, MAX_SHOWN).map(([first, ...repeats]) => formatDiagnostic(first, root, repeats, paint))
    const rest = count(all.slice(MAX_SHOWN).flat().length, `more ${severity === 'info' ? 'note' : severity}`)
    return shown.join('') + (all.length > MAX_SHOWN ? `… and ${rest}. --reporter json lists them all.\n\n` : '')
  }
  return section('info') + section('warning') + section('error')
}

function listed(verb: string, paths: readonly string[], root: string): string[] {
  if (paths.length > MAX_LISTED) return [`${verb} ${count(paths.length, 'file')}`]
  return paths.map((path) => `${verb} ${printable(shownPath(path, root))}`)
}

export function formatSummary(outcome: Outcome, root: string): string {
  const ok = !hasErrors(outcome.diagnostics)
  const { diagnostics, tasks, outputs = [], written = outputs, seconds = process.uptime() } = outcome
  const paint = paintFor(process.stdout)
  const lines = outputs.map(
    (path) => `${written.includes(path) ? 'Wrote' : 'Up to date:'} ${printable(shownPath(path, root))}`,
  )
  const { installed = [], reloaded = [], undone } = outcome
  lines.push(
    ...listed(
      'Wrote',
      written.filter((path) => !outputs.includes(path)),
      root,
    ),
    ...listed('Installed', installed, root),
    ...listed('Reloaded', reloaded, root),
    ...listed('Undid', undone ?? [], root),
  )
  if (ok && undone?.length === 0) lines.push('Nothing was installed.')
  if (!tasks) return lines.join('\n')
  const tally = (['error', 'warning'] as const).flatMap((severity) => {
    const amount = diagnostics.filter((diagnostic) => diagnostic.severity === severity).length
    return amount > 0 ? count(amount, severity) : []
  })
  const verdict = ok ? paint.green('Done') : paint.red('Failed')
  const shared = outcome.remote?.hits ? ` (${outcome.remote.hits} from the remote cache)` : ''
  const work = `${count(tasks.ran, 'task')} ran, ${tasks.cached} cached${shared}`
  return [...lines, `${verdict} in ${seconds.toFixed(2)} s: ${[work, ...tally].join(', ')}.`].join('\n')
}

const MOST_LISTED = 3

/** One missing script can be named by hundreds of files, and is one thing to mend. Groups keep their first's order. */
function groupRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[][] {
  const keyOf = (diagnostic: Diagnostic): unknown => {
    const { severity, code, message, file } = diagnostic
    // Two syntax errors in the same words are still two mistakes, and each needs its own line shown.
    const isOneFault = file !== undefined && (severity !== 'error' || code.startsWith('link/'))
    return isOneFault ? `${code}\0${message}` : diagnostic
  }
  return [...groupBy(diagnostics, keyOf).values()]
}

function listRepeats(repeats: readonly Diagnostic[], show: (path: string) => string): string {
  const places = repeats
    .slice(0, MOST_LISTED)
    .map(({ file = '', line }) => [show(file), line].filter(Boolean).join(':'))
  return places.join(', ') + (repeats.length > MOST_LISTED ? `, and ${repeats.length - MOST_LISTED} more places` : '')
}
