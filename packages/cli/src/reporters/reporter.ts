import { fstatSync } from 'node:fs'
import { CodeCatalog } from '@modbuild/config'
import { type Diagnostic, hasErrors } from '@modbuild/contract'
import type { BuildReport, Progress } from '@modbuild/core'
import { defuse, defuseJson, isOutputGuarded, writeVerbatim } from './command-guard.ts'
import { formatGithub } from './github.ts'
import { formatDiagnostics, formatSummary, MAX_SHOWN, printable } from './pretty.ts'
import { sarifLog } from './sarif.ts'
import { StatusLine } from './status-line.ts'

export const REPORTER_NAMES = ['pretty', 'json', 'github', 'sarif'] as const

export type ReporterName = (typeof REPORTER_NAMES)[number]

/** How a command ended. Only builds have tasks. */
export interface Outcome extends Partial<BuildReport> {
  readonly ok: boolean
  readonly diagnostics: readonly Diagnostic[]
  /** What the paths in it count from. The working folder unless given. */
  readonly root?: string
  /** Absolute paths in the game's folders: outputs that are current there, hot-reloaded files, and what an undo changed. */
  readonly installed?: readonly string[]
  readonly reloaded?: readonly string[]
  readonly undone?: readonly string[]
  /** The life of the process unless given. */
  readonly seconds?: number
}

/** The one thing that prints. Results go to standard output; messages for a person go to standard error. */
export class Reporter {
  readonly #name: ReporterName
  readonly #cwd: string
  readonly #packageRoot: string
  readonly #status = new StatusLine()

  constructor(name: ReporterName, cwd: string, packageRoot: string) {
    this.#packageRoot = packageRoot
    this.#name = name
    this.#cwd = cwd
  }

  /** For a build's request. */
  get mostShown(): number | undefined {
    return this.#name === 'pretty' ? MAX_SHOWN : undefined
  }

  progress(progress: Progress): void {
    this.#status.show(progress)
  }

  finish(outcome: Outcome): void {
    const { ok, diagnostics, tasks = { ran: 0, cached: 0 }, outputs = [], root = this.#cwd } = outcome
    this.#status.clear()
    const { installed, reloaded, undone, remote } = outcome
    if (this.#name === 'json') {
      printJson({ ok, diagnostics: diagnostics.map(toJson), tasks, outputs, installed, reloaded, undone, remote })
      return
    }
    this.#showDiagnostics(diagnostics, root)
    this.say(formatSummary(outcome, root))
  }

  /** One round of `watch`. A terminal is cleared first, so that it shows only the problems that still stand. */
  rebuilt(outcome: Outcome): void {
    const isForPerson = this.#name === 'pretty'
    if (isForPerson && process.stdout.isTTY && process.env.TERM !== 'dumb') process.stdout.write('\x1b[2J\x1b[H')
    this.finish(outcome)
    if (isForPerson) this.say(`[${new Date().toTimeString().slice(0, 8)}] Watching for changes. Ctrl-C stops.`)
  }

  /** For a command that answers a question: `facts` for programs, `lines` for people. */
  answer(facts: object, lines: readonly string[], diagnostics: readonly Diagnostic[] = []): void {
    this.#status.clear()
    if (this.#name === 'json') {
      printJson({ ok: !hasErrors(diagnostics), diagnostics: diagnostics.map(toJson), ...facts })
      return
    }
    this.say(lines.map(printable).join('\n'))
    this.#showDiagnostics(diagnostics, this.#cwd)
  }

  /** Lines for a person. A report for programs must stay the only thing on standard output. */
  say(text: string): void {
    const stream = this.#name === 'json' || this.#name === 'sarif' ? process.stderr : process.stdout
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
    if (this.#name === 'github') writeVerbatim(process.stderr, formatGithub(diagnostics, this.#cwd))
    else process.stderr.write(formatDiagnostics(diagnostics, this.#cwd))
    writeVerbatim(process.stdout, bytes)
    return true
  }

  #showDiagnostics(diagnostics: readonly Diagnostic[], root: string): void {
    if (this.#name === 'sarif') printJson(sarifLog(diagnostics, root, new CodeCatalog(this.#packageRoot)))
    else if (diagnostics.length === 0) return
    else if (this.#name === 'github') writeVerbatim(process.stdout, formatGithub(diagnostics, root))
    else process.stderr.write(formatDiagnostics(diagnostics, root))
  }
}

function printJson(value: object): void {
  process.stdout.write(`${defuseJson(JSON.stringify(value))}\n`)
}

function toJson({ severity, code, message, file, line, column, hint }: Diagnostic): object {
  return { severity, code, message, file: file ?? null, line: line ?? null, column: column ?? null, hint }
}
