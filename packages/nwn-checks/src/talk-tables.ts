import { findPath } from '@modbuild/archives'
import { hashOf, isInputError, type LinkContext, type Location } from '@modbuild/contract'
import { readTlk } from '@modbuild/tlk'
import type { ModuleLinks } from './module-links.ts'

const GAME_TABLE = 'dialog.tlk'
const HEADER_SIZE = 20

export function gameTalkTable({ libraries, settings, disk }: LinkContext): Location | undefined {
  const installed = ((settings.gameData ?? []) as readonly string[])
    .flatMap((root) => findPath(root, `lang/en/data/${GAME_TABLE}`, disk) ?? findPath(root, GAME_TABLE, disk) ?? [])
    .map((path) => ({ path }))
  const real = libraries.filter(({ isStandIn }) => !isStandIn)
  return [...real.flatMap((library) => library.locate(GAME_TABLE) ?? []), ...installed][0]
}

/** How many entries the game's own talk table has, if it is at hand. Only its header is read. */
export function gameStringCount(context: LinkContext): number | undefined {
  const location = gameTalkTable(context)
  const header = location && context.disk.read({ ...location, size: HEADER_SIZE })
  return header?.length === HEADER_SIZE && header.toString('latin1', 0, 8) === 'TLK V3.0'
    ? header.readUInt32LE(12)
    : undefined
}

export function customTalkTable(context: LinkContext, links: ModuleLinks): Buffer | undefined {
  const name = links.talkTable
  if (name === undefined) return undefined
  const path = context.sourceOf(name) ? undefined : links.installed(name)
  return path === undefined ? context.resource(name)?.bytes : context.disk.read({ path })
}

/** The entries of the custom talk table that are in use, if it is at hand and can be read. */
export async function customStrings(
  context: LinkContext,
  links: ModuleLinks,
): Promise<ReadonlySet<number> | undefined> {
  const bytes = customTalkTable(context, links)
  if (!bytes) return undefined
  try {
    return new Set(await context.remember(`strings ${hashOf(bytes)}`, () => readTlk(bytes).entries.map(({ id }) => id)))
  } catch (error) {
    if (isInputError(error)) return undefined
    throw error
  }
}
