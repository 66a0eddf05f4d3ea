import { declarationsOfSymbol } from '@modbuild/nwscript/editor'
import {
  type DocumentHighlight,
  DocumentHighlightKind,
  type Location,
  type ServerCapabilities,
  type SymbolInformation,
  type WorkspaceSymbolParams,
} from 'vscode-languageserver'
import { aboutFile, aboutScript, type ScriptSubject, type Server, type Subject } from '../requests.ts'
import { SYMBOL_KINDS } from './structure.ts'

const MOST_SYMBOLS = 200

export function provideNavigation(server: Server): ServerCapabilities {
  const { connection } = server
  connection.onDefinition(aboutFile(server, (subject: Subject) => definitions(server, subject, false)))
  connection.onDeclaration(aboutFile(server, (subject: Subject) => definitions(server, subject, true)))
  connection.onDocumentHighlight(aboutScript(server, highlights))
  connection.onWorkspaceSymbol(({ query }: WorkspaceSymbolParams) => symbolsLike(server, query))
  return {
    definitionProvider: true,
    declarationProvider: true,
    documentHighlightProvider: true,
    workspaceSymbolProvider: true,
  }
}

/** A function is defined by its body, and declared by its first prototype. */
async function definitions(server: Server, subject: Subject, wantsFirst: boolean): Promise<Location[] | undefined> {
  const { session } = server
  const { mod, script, offset } = subject
  const declaration = script?.occurrenceAt(offset)?.declaration
  if (script && declaration) {
    const wanted = wantsFirst ? declarationsOfSymbol(script, declaration)[0] : declaration
    return [session.locationOf(mod, wanted.unit, wanted)]
  }
  const included = script?.includes.find(({ start, end }) => start <= offset && offset <= end)?.unit
  if (included) return [session.locationOf(mod, included, { start: 0, end: 0 })]
  return undefined
}

function highlights({ script, offset, lines }: ScriptSubject): DocumentHighlight[] | undefined {
  const declaration = script.occurrenceAt(offset)?.declaration
  const same = script.occurrences().filter((name) => declaration && name.declaration === declaration)
  return same.map((name) => ({
    range: lines.rangeOf(name),
    kind: name.isWritten || name.isDeclaration ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
  }))
}

/** The names that hold the query come first, and then those that have its letters in order. */
async function symbolsLike({ session, checks }: Server, query: string): Promise<SymbolInformation[]> {
  const letters = query.replace(/\W/g, '').slice(0, 100)
  const inOrder = Array.from(letters, (letter) => `[^${letter}]*${letter}`).join('')
  const tests = [`^${letters}$`, `^${letters}`, letters, `^${inOrder}`].map((pattern) => new RegExp(pattern, 'i'))
  const ranks: (() => SymbolInformation)[][] = tests.map(() => [])
  await checks.filesChecked()
  for (const mod of checks.mods) {
    await checks.askWholeMod(mod, 'indexed')
    await mod.refresh(session.buffers())
    for (const [file, { symbols }] of mod.symbols) {
      for (const { name, kind, line, column } of symbols) {
        if (!tests[3].test(name)) continue
        const place = { file, line, column, length: name.length }
        ranks[tests.findIndex((test) => test.test(name))].push(() => ({
          name,
          kind: SYMBOL_KINDS[kind],
          location: session.locationOfPlace(mod, place),
          containerName: file,
        }))
      }
    }
  }
  return ranks
    .flat()
    .slice(0, MOST_SYMBOLS)
    .map((make) => make())
}
