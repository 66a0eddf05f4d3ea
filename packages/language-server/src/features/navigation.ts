import { declarationsOfSymbol } from '@modbuild/nwscript/editor'
import {
  type DocumentHighlight,
  DocumentHighlightKind,
  type Location,
  type ServerCapabilities,
  type SymbolInformation,
  type WorkspaceSymbolParams,
} from 'vscode-languageserver'
import { bestMatches } from '../matching.ts'
import { aboutFile, aboutScript, type ScriptSubject, type Server, type Subject } from '../requests.ts'
import { locationsOf, namedAt } from './names.ts'
import { SYMBOL_KINDS } from './structure.ts'

const MOST_SYMBOLS = 200

export function provideNavigation(server: Server): ServerCapabilities {
  const { connection } = server
  connection.onDefinition(aboutFile(server, (subject: Subject) => definitions(server, subject, false)))
  connection.onDeclaration(aboutFile(server, (subject: Subject) => definitions(server, subject, true)))
  connection.onDocumentHighlight(aboutScript(server, highlights))
  connection.onWorkspaceSymbol(async ({ query }: WorkspaceSymbolParams) => {
    const found = await symbolsLike(server, query, true)
    const isWhole = server.checks.mods.every(({ isIndexed }) => isIndexed)
    return found.length > 0 || isWhole ? found : symbolsLike(server, query, false)
  })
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
  const named = await namedAt(server, subject)
  const places = named && (await server.checks.askNames({ ...subject, isExact: !script }, 'definitions', named.slot))
  return places?.length ? locationsOf(server, subject, places) : undefined
}

function highlights({ script, offset, lines }: ScriptSubject): DocumentHighlight[] | undefined {
  const declaration = script.occurrenceAt(offset)?.declaration
  const same = script.occurrences().filter((name) => declaration && name.declaration === declaration)
  return same.map((name) => ({
    range: lines.rangeOf(name),
    kind: name.isWritten || name.isDeclaration ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
  }))
}

async function symbolsLike(
  { session, checks }: Server,
  query: string,
  isOwnEnough: boolean,
): Promise<SymbolInformation[]> {
  await checks.filesChecked()
  for (const mod of checks.mods) {
    await checks.askWholeMod(mod, 'indexed', isOwnEnough)
    await mod.refresh(session.buffers())
  }
  const all = checks.mods.flatMap((mod) =>
    [...mod.symbols].flatMap(([file, { symbols }]) => symbols.map((symbol) => ({ mod, file, symbol }))),
  )
  return bestMatches(all, query.replace(/\W/g, ''), ({ symbol }) => [symbol.name], MOST_SYMBOLS).map(
    ({ mod, file, symbol: { name, kind, line, column } }) => ({
      name,
      kind: SYMBOL_KINDS[kind],
      location: session.locationOfPlace(mod, { file, line, column, length: name.length }),
      containerName: file,
    }),
  )
}
