import { gameProfile } from '@modbuild/games'
import type { Table } from '@modbuild/twoda'
import type { World } from '../world.ts'
import { NotModelled } from './calls.ts'

const columnsByName = new WeakMap<Table, Map<string, number>>()

export function hasNwnRules({ scripts }: World): boolean {
  return gameProfile(scripts.settings.game).features.nwnRules === true
}

export function cellOf(table: Table | undefined, column: string, row: number): string {
  if (!table) return ''
  const columns =
    columnsByName.get(table) ??
    new Map(table.columns.map(({ name }, index) => [name.toLowerCase(), index] as const).reverse())
  columnsByName.set(table, columns)
  return table.rows[row]?.cells[columns.get(column.toLowerCase()) ?? -1] ?? table.defaultValue ?? ''
}

/** Reads a table that holds a rule of the game. Without it, the action has no result. */
export function ruleText(world: World, name: string, column: string, row: number): string {
  const table = world.data.table(name)
  if (!table)
    throw new NotModelled(`That needs ${name.toLowerCase()}.2da, which is in neither the mod nor its game data.`)
  return cellOf(table, column, row)
}

/** An empty cell gives 0. */
export function rule(world: World, name: string, column: string, row: number): number {
  return Number(ruleText(world, name, column, row)) || 0
}
