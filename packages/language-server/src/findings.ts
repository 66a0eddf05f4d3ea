import { basename } from 'node:path'
import type { Place } from '@modbuild/contract'
import { unusedCode } from '@modbuild/nwscript/editor'
import { findConfig } from '@modbuild/workspace'
import { type Connection, type Diagnostic, DiagnosticSeverity, DiagnosticTag } from 'vscode-languageserver'
import type { Lines } from './lines.ts'
import type { Mod } from './mod.ts'
import type { OpenFile } from './open-file.ts'
import type { Home, Session } from './session.ts'
import type { Checked, Finding } from './threads/whole-mod.ts'

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
}

/** What the editor shows for one file. */
export interface Shown extends Home {
  readonly findings: readonly Finding[]
  /** The findings are in this text, if the file is open. */
  readonly lines?: Lines
}

/** Keeps the editor's diagnostics equal to the newest findings. */
export class Findings {
  /** Whether the editor can fade unused code. */
  fadesUnused = false
  readonly #session: Session
  readonly #connection: Connection
  /** The last check of each whole mod found these, by file. */
  readonly #checked = new Map<Mod, Map<string, readonly Finding[]>>()
  readonly #unshown = new Map<Mod, Set<string>>()
  /** The keys are absolute paths. */
  readonly #shown = new Map<string, Shown & { readonly uri: string; readonly sent: string }>()

  constructor(session: Session, connection: Connection) {
    this.#session = session
    this.#connection = connection
  }

  shownIn(path: string): Shown | undefined {
    return this.#shown.get(path)
  }

  take(mod: Mod, changes: Checked['findings']): void {
    const checked = this.#checked.get(mod) ?? new Map<string, readonly Finding[]>()
    const unshown = this.#unshown.get(mod) ?? new Set<string>()
    for (const [file, findings] of changes) {
      if (findings.length > 0) checked.set(file, findings)
      else checked.delete(file)
      unshown.add(file === '' ? configOf(mod) : file)
      // A note on the whole mod has no place to stand, and must not fill the list of problems.
      for (const note of file === '' ? findings : [])
        if (note.severity === 'info') this.#connection.console.info(textOf(note))
    }
    this.#checked.set(mod, checked)
    this.#unshown.set(mod, unshown)
  }

  /** Call it when the last check has seen the buffers as they are now. */
  showWholeMod(mod: Mod): void {
    const unshown = this.#unshown.get(mod)
    if (!unshown) return
    for (const [path, shown] of this.#shown)
      if (shown.mod === mod && this.#session.files.has(path)) unshown.add(shown.file)
    for (const file of unshown) this.#show({ mod, file }, this.#checkedIn({ mod, file }))
    unshown.clear()
  }

  /**
   * Shows what building one file has found, or else what the check of its mod has. Findings that need the whole mod stay
   * until its next check, on the lines that are unchanged.
   */
  showOpen({ path, lines }: OpenFile, home: Home, own: readonly Finding[] | undefined): void {
    const earlier = this.#shown.get(path)
    const linked = earlier?.mod === home.mod ? earlier.findings.filter(({ isLinked }) => isLinked) : []
    const kept = earlier?.lines ? linked.flatMap(mover(earlier.lines, lines)) : linked
    this.#show(home, own ? [...own, ...kept] : this.#checkedIn(home))
  }

  noteClose(path: string): void {
    const shown = this.#shown.get(path)
    if (!shown) return
    // What was found in the buffer may not hold for the saved file, which the next check reads.
    this.#unshown.get(shown.mod)?.add(shown.file)
    if (shown.mod.key.folder !== undefined) this.#show(shown, [])
  }

  drop(mod: Mod): void {
    this.#checked.delete(mod)
    this.#unshown.delete(mod)
    for (const shown of this.#shown.values()) if (shown.mod === mod) this.#show(shown, [])
  }

  diagnosticOf(mod: Mod, finding: Finding): Diagnostic {
    const session = this.#session
    const related = finding.related?.map(({ message, ...place }) => ({
      message,
      location: session.locationOfPlace(mod, { ...place, file: place.file ?? finding.file ?? configOf(mod) }),
    }))
    return {
      range: session.rangeOfPlace(mod, finding),
      severity: SEVERITIES[finding.severity],
      code: finding.code,
      source: 'modbuild',
      message: textOf(finding),
      ...(related?.length && { relatedInformation: related }),
    }
  }

  #checkedIn({ mod, file }: Home): readonly Finding[] {
    const checked = this.#checked.get(mod)
    const unplaced = checked?.get('')?.filter(({ severity }) => severity !== 'info') ?? []
    return [...(checked?.get(file) ?? []), ...(unplaced.length > 0 && file === configOf(mod) ? unplaced : [])]
  }

  #show({ mod, file }: Home, findings: readonly Finding[]): void {
    const uri = this.#session.uriOf({ mod, file })
    const path = this.#session.pathOf(uri)
    const open = this.#session.files.get(path)
    const earlier = this.#shown.get(path)
    // A file that has left a project, and is now a loose script, is not the project's to clear.
    if (open && earlier && earlier.mod !== mod && findings.length === 0 && !mod.has(path)) return
    const diagnostics = findings.map((finding) => this.diagnosticOf(mod, finding))
    if (open?.isScript && this.fadesUnused && mod.has(path)) diagnostics.push(...unusedIn(mod, file, open.lines))
    const version = open?.document.version
    const sent = JSON.stringify([version, diagnostics])
    if (open || diagnostics.length > 0) this.#shown.set(path, { mod, file, findings, lines: open?.lines, uri, sent })
    else this.#shown.delete(path)
    if (earlier && earlier.uri !== uri) void this.#connection.sendDiagnostics({ uri: earlier.uri, diagnostics: [] })
    if (earlier ? sent !== earlier.sent : open || diagnostics.length > 0)
      void this.#connection.sendDiagnostics({ uri, version, diagnostics })
  }
}

function configOf({ key: { root } }: Mod): string {
  return basename(findConfig(root) ?? 'modbuild.yaml')
}

function textOf({ message, hint }: Finding): string {
  return hint ? `${message}\n${hint}` : message
}

function unusedIn(mod: Mod, file: string, lines: Lines): Diagnostic[] {
  const script = mod.script(file)
  const common = { severity: DiagnosticSeverity.Hint, tags: [DiagnosticTag.Unnecessary], source: 'modbuild' }
  if (script?.unit.bytes.length !== lines.bytes.length) return []
  return unusedCode(script).map((unused) => ({ ...common, range: lines.rangeOf(unused), message: unused.message }))
}

/** Gives a function that moves a finding along with its line. It drops one whose line was edited. */
function mover(before: Lines, now: Lines): (finding: Finding) => Finding | [] {
  const lastLine = (lines: Lines): number => lines.positionOf(lines.bytes.length).line
  const textAt = (lines: Lines, line: number): string => lines.textOf(lines.spanOfLine(line - 1))
  return (finding: Finding): Finding | [] => {
    const { line } = finding
    if (line === undefined) return finding
    const shift = [0, lastLine(now) - lastLine(before)].find((by) => textAt(now, line + by) === textAt(before, line))
    if (!shift) return shift === 0 ? finding : []
    const moved = <Each extends Place>(place: Each): Each =>
      place.line === undefined || (place.file ?? finding.file) !== finding.file
        ? place
        : { ...place, line: place.line + shift, endLine: place.endLine && place.endLine + shift }
    return { ...moved(finding), fixes: finding.fixes?.map((fix) => ({ ...fix, edits: fix.edits.map(moved) })) }
  }
}
