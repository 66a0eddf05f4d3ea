// A key inside a word changes nothing about what may stand there. So the script need not be read again for each letter.
import type { TextDocumentPositionParams } from 'vscode-languageserver'
import type { ScriptSubject, Server } from '../requests.ts'

export interface TypedWord {
  /** Its script is an earlier version of the file, and its offset is where the word starts. */
  readonly subject: ScriptSubject
  /** The word has these before the position. */
  readonly letters: string
}

const isInWord = (byte: number | undefined): boolean => byte !== undefined && /\w/.test(String.fromCharCode(byte))

function endOfWord(bytes: Buffer, start: number): number {
  let end = start
  while (isInWord(bytes[end])) end++
  return end
}

/** Gives nothing unless a script that was just read differs from the file only in the word at the position. */
export function typedWord({ session }: Server, params: TextDocumentPositionParams): TypedWord | undefined {
  const { uri } = params.textDocument
  const path = session.pathOf(uri)
  const [home, lines] = [session.knownHomeOf(path), session.files.get(path)?.lines]
  const script = home?.mod.recentScript(home.file, session.buffers())
  if (!home || !lines || !script || !home.mod.isIndexed) return undefined
  const [now, old, offset] = [lines.bytes, script.unit.bytes, lines.offsetOf(params.position)]
  let start = offset
  while (isInWord(now[start - 1])) start--
  const [rest, oldRest] = [now, old].map((bytes: Buffer): Buffer => bytes.subarray(endOfWord(bytes, start)))
  const isSame = now.subarray(0, start).equals(old.subarray(0, start)) && rest.equals(oldRest)
  // A letter before a quote makes another kind of string, and a new include would go to a place that has moved.
  if (!isSame || rest[0] === 0x22 || script.includes.some(({ end }) => end >= start)) return undefined
  return {
    subject: { ...home, uri, path, lines, script, offset: start },
    letters: now.toString('latin1', start, offset),
  }
}
