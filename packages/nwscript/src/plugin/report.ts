import type { Diagnostic } from '@modbuild/contract'
import type { CompileResult } from '../compiler.ts'
import type { Finding } from '../includes.ts'
import { isFoundWhileReading } from '../semantics/checker.ts'
import type { Unit } from '../unit.ts'
import type { Workspace } from './workspace.ts'

const NO_GAME_HINT =
  'No game data was found, so only a small built-in part of nwscript.nss is known. ' +
  'Point at the game with --game-data; "modbuild doctor" shows where it looked.'

const NEEDS_GAME: ReadonlySet<string> = new Set(['unknown-function', 'unknown-variable', 'include-not-found'])

/** What comes before an include in a script can put these right. */
const DEPENDS_ON_INCLUDER = /^nss\/(unknown-(function|type|field)|bad-(const|default|vector)|include-cycle)$/

type Circumstances = Pick<Workspace, 'hasGameApi' | 'settings'>

/** Whether a file without an entry point would be blamed for faults that it may not have where it is used. */
export function mayNeedIncluder(root: Unit, result: CompileResult, workspace: Circumstances): boolean {
  return !result.entry && diagnosticsOf(root, result, workspace).some(({ code }) => DEPENDS_ON_INCLUDER.test(code))
}

/**
 * What to say about one file. A script reports all errors, in its includes too, and its own warnings. A file without
 * an entry point is only checked: its faults are errors for the scripts that use it, and warnings otherwise. If it
 * `isUsed`, it is left to those scripts to find them.
 */
export function diagnosticsOf(
  root: Unit,
  result: CompileResult,
  workspace: Circumstances,
  isUsed = false,
): Diagnostic[] {
  const describe = ({ unit, problem }: Finding, severity: Diagnostic['severity']): Diagnostic => {
    const { code, message } = problem
    const isExplained = code === 'include-not-found' && problem.hint !== undefined
    const lacksGame = !workspace.hasGameApi && NEEDS_GAME.has(code) && !isExplained
    const hint = lacksGame ? [problem.hint, NO_GAME_HINT].filter(Boolean).join(' ') : problem.hint
    return { severity, code: `nss/${code}`, message, hint, file: unit.path, ...unit.position(problem) }
  }
  return result.findings.flatMap((finding: Finding): Diagnostic | [] => {
    const { severity, code } = finding.problem
    // The preprocessor makes a new unit of the same file.
    const isOwn = finding.unit.path === root.path
    // An include from another folder has no task of its own, and wrong characters in it reach the players too.
    if (severity === 'warning') return isOwn || code === 'encoding' ? describe(finding, severity) : []
    if (result.entry || isUnreadable(finding, root)) return describe(finding, 'error')
    if (isUsed) return []
    if (workspace.settings.refusesBrokenIncludes && isFoundWhileReading(code)) return describe(finding, 'error')
    // The script that includes it may declare these.
    if (code === 'unknown-variable' || code === 'unknown-struct') return []
    return isOwn || code === 'include-cycle' ? describe(finding, 'warning') : []
  })
}

/** A file that seems to have no entry point may have lost it to a syntax error, and must not pass for an include. */
function isUnreadable({ unit, problem }: Finding, root: Unit): boolean {
  const isSame = ({ start, code }: Finding['problem']): boolean => start === problem.start && code === problem.code
  if (unit.path !== root.path || !(problem.code === 'directive' || unit.tree.problems.some(isSame))) return false
  return /^[ \t]*\w*[ \t]*\b(main|StartingConditional)\s*\(/m.test(root.bytes.toString('latin1'))
}
