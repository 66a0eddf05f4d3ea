import { callAt, describe } from '@modbuild/nwscript/editor'
import type { Hover, ServerCapabilities, SignatureHelp } from 'vscode-languageserver'
import { markup } from '../markup.ts'
import { aboutFile, aboutScript, type ScriptSubject, type Server, type Subject } from '../requests.ts'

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
    return { contents: markup(formats, code, comment, home), range: lines.rangeOf(name) }
  }
  return undefined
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
