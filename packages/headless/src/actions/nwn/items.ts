import { OBJECT_INVALID } from '@modbuild/nwscript/vm'
import { type GameObject, idOf, TYPES } from '../../objects.ts'
import { act } from '../../state/action-queue.ts'
import { NotModelled } from '../../state/calls.ts'
import { copyOf } from '../../state/copies.ts'
import { clamp, fieldOf, numberOf, ofType, valueIn } from '../../state/fields.ts'
import { allItemsOf, giveItem, itemInSlot, place, putDown, setStackSize, stackSizeOf } from '../../state/inventory.ts'
import { locationOf } from '../../state/search.ts'
import { rule } from '../../state/tables.ts'
import type { Actions, World, WorldCall } from '../../world.ts'

const MAX_CHARGES = 250
const [SIMPLE_MODEL, WEAPON_COLOUR, WEAPON_MODEL, ARMOUR_MODEL, ARMOUR_COLOUR] = [0, 1, 2, 3, 4]
/** Both lists are in the order of the game's `ITEM_APPR_ARMOR_` constants. */
const ARMOUR_PARTS =
  'RFoot LFoot RShin LShin LThigh RThigh Pelvis Torso Belt Neck RFArm LFArm RBicep LBicep RShoul LShoul RHand LHand Robe'.split(
    ' ',
  )
const COLOURS = ['Leather1', 'Leather2', 'Cloth1', 'Cloth2', 'Metal1', 'Metal2']

function ofItem<Result>(
  invalid: Result,
  handle: (world: World, item: GameObject, ...args: never[]) => Result,
): Actions[string] {
  return ({ world }, id: number, ...args: unknown[]): Result => {
    const item = ofType(world, id, TYPES.item)
    return item ? handle(world, item, ...(args as never[])) : invalid
  }
}

/** Makes an action that waits its turn, and is then done to an item if that still exists. */
function queued(handle: (call: WorldCall, item: GameObject, other: number) => unknown): Actions[string] {
  return (call, id: number, other: number): void =>
    act(call, (): void => {
      const item = ofType(call.world, id, TYPES.item)
      if (item) handle(call, item, other)
    })
}

function holds(world: World, id: number, item: GameObject): boolean {
  return allItemsOf(world, id).includes(item)
}

function handOver(world: World, item: GameObject, from: number, to: number): void {
  const holder = world.objects.get(to)
  if (holder && holds(world, from, item)) giveItem(world, item, holder)
}

function appearanceLabel(type: number, index: number): string {
  if (type === ARMOUR_COLOUR && index >= COLOURS.length)
    return `APart_${Math.floor(index / COLOURS.length) - 1}_Col_${index % COLOURS.length}`
  if (type === ARMOUR_COLOUR) return `${COLOURS[index]}Color`
  return type === ARMOUR_MODEL
    ? `ArmorPart_${ARMOUR_PARTS[index]}`
    : `ModelPart${type === SIMPLE_MODEL ? 1 : index + 1}`
}

/** A weapon's part holds its model in the tens, and its colour in the last digit. */
function appearanceOf(item: GameObject, type: number, index: number): number {
  const label = appearanceLabel(type, index)
  const value = Number(fieldOf(item, label) ?? (label.startsWith('APart') ? 255 : 0))
  return type === WEAPON_COLOUR ? value % 10 : type === WEAPON_MODEL ? Math.floor(value / 10) : value
}

function copyItem(
  world: World,
  item: GameObject,
  owner: number,
  withVariables: number,
  changes: [string, number][],
): number {
  if (allItemsOf(world, item.id).length > 0) return OBJECT_INVALID
  const copy = copyOf(world, item, withVariables !== 0)
  for (const [label, value] of changes) copy.state.set(label, value)
  return idOf(place(world, copy, item.location, world.objects.get(owner) ? owner : item.possessor))
}

export const itemActions: Actions = {
  GetItemInSlot: ({ world }, slot: number, id: number): number => idOf(itemInSlot(world, id, slot)),
  GetItemStackSize: ofItem(0, (_, item) => stackSizeOf(item)),
  GetNumStackedItems: ofItem(0, (_, item) => stackSizeOf(item)),
  SetItemStackSize: ofItem(undefined, (world, item, size: number) => void setStackSize(world, item, size)),
  SetItemCharges: ofItem(undefined, (world, item, charges: number) => {
    const had = numberOf(item, 'Charges')
    item.state.set('Charges', clamp(charges, 0, MAX_CHARGES))
    if (charges <= 0 && had > 0) world.clock.after(0, () => world.objects.destroy(item.id))
  }),
  GetWeaponRanged: ofItem(
    false,
    (world, item) => rule(world, 'baseitems', 'RangedWeapon', numberOf(item, 'BaseItem')) > 0,
  ),
  GetHasInventory: ({ world }, id: number): boolean => {
    const object = world.objects.get(id)
    if (object?.type === TYPES.item) return rule(world, 'baseitems', 'Container', numberOf(object, 'BaseItem')) > 0
    return !!ofType(world, id, TYPES.creature | TYPES.store) || numberOf(object, 'HasInventory') > 0
  },
  GetGoldPieceValue: ofItem(0, (_, item) => {
    if (numberOf(item, 'Plot')) return 0
    if (item.state.has('hasNewPrice') || !numberOf(item, 'Identified') || valueIn(item.struct, 'Cost') === undefined)
      throw new NotModelled("The test world knows only the price in a blueprint, which is not this item's price.")
    return Math.round((numberOf(item, 'Cost') / (Number(valueIn(item.struct, 'StackSize')) || 1)) * stackSizeOf(item))
  }),
  GetItemAppearance: ofItem(-1, (_, item, type: number, index: number) => appearanceOf(item, type, index)),
  CopyItem: ofItem(OBJECT_INVALID, (world, item, owner: number, withVariables: number) =>
    copyItem(world, item, owner, withVariables, []),
  ),
  CopyItemAndModify: ofItem(
    OBJECT_INVALID,
    (world, item, type: number, index: number, value: number, withVariables: number) => {
      const label = appearanceLabel(type, index)
      const old = numberOf(item, label)
      const part =
        type === WEAPON_COLOUR ? old - (old % 10) + value : type === WEAPON_MODEL ? value * 10 + (old % 10) : value
      return copyItem(world, item, OBJECT_INVALID, withVariables, [[label, part]])
    },
  ),

  ActionEquipItem: queued(({ world, self }, item, slot) => {
    const isKnown =
      numberOf(item, 'Identified') || !(valueIn(item.struct, 'PropertiesList') as unknown[] | undefined)?.length
    if (!holds(world, self, item) || !isKnown) return
    if (!(rule(world, 'baseitems', 'EquipableSlots', numberOf(item, 'BaseItem')) & (1 << slot))) return
    itemInSlot(world, self, slot)?.state.delete('slot')
    item.possessor = self
    item.state.set('slot', slot)
  }),
  ActionUnequipItem: queued(({ self }, item) => item.possessor === self && item.state.delete('slot')),
  ActionGiveItem: queued(({ world, self }, item, to) => handOver(world, item, self, to)),
  ActionTakeItem: queued(({ world, self }, item, from) => handOver(world, item, from, self)),
  ActionPutDownItem: queued(
    ({ world, self }, item) => holds(world, self, item) && putDown(item, locationOf(world, self)),
  ),
  ActionPickUpItem: queued(
    ({ world, self }, item) => item.possessor === OBJECT_INVALID && place(world, item, item.location, self),
  ),
}
