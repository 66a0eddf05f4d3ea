import { basename, resolve } from 'node:path'
import { type Diagnostic, didYouMean, RESOURCE, stemOf, usageError } from '@modbuild/contract'
import { kindOf, profileOf } from '@modbuild/games'
import { GraphBuilder, type GraphNode, graphPage, sizesByType, type TypeSize } from '@modbuild/nwn-checks'
import { type BuiltProject, type NamePlace, type Setup, type Workspace, withWorkspace } from '@modbuild/workspace'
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

/** Notes on why an answer may have gaps. */
function gapsIn({ opened }: Workspace, built: BuiltProject): Diagnostic[] {
  const { title, plugins, saintsRow } = profileOf(opened.project.settings)
  const gaps = [
    built.hasFailures && 'The project has errors, which may hide some places. "modbuild check" lists them.',
    !plugins.includes('nwn-checks') && !saintsRow && `Names in the GFF files and tables of ${title} are not listed.`,
  ]
  return gaps.flatMap((message) => (message ? { severity: 'info', code: 'refs/incomplete', message } : []))
}

/** The path of a source, as a shell completes it, stands for the name before its extensions. */
function nameIn(word: string, cwd: string): string {
  const isPath = /[/\\]|\..*\./.test(word) && kindOf(resolve(cwd, word)) === 'file'
  return isPath ? basename(word).split('.')[0] : word
}

/** Lists where a name is defined and used. */
export function findName(setup: Setup, word: string): Promise<NameReport> {
  const name = nameIn(word, setup.root)
  return withWorkspace(setup, (workspace) =>
    workspace.ask(async (built): Promise<NameReport> => {
      const [definitions, uses, notes] = [
        await built.definitionsOf(name),
        await built.usesOf(name),
        gapsIn(workspace, built),
      ]
      if (definitions.length + uses.length > 0) return { root: workspace.root, definitions, uses, notes }
      const known = built
        .definitions()
        .flatMap((fact) => fact.label ?? (fact.kind === RESOURCE ? [fact.name, stemOf(fact.name)] : fact.name))
      throw usageError(
        'unknown-name',
        `Nothing defines or uses "${name}".`,
        didYouMean(name, known) ?? notes[0]?.message,
      )
    }),
  )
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
      return { nodes: builder.finish(), notes: gapsIn(workspace, built) }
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
