import { findPath } from '@modbuild/archives'
import { hashOf, isInputError, type LinkContext } from '@modbuild/contract'
import { readTlk } from '@modbuild/tlk'
import type { ModuleLinks } from './module-links.ts'

const GAME_TABLE = 'dialog.tlk'
const HEADER_SIZE = 20

/** How many entries the game's own talk table has, if it is at hand. Only its header is read. */
export function gameStringCount({ libraries, settings, disk }: LinkContext): number | undefined {
  const installed = ((settings.gameData ?? []) as readonly string[])
    .flatMap((root) => findPath(root, `lang/en/data/${GAME_TABLE}`, disk) ?? findPath(root, GAME_TABLE, disk) ?? [])
    .map((path) => ({ path }))
  const [location] = [...libraries.flatMap((library) => library.locate(GAME_TABLE) ?? []), ...installed]
  const header = location && disk.read({ ...location, size: HEADER_SIZE })
  return header?.length === HEADER_SIZE && header.toString('latin1', 0, 8) === 'TLK V3.0'
    ? header.readUInt32LE(12)
    : undefined
}

/** The entries of the custom talk table that are in use, if it is at hand and can be read. */
export async function customStrings(
  context: LinkContext,
  links: ModuleLinks,
): Promise<ReadonlySet<number> | undefined> {
  const name = links.talkTable
  if (name === undefined) return undefined
  const path = context.sourceOf(name) ? undefined : links.installed(name)
  const bytes = path === undefined ? context.resource(name)?.bytes : context.disk.read({ path })
  if (!bytes) return undefined
  try {
    return new Set(await context.remember(`strings ${hashOf(bytes)}`, () => readTlk(bytes).entries.map(({ id }) => id)))
  } catch (error) {
    if (isInputError(error)) return undefined
    throw error
  }
}
