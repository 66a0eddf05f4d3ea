import {
  foldsOf,
  type Occurrence,
  type OutlineItem,
  outlineOf,
  parameterHints,
  type SymbolKind as ScriptKind,
  signatureOf,
} from '@modbuild/nwscript/editor'
import {
  type DocumentSymbol,
  type FoldingRange,
  FoldingRangeKind,
  type InlayHint,
  InlayHintKind,
  type InlayHintParams,
  type SemanticTokens,
  SemanticTokensBuilder,
  type ServerCapabilities,
  type SymbolInformation,
  SymbolKind,
} from 'vscode-languageserver'
import { aboutScript, type ScriptSubject, type Server } from '../requests.ts'

export const SYMBOL_KINDS: Readonly<Record<ScriptKind, SymbolKind>> = {
  function: SymbolKind.Function,
  constant: SymbolKind.Constant,
  global: SymbolKind.Variable,
  local: SymbolKind.Variable,
  parameter: SymbolKind.Variable,
  struct: SymbolKind.Struct,
  field: SymbolKind.Field,
}

const TOKEN_TYPES = ['function', 'variable', 'parameter', 'property', 'struct', 'type']
const TOKEN_MODIFIERS = ['declaration', 'readonly', 'defaultLibrary', 'static']
const TOKEN_TYPE_OF: Readonly<Record<ScriptKind, string>> = {
  function: 'function',
  constant: 'variable',
  global: 'variable',
  local: 'variable',
  parameter: 'parameter',
  struct: 'struct',
  field: 'property',
}
const FOLD_KINDS = { block: undefined, comment: FoldingRangeKind.Comment, includes: FoldingRangeKind.Imports }

/** Answers the requests that show how one script is built up. */
export function provideStructure(server: Server): ServerCapabilities {
  const { connection } = server
  connection.onDocumentSymbol(aboutScript(server, (subject: ScriptSubject) => outline(server, subject)))
  connection.onFoldingRanges(aboutScript(server, folds))
  connection.languages.inlayHint.on(aboutScript(server, hints))
  connection.languages.semanticTokens.on(async (params) => (await aboutScript(server, tokens)(params)) ?? { data: [] })
  return {
    documentSymbolProvider: true,
    foldingRangeProvider: true,
    inlayHintProvider: true,
    semanticTokensProvider: { legend: { tokenTypes: TOKEN_TYPES, tokenModifiers: TOKEN_MODIFIERS }, full: true },
  }
}

function outline({ client }: Server, { script, lines, uri }: ScriptSubject): DocumentSymbol[] | SymbolInformation[] {
  const symbolOf = ({ declaration, extent, fields }: OutlineItem): DocumentSymbol => ({
    name: declaration.name,
    detail: signatureOf(declaration),
    kind: SYMBOL_KINDS[declaration.kind],
    range: lines.rangeOf(extent),
    selectionRange: lines.rangeOf(declaration),
    ...(fields.length > 0 && { children: fields.map(symbolOf) }),
  })
  const symbols = outlineOf(script.unit).map(symbolOf)
  if (client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport) return symbols
  return symbols.map(({ name, kind, range }) => ({ name, kind, location: { uri, range } }))
}

function folds({ script, lines }: ScriptSubject): FoldingRange[] {
  return foldsOf(script.unit).flatMap((fold) => {
    const { start, end } = lines.rangeOf(fold)
    // The closing brace stays in sight, since an `else` may follow it.
    const endLine = fold.kind === 'block' ? end.line - 1 : end.line
    return endLine > start.line ? { startLine: start.line, endLine, kind: FOLD_KINDS[fold.kind] } : []
  })
}

function hints({ script, lines }: ScriptSubject, { range }: InlayHintParams): InlayHint[] {
  return parameterHints(script, { start: lines.offsetOf(range.start), end: lines.offsetOf(range.end) }).map(
    ({ offset, name }) => ({
      position: lines.positionOf(offset),
      label: `${name}:`,
      kind: InlayHintKind.Parameter,
      paddingRight: true,
    }),
  )
}

function tokens({ script, lines }: ScriptSubject): SemanticTokens {
  const builder = new SemanticTokensBuilder()
  const add = ({ start, name }: Occurrence, type: string, ...modifiers: boolean[]): void => {
    const { line, character } = lines.positionOf(start)
    const bits = modifiers.reduce((sum, isSet, index) => sum + (isSet ? 1 << index : 0), 0)
    builder.push(line, character, name.length, TOKEN_TYPES.indexOf(type), bits)
  }
  for (const name of script.occurrences()) {
    const { kind, unit } = name.declaration ?? {}
    const builtIn = kind ? undefined : script.builtInKind(name.name)
    if (kind)
      add(name, TOKEN_TYPE_OF[kind], name.isDeclaration, kind === 'constant', unit === script.api, kind === 'global')
    else if (builtIn) add(name, builtIn === 'type' ? 'type' : 'variable', false, builtIn !== 'type', true)
    else if (name.role === 'field') add(name, 'property')
  }
  return { data: builder.build().data }
}
