import { isStale } from '@modbuild/contract'
import type { OpenScript } from '@modbuild/nwscript/editor'
import type { ClientCapabilities, Connection, Position, TextDocumentIdentifier } from 'vscode-languageserver'
import type { Checks } from './checks.ts'
import type { Lines } from './lines.ts'
import type { Home, Session } from './session.ts'
import { refusal } from './threads/channel.ts'

/** What the features share. */
export interface Server {
  readonly connection: Connection
  readonly session: Session
  readonly checks: Checks
  readonly client: ClientCapabilities
}

/** The file that a request is about. */
export interface Subject extends Home {
  readonly uri: string
  readonly path: string
  readonly lines: Lines
  /** The offset of the request's position, if it has one. */
  readonly offset: number
  readonly script: OpenScript | undefined
}

export type ScriptSubject = Subject & { readonly script: OpenScript }

interface About {
  readonly textDocument: TextDocumentIdentifier
  readonly position?: Position
}

const MAX_TRIES = 3

async function subjectOf(
  { session, checks }: Server,
  { textDocument: { uri }, position }: About,
): Promise<Subject | undefined> {
  const path = session.pathOf(uri)
  const home = await session.homeOf(path)
  if (!home) return undefined
  const { mod, file } = home
  const scriptNow = (): OpenScript | undefined => (/\.nss$/i.test(file) ? mod.script(file) : undefined)
  // A missing include may be one that the build makes.
  if (scriptNow()?.expansion.isComplete === false) await checks.filesChecked()
  await mod.refresh(session.buffers())
  const script = scriptNow()
  const bytes = script || session.files.has(path) ? undefined : mod.open(file)?.bytes
  const lines = script ? session.linesOf(mod, script.unit) : bytes ? mod.linesOf(bytes) : session.files.get(path)?.lines
  return lines && { ...home, uri, path, lines, script, offset: position ? lines.offsetOf(position) : 0 }
}

/** Makes the handler of a request about a file. A file that belongs to no mod gets no answer. */
export function aboutFile<Params extends About, Answer>(
  server: Server,
  answer: (subject: Subject, params: Params) => Answer | Promise<Answer>,
): (params: Params) => Promise<NonNullable<Answer> | null> {
  return async (params: Params): Promise<NonNullable<Answer> | null> => {
    for (let tries = 1; ; tries++) {
      try {
        const subject = await subjectOf(server, params)
        return (subject && (await answer(subject, params))) ?? null
      } catch (error) {
        if (!isStale(error) || tries === MAX_TRIES) throw refusal(error)
        for (const mod of server.session.mods.values()) mod.noteChange()
      }
    }
  }
}

export function aboutScript<Params extends About, Answer>(
  server: Server,
  answer: (subject: ScriptSubject, params: Params) => Answer | Promise<Answer>,
): (params: Params) => Promise<NonNullable<Answer> | null> {
  return aboutFile(server, (subject: Subject, params: Params) =>
    subject.script ? answer(subject as ScriptSubject, params) : undefined,
  ) as (params: Params) => Promise<NonNullable<Answer> | null>
}
