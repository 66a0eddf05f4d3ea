import { OBJECT_INVALID } from '@modbuild/nwscript/vm'
import { type GameObject, type Location, NOWHERE, TYPES } from '../objects.ts'
import type { World } from '../world.ts'
import { clamp, numberOf } from './fields.ts'
import { propertiesOf } from './item-properties.ts'
import { cellOf, hasNwnRules } from './tables.ts'

const GOLD = 76
/** Items that differ in one of these do not stack. */
const STACK_LABELS = ['BaseItem', 'Identified', 'Plot', 'Stolen', 'Cursed', 'Charges']

/** This includes what is worn, and what is in bags. */
export function allItemsOf(world: World, id: number): GameObject[] {
  return world.objects.having('possessor', id).flatMap((item) => [item, ...allItemsOf(world, item.id)])
}

export function wornBy({ objects }: World, id: number): GameObject[] {
  return objects.having('possessor', id).filter(({ state }) => state.has('slot'))
}

export function itemInSlot(world: World, id: number, slot: number): GameObject | undefined {
  return wornBy(world, id).find(({ state }) => state.get('slot') === slot)
}

export function stackSizeOf(item: GameObject): number {
  return numberOf(item, 'StackSize') || 1
}

/** Gives nothing if there is no table that says. */
function stackLimit(world: World, item: GameObject): number | undefined {
  return Number(cellOf(world.data.table('baseitems'), 'Stacking', numberOf(item, 'BaseItem'))) || undefined
}

export function setStackSize(world: World, item: GameObject, size: number): void {
  item.state.set('StackSize', size > 1 ? Math.min(size, stackLimit(world, item) ?? size) : 1)
}

export function addGold(creature: GameObject, amount: number): void {
  creature.state.set('Gold', clamp(numberOf(creature, 'Gold') + amount, 0, 2 ** 31 - 1))
}

function isAlike(world: World, a: GameObject, b: GameObject): boolean {
  const powers = (item: GameObject): string =>
    String(propertiesOf(world, item.id).map(({ type, subtype, cost, parameter }) => [type, subtype, cost, parameter]))
  const isNamedAlike = a.resref === b.resref && a.tag === b.tag && a.name === b.name
  return (
    isNamedAlike && STACK_LABELS.every((label) => numberOf(a, label) === numberOf(b, label)) && powers(a) === powers(b)
  )
}

/** Gives the stack that the item has ended in. Coins that a creature gets become its gold, and give nothing. */
export function giveItem(world: World, item: GameObject, holder: GameObject): GameObject | undefined {
  if (item === holder || allItemsOf(world, item.id).includes(holder)) return undefined
  if (!hasNwnRules(world)) return Object.assign(item, { possessor: holder.id })
  if (holder.type === TYPES.creature && numberOf(item, 'BaseItem') === GOLD) {
    addGold(holder, stackSizeOf(item))
    world.objects.destroy(item.id)
    return undefined
  }
  const held = holder.type === TYPES.store ? [] : world.objects.having('possessor', holder.id)
  for (const stack of held.filter((other) => other !== item && isAlike(world, item, other))) {
    const moved = clamp((stackLimit(world, item) ?? 1) - stackSizeOf(stack), 0, stackSizeOf(item))
    stack.state.set('StackSize', stackSizeOf(stack) + moved)
    if (moved === stackSizeOf(item)) {
      world.objects.destroy(item.id)
      return stack
    }
    item.state.set('StackSize', stackSizeOf(item) - moved)
  }
  item.state.delete('slot')
  return Object.assign(item, { possessor: holder.id, location: NOWHERE })
}

export function putDown(item: GameObject, location: Location): GameObject {
  item.state.delete('slot')
  return Object.assign(item, { possessor: OBJECT_INVALID, location })
}

/** An item goes to the owner if there is one. All else goes to the location. */
export function place(world: World, object: GameObject, location: Location, owner: number): GameObject | undefined {
  const holder = object.type === TYPES.item ? world.objects.get(owner) : undefined
  return holder ? giveItem(world, object, holder) : putDown(object, location)
}
