import { type Fix, groupBy } from '@modbuild/contract'
import { silencingComment } from '@modbuild/workspace'
import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  type ServerCapabilities,
  type TextEdit,
} from 'vscode-languageserver'
import { within } from '../patience.ts'
import { aboutFile, type ScriptSubject, type Server, type Subject } from '../requests.ts'
import type { Finding } from '../threads/whole-mod.ts'
import { includeEdit } from './completion.ts'

const INDEX_PATIENCE_MS = 3000
const MOST_INCLUDES = 5

type Action = Pick<CodeAction, 'title' | 'edit'>

export function provideFixes(server: Server): ServerCapabilities {
  server.connection.onCodeAction(
    aboutFile(server, (subject, params: CodeActionParams) => fixes(server, subject, params)),
  )
  return { codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] } }
}

async function fixes(server: Server, subject: Subject, { range, context }: CodeActionParams): Promise<CodeAction[]> {
  const { checks, session } = server
  if (context.only && !context.only.some((kind) => kind === '' || kind === CodeActionKind.QuickFix)) return []
  await checks.filesChecked()
  const shown = checks.findings.shownIn(subject.path)
  if (!shown || (shown.lines ?? subject.lines) !== subject.lines) return []
  const actions: CodeAction[] = []
  for (const finding of shown.findings) {
    const { start, end } = session.rangeOfPlace(shown.mod, finding)
    if (end.line < range.start.line || start.line > range.end.line) continue
    const mends = [
      ...(await includes(server, subject, finding)),
      ...(finding.fixes ?? []).map((fix) => actionOf(server, subject, fix)),
    ]
    const common = { kind: CodeActionKind.QuickFix, diagnostics: [checks.findings.diagnosticOf(shown.mod, finding)] }
    for (const action of [...mends, ...silencer(subject, finding)])
      actions.push({ ...common, ...action, isPreferred: action === mends[0] })
  }
  return actions
}

function actionOf({ session }: Server, { mod, file: own }: Subject, { title, edits }: Fix): Action {
  const byFile = [...groupBy(edits, ({ file = own }) => file)].map(([file, some]): [string, TextEdit[]] => [
    session.uriOf({ mod, file }),
    some.map((edit) => ({ range: session.rangeOfPlace(mod, { ...edit, file }), newText: edit.text })),
  ])
  return { title, edit: { changes: Object.fromEntries(byFile) } }
}

/** Offers each include that declares the unknown name at a finding. */
async function includes({ checks }: Server, subject: Subject, finding: Finding): Promise<Action[]> {
  const { mod, file, script, lines, uri } = subject
  const name = script?.occurrenceAt(lines.offsetOf(lines.rangeOfPlace(finding).end))
  const unknown = script?.occurrenceAt(lines.offsetOf(lines.rangeOfPlace(finding).start)) ?? name
  if (!unknown || unknown.declaration || !finding.code.startsWith('nss/')) return []
  checks.hurry(mod)
  await within(INDEX_PATIENCE_MS, mod.indexed)
  const homes = mod.outsiders(file).filter(({ symbols }) => symbols.some((symbol) => symbol.name === unknown.name))
  return homes.slice(0, MOST_INCLUDES).map((home) => ({
    title: `Add #include "${home.name}"`,
    edit: { changes: { [uri]: [includeEdit(subject as ScriptSubject, home.name)] } },
  }))
}

/** An error of building cannot be silenced, since something would be missing from the output. */
function silencer({ file, lines, uri }: Subject, { code, line, severity, isLinked }: Finding): Action[] {
  const comment = silencingComment(file, code)
  if (!comment || line === undefined || (severity === 'error' && !isLinked)) return []
  const lineEnd = lines.bytes.includes('\r\n') ? '\r\n' : '\n'
  const above = line > 1 ? lines.textOf(lines.spanOfLine(line - 2)) : ''
  const at = (index: number, character: number, newText: string): TextEdit => ({
    range: { start: { line: index, character }, end: { line: index, character } },
    newText,
  })
  // A second comment would come between the first and its line.
  const earlier = /^\s*\S+\s*modbuild-ignore(?=\s)/.exec(above)?.[0]
  const indent = /^[ \t]*/.exec(lines.textOf(lines.spanOfLine(line - 1)))?.[0]
  const edit = earlier ? at(line - 2, earlier.length, ` ${code}`) : at(line - 1, 0, indent + comment + lineEnd)
  return [{ title: `Silence ${code} on this line`, edit: { changes: { [uri]: [edit] } } }]
}
