import { type DiagnosticList, type Facts, failingOnErrors, InputError } from '@modbuild/contract'
import { NEEDS_PROJECT } from '@modbuild/games'
import { writeSheetFile } from '@modbuild/io'
import { formatOf, readTable, writeTable } from './codec.ts'
import type { Column, Table } from './model.ts'
import { parseTableName, tableFormOf } from './names.ts'
import { type TableOptions, type TableSettings, tableOptions } from './options.ts'
import { readSource } from './source/read-source.ts'
import { isRowName, type SourceRow } from './source/table-source.ts'
import { wholeTable } from './source/whole-table.ts'
import { sheetOfTable } from './source/write-sheet.ts'

async function readAnyForm(
  bytes: Uint8Array,
  name: string,
  options: TableOptions,
  findings: DiagnosticList,
): Promise<Table> {
  const form = tableFormOf(name) ?? 'plain'
  if (form === 'plain') return readTable(bytes, options, findings)
  const resource = parseTableName(name)?.resource ?? name
  const source = await readSource(bytes, { resource, form, isPatch: false }, options, findings)
  const named = source.rows.find(({ key }: SourceRow): boolean => isRowName(key))
  if (!named) return wholeTable(source, { options, findings })
  const hint = `${NEEDS_PROJECT} If it is only a label, put an apostrophe (') before it.`
  const message = `The row "${named.key}" has a name in place of a number`
  throw new InputError('2da/needs-project', message, { ...named.place(), hint })
}

/** Converts from any form to any other, as the two file names say. */
export function convertTable(
  bytes: Uint8Array,
  fromName: string,
  toName: string,
  settings: TableSettings = {},
): Promise<Uint8Array> {
  return failingOnErrors(settings.warn, async (findings: DiagnosticList): Promise<Uint8Array> => {
    const form = tableFormOf(toName) ?? 'plain'
    const options = tableOptions(parseTableName(toName) ? toName : fromName, settings)
    const table = await readAnyForm(bytes, fromName, options, findings)
    if (findings.hasErrors) return new Uint8Array()
    return form === 'plain' ? writeTable(table, options) : writeSheetFile(sheetOfTable(table, form), form)
  })
}

export function describeTable(bytes: Uint8Array, name: string, settings: TableSettings = {}): Promise<Facts> {
  return failingOnErrors(settings.warn, async (findings: DiagnosticList): Promise<Facts> => {
    const options = tableOptions(name, settings)
    const { resource = name, form = tableFormOf(name) ?? 'plain', isPatch = false } = parseTableName(name) ?? {}
    const { columns, rows, defaultValue } =
      form === 'plain'
        ? readTable(bytes, options, findings)
        : await readSource(bytes, { resource, form, isPatch }, options, findings)
    return {
      format: '2da',
      version: form === 'plain' ? formatOf(bytes) : undefined,
      rows: rows.length,
      default: defaultValue,
      columns: columns.map(({ name, type }: Column): string => (type ? `${name}:${type}` : name)),
    }
  })
}
