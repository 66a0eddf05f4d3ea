// Says what the data at hand defines, in the terms of the index.
import { extensionOf, hashOf, type Library, type LinkContext, stemOf } from '@modbuild/contract'
import { judgeOf } from '../judge.ts'
import { RESOURCE_KINDS } from '../kinds.ts'
import { hakFileOf } from '../module-links.ts'
import { STREAMED, streamedNames } from '../sounds/stock.ts'
import { cellKey, faultsIn } from '../tables/check.ts'
import { measure, reviewFile } from '../tables/review.ts'
import { customStrings, gameStringCount } from '../talk-tables.ts'
import type { Contents, DataIndex } from './format.ts'
import { GAME, isShipped } from './stand-in.ts'

/** No check looks for the game's resources of other types. Any name in a hak may hide one of the module's. */
const GAME_TYPES = new Set([...Object.values(RESOURCE_KINDS).flatMap(({ extensions }) => extensions), 'mtr', 'git'])

/** The haks and the talk table that a target needs and does not build, and the game. */
export function wantedOwners(context: LinkContext): string[] {
  const { otherHaks, talkTable } = judgeOf(context).links
  return [GAME, ...otherHaks, ...(talkTable === undefined || context.sourceOf(talkTable) ? [] : [talkTable])]
}

/** What is at hand of one owner. It takes little time to make, since tables are read only by `contents`. */
export interface Holding {
  readonly owner: string
  /** It changes whenever the contents may have changed. */
  readonly digest: string
  contents(): Map<string, string[]>
}

function holdingOf(context: LinkContext, owner: string, libraries: readonly Library[], more: Contents): Holding {
  const isWanted = (name: string): boolean =>
    stemOf(name) !== '' &&
    extensionOf(name).length > 1 &&
    // The one file that the compiler needs is often given alone, and says nothing of the game's scripts.
    (owner !== GAME || (GAME_TYPES.has(extensionOf(name).slice(1)) && name !== 'nwscript.nss'))
  const names = [...new Set(libraries.flatMap((library) => [...library.names()]))].filter(isWanted)
  const tables = names.flatMap((name: string) => {
    const file = name.endsWith('.2da') ? context.resource(name, owner === GAME ? GAME : libraries[0].id) : undefined
    return file ? { name, file } : []
  })
  const contents = (): Map<string, string[]> => {
    const found = new Map(Array.from(more, ([topic, words]) => [topic, [...words]]))
    for (const name of names)
      found.get(extensionOf(name))?.push(stemOf(name)) ?? found.set(extensionOf(name), [stemOf(name)])
    for (const { name, file } of tables) {
      const extent = measure(name, file.bytes)
      if (!extent) continue
      found.set(`rows/${name}`, [String(extent.rows)])
      found.set(`columns/${name}`, distinct(extent.names))
      found.set(`unused/${name}`, extent.unused.map(String))
    }
    return new Map([...found].filter(([, words]) => words.length > 0))
  }
  return {
    owner,
    contents,
    digest: hashOf(JSON.stringify([owner, names, tables.map(({ file }) => file.hash), [...more]])),
  }
}

/** The index holds sets, and the number of columns counts. So a name that is empty or repeated gets its position. */
function distinct(columns: readonly string[]): string[] {
  const seen = new Set([''])
  return columns.map((name, at) => (seen.size < seen.add(name).size ? name : `${name}:${at}`))
}

export async function holdingsOf(context: LinkContext): Promise<Holding[]> {
  const real = context.libraries.filter(({ isStandIn }) => !isStandIn)
  const holdings: Holding[] = []
  for (const owner of wantedOwners(context)) {
    const more = new Map<string, string[]>()
    const libraries = real.filter(({ kind, id }) => (kind === 'hak' ? hakFileOf(id) : kind) === owner)
    const entries = owner.endsWith('.tlk') && (await customStrings(context, judgeOf(context).links))
    if (entries) more.set('entries', Array.from(entries, String))
    if (owner !== GAME && libraries.some(isShipped)) more.set('shipped', ['yes'])
    if (owner === GAME && libraries.length > 0) {
      const strings = gameStringCount(context)
      if (strings !== undefined) more.set('strings', [String(strings)])
      for (const kind of Object.keys(STREAMED)) {
        more.set(
          kind,
          [...streamedNames(context, kind)].filter((name) => /[a-z]/.test(name)),
        )
      }
    }
    if (entries || libraries.length > 0) holdings.push(holdingOf(context, owner, libraries, more))
  }
  return holdings
}

/** A mod's copy of a table is not blamed for the faults of the game's own. Without that table, this says where they are. */
async function addFaultyCells(context: LinkContext, contents: Map<string, string[]>): Promise<void> {
  for (const table of (contents.get('.2da') ?? []).map((stem) => `${stem}.2da`)) {
    const file = context.resource(table, GAME)
    const review = file && (await reviewFile(context, table, file))
    const cells = review ? (await faultsIn(context, review)).map(cellKey) : []
    if (cells.length > 0) contents.set(`faulty/${table}`, cells)
  }
}

/** Describes all the data that the targets have at hand. */
export async function describeData(contexts: readonly LinkContext[]): Promise<DataIndex> {
  const index = new Map<string, Contents>()
  for (const context of contexts.toSorted((a, b) => Number(judgeOf(b).isLinked) - Number(judgeOf(a).isLinked))) {
    for (const holding of await holdingsOf(context)) {
      if (index.has(holding.owner)) continue
      const contents = holding.contents()
      if (holding.owner === GAME) await addFaultyCells(context, contents)
      if (holding.owner !== GAME || contents.size > 0) index.set(holding.owner, contents)
    }
  }
  return index
}

/** The topics on tables come and go with the tables. */
function familyOf(topic: string): string {
  return topic.includes('/') ? '.2da' : topic
}

/** Adds what an earlier index knows of owners that are still wanted but not at hand, and of the game's absent parts. */
export function keepAbsent(index: DataIndex, earlier: DataIndex, wanted: readonly string[]): DataIndex {
  const kept = new Map([...[...earlier].filter(([owner]) => wanted.includes(owner)), ...index])
  const [before, now] = [earlier.get(GAME), index.get(GAME)]
  if (before && now) kept.set(GAME, new Map([...[...before].filter(([topic]) => !now.has(familyOf(topic))), ...now]))
  return kept
}
