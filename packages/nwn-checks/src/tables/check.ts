// A table is not scanned when it is built, because what its cells name depends on the game's own copy of it.
import {
  type Fact,
  findingAt,
  hashOf,
  isNamed,
  type LinkContext,
  type LinkedSource,
  type Problem,
} from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import { GAME, standInFor } from '../data-index/stand-in.ts'
import { judgeOf } from '../judge.ts'
import { type Cell, ROW_LIMIT, reviewOf, type TableReview } from './review.ts'
import { schemaOf } from './schema.ts'

/** It reads every form of table, and most builds have no finding to place. */
const locateInTable: typeof import('./locate.ts').locateInTable = async (context, source, cells) =>
  (await import('./locate.ts')).locateInTable(context, source, cells)

export async function checkTable(context: LinkContext, source: LinkedSource, resource: string): Promise<void> {
  const review = await reviewOf(context, resource)
  if (!review) return
  const indexed = context.resource(resource, 'game') ? undefined : standInFor(context, GAME)?.faultyCells(resource)
  const found = (await faultsIn(context, review)).filter((cell) => !indexed?.has(cellKey(cell)))
  const places = found.length > 0 ? await locateInTable(context, source, found) : []
  for (const [index, { code, message, hint, suggestion }] of found.entries()) {
    const severity = code === ROW_LIMIT && !context.settings.lenient ? 'error' : 'warning'
    context.report(
      findingAt({ code, message, hint, suggestion }, { file: source.paths[0], ...places[index] }, severity),
    )
  }
}

/** How the index names a finding in a cell. The game fills spare rows with a word, and a mod may put its own name there. */
export function cellKey({ row, column, message }: Cell & Problem): string {
  return `${column.toLowerCase()}:${hashOf(message).slice(0, 4)}:${row}`
}

export async function faultsIn(context: LinkContext, review: TableReview): Promise<(Cell & Problem)[]> {
  const judge = judgeOf(context)
  const found: (Cell & Problem)[] = [...review.faults]
  for (const kind of new Set(review.mentions.map(({ kind }) => kind))) await judge.prepare(kind)
  for (const { row, column, kind, name, isInherited } of review.mentions) {
    const problem = isInherited ? undefined : judge.judge(kind, name)
    if (problem) found.push({ row, column, ...problem })
  }
  return found
}

/** What the target's own tables name. Given a name, it gives only the uses of that, each with its place. */
export async function usesInTables(context: LinkContext, wanted?: string): Promise<Fact[]> {
  if (!profileOf(context.settings).features.nwnRules) return []
  const judge = judgeOf(context)
  const word = wanted?.replace(/\.nss$/i, '.ncs')
  const uses: Fact[][] = []
  for (const source of context.sources.filter(({ target }) => target === context.target)) {
    for (const resource of source.resources.filter(schemaOf)) {
      const cells = ((await reviewOf(context, resource))?.mentions ?? []).flatMap((cell) => {
        const fact = judge.describe(cell.kind, cell.name)
        return fact && (word === undefined || isNamed(fact, word)) ? { ...cell, fact } : []
      })
      const places = word !== undefined && cells.length > 0 ? await locateInTable(context, source, cells) : []
      uses.push(cells.map(({ fact }, index) => ({ file: source.paths[0], ...places[index], ...fact })))
    }
  }
  return uses.flat()
}
