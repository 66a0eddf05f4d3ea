import type { NameSlot } from '@modbuild/contract'
import { callAt, describe, headComment, INCLUDE, type SymbolKind } from '@modbuild/nwscript/editor'
import type { Hover, ServerCapabilities, SignatureHelp } from 'vscode-languageserver'
import { markup } from '../markup.ts'
import { within } from '../patience.ts'
import { aboutFile, aboutScript, type ScriptSubject, type Server, type Subject } from '../requests.ts'
import { entryAt, namedAt, usersText } from './names.ts'

/** The declaration of a symbol is shown after this long, even if the first check of its mod has not ended. */
const PATIENCE_MS = 2000

export function provideHover(server: Server): ServerCapabilities {
  server.connection.onHover(aboutFile(server, (subject: Subject) => hover(server, subject)))
  server.connection.onSignatureHelp(aboutScript(server, (subject: ScriptSubject) => signatureHelp(server, subject)))
  return { hoverProvider: true, signatureHelpProvider: { triggerCharacters: ['(', ','] } }
}

async function hover(server: Server, subject: Subject): Promise<Hover | undefined> {
  const { script, offset, lines, file } = subject
  const formats = server.client.textDocument?.hover?.contentFormat
  const name = script?.occurrenceAt(offset)
  if (script && name?.declaration) {
    const { code, comment } = describe(script, name.declaration)
    const { path } = name.declaration.unit
    const home = path === file || name.declaration.unit === script.api ? undefined : `From ${path}`
    const more = await within(PATIENCE_MS, meaningOfSymbol(server, subject, name.declaration.kind))
    return { contents: markup(formats, code, comment, home, ...(more ?? [])), range: lines.rangeOf(name) }
  }
  const named = await namedAt(server, subject)
  const texts = named ? [...(await meaningOf(server, subject, named.slot)), named.slot.note] : []
  return texts.some(Boolean) ? { contents: markup(formats, undefined, ...texts), range: named?.range } : undefined
}

/** An entry point has its users, and a constant that is given as a name has the meaning of that. */
async function meaningOfSymbol(server: Server, subject: Subject, kind: SymbolKind): Promise<readonly string[]> {
  const entry = subject.mod.key.folder === undefined ? entryAt(subject) : undefined
  const uses = entry && (await server.checks.askNames(subject, 'uses', entry))
  if (uses) return [usersText(uses)]
  const named = kind === 'constant' ? await namedAt(server, subject) : undefined
  return named ? meaningOf(server, subject, named.slot) : []
}

async function meaningOf({ checks }: Server, subject: Subject, slot: NameSlot): Promise<readonly string[]> {
  const { mod, file } = subject
  const path =
    slot.kind === INCLUDE || /^(script|conditional)$/.test(slot.kind)
      ? mod.scopeOf(file)?.find(`${slot.name.toLowerCase()}.nss`, '')
      : undefined
  const script = path === undefined ? undefined : mod.script(path)
  const comment = script ? headComment(script.unit) : ''
  if (slot.kind === INCLUDE) return script ? [`This is the include ${path}.`, comment] : []
  return [...((await checks.askNames(subject, 'explain', slot)) ?? []), comment]
}

function signatureHelp({ client }: Server, { script, offset }: ScriptSubject): SignatureHelp | undefined {
  const call = callAt(script, offset)
  if (!call) return undefined
  const { code: label, comment } = describe(script, call.callee)
  const abilities = client.textDocument?.signatureHelp?.signatureInformation
  let from = label.indexOf('(')
  const parameters = call.parameters.map((text: string) => {
    const start = label.indexOf(text, from)
    from = start + text.length
    return { label: abilities?.parameterInformation?.labelOffsetSupport ? ([start, from] as [number, number]) : text }
  })
  const documentation = markup(abilities?.documentationFormat, undefined, comment)
  return { signatures: [{ label, documentation, parameters }], activeSignature: 0, activeParameter: call.index }
}
