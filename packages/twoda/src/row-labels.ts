import { DiagnosticList, type TaskContext, unlessFaulty } from '@modbuild/contract'
import itemKeys from '../../../schemas/item-keys.json' with { type: 'json' }
import { readTable } from './codec.ts'
import { type TableSettings, tableOptions } from './options.ts'

const LABEL = itemKeys['2da'].label.toLowerCase()

/** Gives the column by which people know a table's rows: `Label`, or else the first such as `FeatLabel`. It can be -1. */
export function namingColumn(columns: readonly string[]): number {
  const names = columns.map((name: string): string => name.toLowerCase())
  return names.includes(LABEL) ? names.indexOf(LABEL) : names.findIndex((name) => name.endsWith(LABEL))
}

/** Gives the label of each row of a built table, or an empty one. A fault in it is left to the task that builds it. */
export function rowLabels(bytes: Uint8Array, resource: string, settings: TableSettings): string[] | undefined {
  const table = unlessFaulty(() => readTable(bytes, tableOptions(resource, settings), new DiagnosticList()))
  const column = table ? namingColumn(table.columns.map(({ name }): string => name)) : -1
  return table?.rows.map(({ cells }): string => cells[column] ?? '')
}

export async function readRowLabels(context: TaskContext, resource: string): Promise<string[] | undefined> {
  const file = await context.resource(resource)
  return (
    file && rowLabels(file.bytes, resource, { game: context.setting('game'), encoding: context.setting('encoding') })
  )
}
