import type { Diagnostic } from '@modbuild/contract'
import type { CompileResult } from '../compiler.ts'
import { type Expansion, firstDeclaration } from '../includes.ts'
import { diagnosticAt, type InUnit, type OffsetDiagnostic, repeats } from '../offset-diagnostic.ts'
import { FOUND_WHILE_READING } from '../semantics/checker.ts'
import type { Unit } from '../unit.ts'
import type { TaskCompiler } from './task-compiler.ts'

const NO_GAME_HINT =
  'No game data was found, so only a small built-in part of nwscript.nss is known. ' +
  'Point at the game with --game-data; "modbuild doctor" shows where it looked.'

const NO_INCLUDES_HINT =
  "There is a nwscript.nss, but the game's includes are missing. Point at the game with --game-data."

/** The codes that an unknown name can have, if it is a function or a constant of the game. */
const NEEDS_GAME: ReadonlySet<string> = new Set(['unknown-function', 'unknown-variable', 'bad-const', 'bad-default'])

/** Declarations that come before an include in a script can mend these faults. */
const DEPENDS_ON_INCLUDER = /^(unknown-(function|type|field)|bad-(const|default|vector)|include-cycle)$/

/** A file of the game or of a hak has a path such as `game:x0_i0_assoc.nss`. */
const IN_LIBRARY = /..:[^/\\]+$/

type Circumstances = Pick<TaskCompiler, 'hasGameApi' | 'settings'> & Partial<Pick<TaskCompiler, 'lacksGameInclude'>>

/** Works out lines and columns. This is the one place where the compiler's record becomes a `Diagnostic`. */
export function toReported(family: string, unit: Unit, found: OffsetDiagnostic, script?: Expansion): Diagnostic {
  const { severity, code, message, hint, suggestion, redeclared, insertion: text, end } = found
  const first = script && redeclared && firstDeclaration(script, redeclared.name, redeclared.as)
  const isOther = first && (first.unit !== unit || first.id.start !== found.start)
  const { related } = isOther ? repeats(first.id, first.unit) : found
  const other = related?.unit ?? unit
  const { line, column } = unit.position({ start: end, end })
  const edits = text && !script?.isPreprocessed && [{ line, column, endLine: line, endColumn: column, text }]
  return {
    severity,
    code: `${family}/${code}`,
    message,
    hint,
    file: unit.path,
    ...unit.position(found),
    ...(suggestion && { suggestion }),
    ...(related && { related: [{ file: other.path, ...other.position(related.span), message: related.message }] }),
    ...(edits && { fixes: [{ title: `Insert "${text}"`, edits }] }),
  }
}

/** Says whether a file without an entry point has faults that it may not have where it is included. */
export function mayNeedIncluder(root: Unit, result: CompileResult, circumstances: Circumstances): boolean {
  const isSuch = (finding: InUnit): boolean =>
    DEPENDS_ON_INCLUDER.test(finding.problem.code) && severityOf(finding, root, result, circumstances) !== undefined
  return !result.entry && result.findings.some(isSuch)
}

/**
 * Gives one file's diagnostics. A script reports all errors, in its includes too, and its own warnings. A file without
 * an entry point is only checked: its faults are errors for the scripts that use it, and warnings otherwise. If it
 * `isUsed`, it is left to those scripts to find them.
 */
export function diagnosticsOf(
  root: Unit,
  result: CompileResult,
  circumstances: Circumstances,
  isUsed = false,
): Diagnostic[] {
  return result.findings.flatMap((finding: InUnit): Diagnostic | [] => {
    const severity = severityOf(finding, root, result, circumstances, isUsed)
    if (!severity) return []
    const problem = result.withHint(finding)
    const reported = withIncluder(toReported('nss', finding.unit, { ...problem, severity }, result.script), root)
    const name = nameFromGame(problem)
    if (name === undefined) return reported
    if (circumstances.hasGameApi) {
      const isLacking = problem.missingInclude !== undefined && circumstances.lacksGameInclude?.(name)
      return isLacking ? { ...reported, hint: NO_INCLUDES_HINT, fromGame: name } : reported
    }
    const hint = [problem.hint, NO_GAME_HINT].filter(Boolean).join(' ')
    const isMistyped =
      problem.code === 'unknown-function' && problem.suggestion && isTypingMistake(...problem.suggestion)
    return { ...reported, hint, ...(!isMistyped && { fromGame: name }) }
  })
}

