import { join } from 'node:path'
import type { LinkContext } from '@modbuild/contract'

const FOLDER = 'override'
const listings = new WeakMap<LinkContext, ReadonlyMap<string, string>>()

/**
 * The project path of a resource in the `override` folder beside the config. Servers keep tables there that no target
 * packs, and a mod would be blamed for every row that only they have.
 */
export function inOverride(context: LinkContext, resource: string): string | undefined {
  let listing = listings.get(context)
  if (!listing) {
    const names = context.disk.list(join(context.project.root, FOLDER))
    listing = new Map(names.map((name: string): [string, string] => [name.toLowerCase(), `${FOLDER}/${name}`]))
    listings.set(context, listing)
  }
  return listing.get(resource)
}
