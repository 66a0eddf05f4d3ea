import type { Cells } from './schema.ts'

/** A rule about a whole row, blamed on one of its cells. */
export interface RowFault {
  readonly column: string
  readonly code: string
  readonly message: string
}

const ARMOUR_ROW = 16
const CHEST_SLOT = 0x2
const RANGED_ROWS = [6, 7, 8, 11, 31, 59, 61, 63]
const AMMUNITION_ROWS = [20, 25, 27]
const SHIELD = 7
const IN_PARTS = 2
const TRIDENT_ROW = 95

/** The rules of baseitems.2da that tie cells together, or that come from what the engine has built in. */
export function baseItemFaults(cells: Cells, row: number, isClassic: boolean): RowFault[] {
  const faults: RowFault[] = []
  const at = (column: string): number => cells.number(row, column)
  const fault = (column: string, code: string, message: string): void => {
    faults.push({ column, code: `baseitems/${code}`, message })
  }
  const isWeapon = at('WeaponType') > 0
  const isRanged = at('RangedWeapon') > 0

  if (row !== ARMOUR_ROW && (at('ModelType') === 3 || at('EquipableSlots') & CHEST_SLOT)) {
    const message = `Row ${row} is armour, but the game gives an armour class only to that of row ${ARMOUR_ROW}.`
    fault(at('ModelType') === 3 ? 'ModelType' : 'EquipableSlots', 'new-armour', message)
  }
  if (isRanged && !RANGED_ROWS.includes(row)) {
    fault('RangedWeapon', 'new-ranged', `Row ${row} is a new ranged weapon, and the game knows only its own.`)
  } else if (isRanged && ![...AMMUNITION_ROWS, row].includes(at('RangedWeapon'))) {
    fault('RangedWeapon', 'ammunition', `The ammunition of row ${row} must be row 20, 25 or 27, or the row itself.`)
  }
  for (const what of ['Range', 'Props']) {
    if (at(`Min${what}`) > at(`Max${what}`))
      fault(`Min${what}`, 'min-above-max', `Min${what} of row ${row} is above its Max${what}.`)
  }
  if (isClassic && at('ModelType') === IN_PARTS && at('MaxRange') > 249 && at('MaxRange') <= 255) {
    fault('MaxRange', 'max-range', `MaxRange of row ${row} is above 249, the most for an item in three parts.`)
  }
  if (at('ModelType') === IN_PARTS && isWeapon && cells.text(row, 'ItemClass').length > 5) {
    const message = `ItemClass of row ${row} has over 5 characters, too many for the names of its visual effects.`
    fault('ItemClass', 'long-class', message)
  }

  const slashes = ['%AnimSlashL', '%AnimSlashR', '%AnimSlashS']
  const needs = (columns: readonly string[], isMet: boolean, what: string): void => {
    const column = isMet ? undefined : columns.find((name: string): boolean => Math.abs(at(name)) > 0)
    if (column) fault(column, 'no-effect', `${column} of row ${row} has no effect, as the item is not a ${what}.`)
  }
  needs(['PrefAttackDist'], isWeapon, 'weapon')
  needs(slashes, isWeapon && !isRanged, 'melee weapon')
  needs(['BaseAC', 'ArmorCheckPen', 'ArcaneSpellFailure'], at('WeaponWield') === SHIELD, 'shield')

  const [left, right, straight] = slashes.map(at)
  const isGamesOwn = row === TRIDENT_ROW && [left, right, straight].join() === '5,5,90'
  if (isWeapon && !isRanged && !isGamesOwn && left + right + straight > 0) {
    const column = left + straight !== 100 ? slashes[0] : right + straight !== 100 ? slashes[1] : undefined
    if (column) fault(column, 'slash-chances', `${column} and %AnimSlashS of row ${row} do not add up to 100.`)
  }
  return faults
}
