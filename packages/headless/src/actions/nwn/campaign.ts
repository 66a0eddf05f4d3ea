// Campaign variables. They need no SQLite, and SQL does not see them.
import { OBJECT_INVALID } from '@modbuild/nwscript/vm'
import { idOf, type Location, NOWHERE } from '../../objects.ts'
import { canBeCopied, restore, type Snapshot, snapshotOf } from '../../state/copies.ts'
import { destroyDatabase } from '../../state/databases.ts'
import { place } from '../../state/inventory.ts'
import { perWorld } from '../../state/per-world.ts'
import type { Actions, World } from '../../world.ts'
import { JSON_STRUCTURE, type Json } from '../json.ts'
import { campaignDatabase } from './sql.ts'

/** A name stands for one variable, whatever its type. */
type Variables = Map<string, readonly [type: string, value: unknown]>

const campaignsOf = perWorld(() => new Map<string, Variables>())

function variablesOf(world: World, campaign: string): Variables {
  const name = campaignDatabase(campaign)
  const variables = campaignsOf(world).get(name) ?? new Map()
  campaignsOf(world).set(name, variables)
  return variables
}

function keyOf(world: World, name: string, player: number): string {
  return `${world.objects.get(player)?.isPlayer ? player : ''} ${name}`
}

function read(world: World, wanted: string, campaign: string, name: string, player: number): unknown {
  const [type, value] = variablesOf(world, campaign).get(keyOf(world, name, player)) ?? []
  return type === wanted ? value : undefined
}

function pair(type: string, blank: unknown): Actions {
  // A change in place must reach neither the stored JSON nor another reader's.
  const own = (value: unknown): unknown => (type === 'Json' ? { ...(value as Json) } : value)
  return {
    [`SetCampaign${type}`]: ({ world }, campaign: string, name: string, value: unknown, player: number): void =>
      void variablesOf(world, campaign).set(keyOf(world, name, player), [type, own(value)]),
    [`GetCampaign${type}`]: ({ world }, campaign: string, name: string, player: number): unknown =>
      own(read(world, type, campaign, name, player) ?? blank),
  }
}

export const campaignActions: Actions = {
  ...pair('Int', 0),
  ...pair('Float', 0),
  ...pair('String', ''),
  ...pair('Vector', [0, 0, 0]),
  ...pair('Location', NOWHERE),
  ...pair('Json', JSON_STRUCTURE.create()),
  DeleteCampaignVariable: ({ world }, campaign: string, name: string, player: number): void =>
    void variablesOf(world, campaign).delete(keyOf(world, name, player)),
  DestroyCampaignDatabase: ({ world }, campaign: string): void => {
    variablesOf(world, campaign).clear()
    destroyDatabase(world, campaignDatabase(campaign))
  },
  StoreCampaignObject: (
    { world },
    campaign: string,
    name: string,
    id: number,
    player: number,
    withState: number,
  ): boolean => {
    const object = world.objects.get(id)
    if (!canBeCopied(object)) return false
    variablesOf(world, campaign).set(keyOf(world, name, player), [
      'Object',
      snapshotOf(world, object, Boolean(withState)),
    ])
    return true
  },
  RetrieveCampaignObject: (
    { world },
    campaign: string,
    name: string,
    location: Location,
    ...rest: number[]
  ): number => {
    const [owner, player, withState] = rest
    const saved = read(world, 'Object', campaign, name, player) as Snapshot | undefined
    return saved ? idOf(place(world, restore(world, saved, Boolean(withState)), location, owner)) : OBJECT_INVALID
  },
}
