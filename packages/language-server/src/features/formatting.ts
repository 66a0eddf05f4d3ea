import { isInputError, SourceText } from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import { formatScript } from '@modbuild/nwscript'
import { MessageType, type ServerCapabilities, ShowMessageNotification, type TextEdit } from 'vscode-languageserver'
import { aboutScript, type ScriptSubject, type Server } from '../requests.ts'

export function provideFormatting(server: Server): ServerCapabilities {
  server.connection.onDocumentFormatting(aboutScript(server, (subject: ScriptSubject) => format(server, subject)))
  return { documentFormattingProvider: true }
}

function format({ connection, session }: Server, { mod, file, path, lines }: ScriptSubject): TextEdit[] | undefined {
  const document = session.files.get(path)?.document
  const text =
    document?.getText() ?? lines.textOf({ start: lines.offsetOf({ line: 0, character: 0 }), end: lines.bytes.length })
  try {
    return editsBetween(text, formatScript(text, { game: profileOf(mod.scopeOf(file)?.settings ?? {}).id, file }))
  } catch (error) {
    if (!isInputError(error)) throw error
    // With "format on save", an error for each half-typed script would be a nuisance.
    void connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Info, message: error.message })
    return undefined
  }
}

/**
 * The formatter changes only space, so each edit replaces one stretch of that. The rest of the text never passes through
 * an edit, which keeps the caret, the marks and each byte of a colour code as they are.
 */
function editsBetween(before: string, after: string): TextEdit[] {
  const source = new SourceText(before)
  const positionOf = (offset: number): TextEdit['range']['start'] => {
    const { line, column } = source.locate(offset)
    return { line: line - 1, character: column - 1 }
  }
  const endOfSpace = (text: string, from: number): number => {
    let end = from
    while (text.charCodeAt(end) <= 32) end++
    return end
  }
  const edits: TextEdit[] = []
  for (let [old, now] = [0, 0]; old <= before.length; ) {
    let [oldEnd, nowEnd] = [endOfSpace(before, old), endOfSpace(after, now)]
    if (before[oldEnd] !== after[nowEnd]) [oldEnd, nowEnd] = [before.length, after.length]
    const newText = after.slice(now, nowEnd)
    if (newText !== before.slice(old, oldEnd)) {
      // Neovim would add a second line end to a file that had none, unless the edit reaches past the last line.
      const isPastEnd = oldEnd === before.length && /[^\r\n]/.test(before.slice(-1))
      const end = isPastEnd ? { line: positionOf(oldEnd).line + 1, character: 0 } : positionOf(oldEnd)
      edits.push({ range: { start: positionOf(old), end }, newText })
    }
    ;[old, now] = [oldEnd + 1, nowEnd + 1]
  }
  return edits
}
