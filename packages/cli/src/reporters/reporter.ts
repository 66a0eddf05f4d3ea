import { fstatSync } from 'node:fs'
import { completed, type Diagnostic, defuse, hasErrors, type Plugin, printable } from '@modbuild/contract'
import { CodeCatalog, type Progress, type Report } from '@modbuild/workspace'
import type { ExitCode } from '../invocation.ts'
import { defuseJson, isOutputGuarded, writeVerbatim } from './command-guard.ts'
import { formatGithub } from './github.ts'
import { codeQualityReport } from './gitlab.ts'
import { formatDiagnostics, formatSummary, MAX_SHOWN } from './pretty.ts'
import { sarifLog } from './sarif.ts'
import { StatusLine } from './status-line.ts'

export const REPORTER_NAMES = ['pretty', 'json', 'github', 'gitlab', 'sarif'] as const

export type ReporterName = (typeof REPORTER_NAMES)[number]

export const NO_TASKS = { ran: 0, cached: 0 } as const

/** How a command ended. Only builds have tasks. All outputs count as written, unless it says which were. */
export interface Outcome extends Partial<Report> {
  readonly diagnostics: readonly Diagnostic[]
  /** Absolute paths in the game's folders: outputs that are current there, hot-reloaded files, and what an undo changed. */
  readonly installed?: readonly string[]
  readonly reloaded?: readonly string[]
  readonly undone?: readonly string[]
  /** How long it took. It is the life of the process unless given. */
  readonly seconds?: number
}

/** The one thing that prints. Results go to standard output; messages for a person go to standard error. */
export class Reporter {
  readonly name: ReporterName
  readonly #cwd: string
  readonly #packageRoot: string
  readonly #status = new StatusLine()
  #plugins: readonly Plugin[] = []

  constructor(name: ReporterName, cwd: string, packageRoot: string) {
    this.#packageRoot = packageRoot
    this.name = name
    this.#cwd = cwd
  }

  /** How many findings of each severity it shows, if not all. */
  get mostShown(): number | undefined {
    return this.name === 'pretty' ? MAX_SHOWN : undefined
  }

  /** Whether standard output is one document of findings, so that a command must give them all at once. */
  get isOneDocument(): boolean {
    return this.name === 'sarif' || this.name === 'gitlab'
  }

  readonly onProgress = (progress: Progress): void => this.#status.show(progress)

  /** The user's plugins say what their codes mean. */
  readonly onPlugins = (plugins: readonly Plugin[]): void => {
    this.#plugins = plugins
  }

  finish(outcome: Outcome): ExitCode {
    const {
      diagnostics,
      tasks = NO_TASKS,
      outputs = [],
      root = this.#cwd,
      installed,
      reloaded,
      undone,
      remote,
    } = outcome
    if (this.name === 'json')
      return this.answer({ tasks, outputs, installed, reloaded, undone, remote }, [], diagnostics)
    this.#status.clear()
    this.#showDiagnostics(diagnostics, root)
    this.say(formatSummary(outcome, root))
    return hasErrors(diagnostics) ? 1 : 0
  }

  /** Prints one round of `watch`. A terminal is cleared first, so that it shows only the problems that still stand. */
  round(print: () => unknown): void {
    const isForPerson = this.name === 'pretty'
    if (isForPerson && process.stdout.isTTY && process.env.TERM !== 'dumb') process.stdout.write('\x1b[2J\x1b[H')
    print()
    if (isForPerson) this.say(`[${new Date().toTimeString().slice(0, 8)}] Watching for changes. Ctrl-C stops.`)
  }

  /** Prints the answer to a question. `facts` are for programs, and `lines` are for people. */
  answer(facts: object, lines: readonly string[], diagnostics: readonly Diagnostic[] = []): ExitCode {
    this.#status.clear()
    const ok = !hasErrors(diagnostics)
    if (this.name === 'json') printJson({ ok, diagnostics: diagnostics.map(toJson), ...facts })
    else {
      this.say(lines.map(printable).join('\n'))
      this.#showDiagnostics(diagnostics, this.#cwd)
    }
    return ok ? 0 : 1
  }

  /** Lines for a person. A report for programs must stay the only thing on standard output. */
  say(text: string): void {
    const stream = this.name === 'json' || this.isOneDocument ? process.stderr : process.stdout
    if (text) stream.write(`${text}\n`)
  }

  /**
   * A converted file, which has standard output to itself. Its bytes must not change, so it is held back, and the
   * answer is false, if it could reach a workflow's log and be obeyed there.
   */
  data(bytes: Buffer, diagnostics: readonly Diagnostic[]): boolean {
    if (isOutputGuarded() && !fstatSync(process.stdout.fd).isFile()) {
      const text = bytes.toString()
      if (defuse(text) !== text) return false
    }
    if (this.name === 'github') writeVerbatim(process.stderr, formatGithub(diagnostics, this.#cwd))
    else process.stderr.write(formatDiagnostics(diagnostics, this.#cwd))
    writeVerbatim(process.stdout, bytes)
    return true
  }

  #showDiagnostics(diagnostics: readonly Diagnostic[], root: string): void {
    if (this.name === 'sarif')
      printJson(sarifLog(diagnostics.map(completed), root, new CodeCatalog(this.#packageRoot, this.#plugins)))
    else if (this.name === 'gitlab') {
      // The report goes to a file, and the job's log must still say why the job failed.
      process.stderr.write(formatDiagnostics(diagnostics, root))
      printJson(codeQualityReport(diagnostics, root))
    } else if (diagnostics.length === 0) return
    else if (this.name === 'github') writeVerbatim(process.stdout, formatGithub(diagnostics, root))
    else process.stderr.write(formatDiagnostics(diagnostics, root))
  }
}

function printJson(value: object): void {
  process.stdout.write(`${defuseJson(JSON.stringify(value))}\n`)
}

function toJson(diagnostic: Diagnostic): object {
  const { severity, code, message, file = null, line = null, column = null, hint, ...more } = completed(diagnostic)
  const { endLine, endColumn, related, fixes } = more
  return { severity, code, message, file, line, column, endLine, endColumn, hint, related, fixes }
}