/** Gives nothing for a finding that this file does not report. */
function severityOf(
  finding: InUnit,
  root: Unit,
  { entry }: CompileResult,
  { settings }: Circumstances,
  isUsed = false,
): OffsetDiagnostic['severity'] | undefined {
  const { severity, code } = finding.problem
  if (severity === 'warning' || entry || isUnreadable(finding, root)) return severity
  if (isUsed) return undefined
  if (settings.refusesBrokenIncludes && FOUND_WHILE_READING.has(code)) return 'error'
  // The script that includes it may declare these.
  if (code === 'unknown-variable' || code === 'unknown-struct') return undefined
  // The preprocessor makes a new unit of the same file.
  return finding.unit.path === root.path || code === 'include-cycle' ? 'warning' : undefined
}

/** The include, function or constant that a problem is about, if the game may have it. */
function nameFromGame({ code, unknown, missingInclude, hint, suggestion }: OffsetDiagnostic): string | undefined {
  // A hint other than a guess gives the real cause, such as that the function is defined further on.
  if (hint !== undefined && (missingInclude !== undefined || (code === 'unknown-function' && !suggestion)))
    return undefined
  return NEEDS_GAME.has(code) ? unknown?.name : missingInclude
}

/**
 * Whether a name differs from a known one by one letter, or by two that are swapped. The game's own names are that
 * close to others only as `GetName` is to `SetName`, `d3` to `d2`, or a plural to its singular.
 */
function isTypingMistake(wrong: string, right: string): boolean {
  let [start, end] = [0, 0]
  const shorter = Math.min(wrong.length, right.length)
  while (start < shorter && wrong[start] === right[start]) start++
  while (start + end < shorter && wrong.at(-1 - end) === right.at(-1 - end)) end++
  const [typed, meant] = [wrong, right].map((name) => name.slice(start, name.length - end))
  const isSmall = (typed.length <= 1 && meant.length <= 1) || (typed.length === 2 && meant === typed[1] + typed[0])
  return isSmall && shorter >= 6 && start > 0 && !/\d/.test(typed + meant) && !(end === 0 && typed + meant === 's')
}

/** A library's include is seldom at fault by itself, and nothing else would tell which script has brought it in. */
function withIncluder(diagnostic: Diagnostic, root: Unit): Diagnostic {
  if (diagnostic.file === root.path || !IN_LIBRARY.test(diagnostic.file ?? '')) return diagnostic
  const includer = { file: root.path, message: 'This script includes that file.' }
  return { ...diagnostic, related: [...(diagnostic.related ?? []), includer] }
}

/** A file that seems to have no entry point may have lost it to a syntax error, and must not pass for an include. */
function isUnreadable({ unit, problem }: InUnit, root: Unit): boolean {
  const isSame = ({ start, code }: OffsetDiagnostic): boolean => start === problem.start && code === problem.code
  if (unit.path !== root.path || !(problem.code === 'directive' || unit.tree.problems.some(isSame))) return false
  return /^[ \t]*\w*[ \t]*\b(main|StartingConditional)\s*\(/m.test(root.bytes.toString('latin1'))
}

export const WRONG_API: Diagnostic = {
  severity: 'warning',
  code: 'nss/wrong-api',
  message: "This was compiled against the built-in actions of NWN:EE, and this game's differ.",
  hint: "Point at the game's own nwscript.nss with --game-data.",
}

/** The clock is never read, as a build must always give the same bytes. Only scripts that ask depend on the date. */
export function timeFor(
  script: Expansion,
  sourceDate: () => number | undefined,
  report: (diagnostic: Diagnostic) => void,
): Date | undefined {
  const unit = [...script.names.keys()].find(({ tree }) => tree.timeUse)
  if (!unit?.tree.timeUse) return undefined
  const seconds = sourceDate()
  if (seconds !== undefined) return new Date(seconds * 1000)
  const message = '__DATE__ and __TIME__ give the start of 1970, so that the build can be reproduced.'
  const hint = 'Set SOURCE_DATE_EPOCH to a time in seconds, such as that of the last commit: git log -1 --format=%ct'
  report(toReported('nss', unit, diagnosticAt('warning', 'no-date', unit.tree.timeUse, message, hint)))
  return undefined
}
