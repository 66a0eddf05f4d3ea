import { basename, resolve } from 'node:path'
import { comparePlaces, type Diagnostic, didYouMean, RESOURCE, stemOf, usageError } from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import { GraphBuilder, type GraphNode, graphPage, sizesByType, type TypeSize } from '@modbuild/nwn-checks'
import { outlineOf, symbolUses } from '@modbuild/nwscript/editor'
import { type NamePlace, type Setup, withWorkspace } from '@modbuild/workspace'
import { gapsIn, type ModSources, nameIn, withSources } from '../mod-sources.ts'
import { guardOutputs } from '../output-guard.ts'

export interface NameReport {
  readonly root: string
  readonly definitions: readonly NamePlace[]
  readonly uses: readonly NamePlace[]
  readonly notes: readonly Diagnostic[]
}

export interface GraphReport {
  readonly root: string
  readonly nodes: readonly GraphNode[]
  readonly types: readonly TypeSize[]
  readonly notes: readonly Diagnostic[]
}

/** Lists where a name is defined and used. */
export function findName(setup: Setup, word: string): Promise<NameReport> {
  const name = nameIn(word, setup.root)
  return withWorkspace(setup, (workspace) =>
    withSources(workspace, async (mod): Promise<NameReport> => {
      const [facts, notes] = [await mod.placesOf(name), gapsIn(mod)]
      const symbols = symbolPlaces(mod, name)
      const definitions = merged(facts.definitions, symbols.definitions)
      const uses = merged(
        facts.uses,
        symbols.uses,
        await unstatedUses(mod, name, [...facts.definitions, ...facts.uses]),
      )
      if (definitions.length + uses.length > 0) return { root: workspace.root, definitions, uses, notes }
      const known = mod
        .definitions()
        .flatMap((fact) => fact.label ?? (fact.kind === RESOURCE ? [fact.name, stemOf(fact.name)] : fact.name))
      const symbolNames = mod.scripts().flatMap(({ unit }) => outlineOf(unit).map((item) => item.declaration.name))
      const hint = didYouMean(name, [...known, ...symbolNames]) ?? notes[0]?.message
      throw usageError('unknown-name', `Nothing defines or uses "${name}".`, hint)
    }),
  )
}

function merged(...lists: readonly (readonly NamePlace[])[]): NamePlace[] {
  return lists.flat().sort(comparePlaces)
}

/** Functions, constants and globals are far too many to be kept as facts, so they are looked for when asked. */
function symbolPlaces(mod: ModSources, name: string): Pick<NameReport, 'definitions' | 'uses'> {
  const isMentioned = mod.scriptsMentioning(name).length > 0
  const all = isMentioned ? symbolUses(mod.scripts(), name).uses : []
  const listed = (wanted: boolean): NamePlace[] =>
    all.flatMap(({ kind, place, isDeclaration }) =>
      isDeclaration === wanted && (wanted || mod.files.has(place.file)) ? { kind, name, ...place } : [],
    )
  return { definitions: listed(true), uses: listed(false) }
}

/** No check needs a comparison with a tag, a variable's second use, or a script that is not linted. */
async function unstatedUses(mod: ModSources, word: string, stated: readonly NamePlace[]): Promise<NamePlace[]> {
  const keyOf = ({ kind, file, line, column }: NamePlace): string => [kind, file, line, column].join('\0')
  const known = new Set(stated.map(keyOf))
  return (await mod.thingsNamed(word))
    .flatMap(({ kind, name, place, literal = place }) => [place, literal].map((at) => ({ kind, name, ...at })))
    .filter((use) => mod.files.has(use.file ?? '') && known.size < known.add(keyOf(use)).size)
}

/** Builds the graph of what names what. With `html` it also writes that page. */
export function buildGraph(setup: Setup, { unused, html }: { unused?: boolean; html?: string }): Promise<GraphReport> {
  return withWorkspace(setup, async (workspace): Promise<GraphReport> => {
    const { root, settings } = workspace.opened.project
    if (unused && !profileOf(settings).features.nwnRules) {
      throw usageError('unused-game', '--unused knows only how the files of nwn-ee and nwn name each other.')
    }
    if (html !== undefined && !/\.html?$/i.test(html)) {
      throw usageError('html-name', `The page's name must end in .html, and "${html}" does not.`)
    }
    const { nodes, notes } = await workspace.ask(async (built) => {
      const builder = new GraphBuilder()
      for (const { context, uses } of await built.targets()) builder.add(context, uses)
      return { nodes: builder.finish(), notes: gapsIn({ workspace, built }) }
    })
    if (html !== undefined) {
      const path = resolve(setup.root, html)
      const guard = await guardOutputs(setup, [path])
      guard.write(path, Buffer.from(graphPage(basename(root), nodes)))
      notes.push(...guard.diagnostics())
    }
    return { root, nodes, types: sizesByType(nodes), notes }
  })
}
