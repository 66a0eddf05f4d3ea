import { type Diagnostic, type DiagnosticList, failingOnErrors, InputError, type Json } from '@modbuild/contract'
import { NEEDS_PROJECT } from '@modbuild/games'
import { writeSheetFile } from '@modbuild/io'
import { formatOf, readTable, writeTable } from './codec.ts'
import { type Column, sameTable, type Table } from './model.ts'
import { parseTableName, tableFormOf } from './names.ts'
import { type TableOptions, type TableSettings, tableOptions } from './options.ts'
import { readSource } from './source/read-source.ts'
import { isRowName, type SourceRow } from './source/table-source.ts'
import { wholeTable } from './source/whole-table.ts'
import { sheetOfTable } from './source/write-sheet.ts'

export interface ConvertSettings extends TableSettings {
  warn?(diagnostic: Diagnostic): void
}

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
  throw new InputError('2da/needs-project', `The row "${named.key}" has a name in place of a number`, {
    ...named.place(),
    hint,
  })
}

/** From any form to any other, as the two file names say. */
export function convertTable(
  bytes: Uint8Array,
  fromName: string,
  toName: string,
  settings: ConvertSettings = {},
): Promise<Uint8Array> {
  return failingOnErrors(settings.warn, async (findings: DiagnosticList): Promise<Uint8Array> => {
    const form = tableFormOf(toName) ?? 'plain'
    const options = tableOptions(parseTableName(toName) ? toName : fromName, settings)
    const table = await readAnyForm(bytes, fromName, options, findings)
    if (findings.hasErrors) return new Uint8Array()
    return form === 'plain' ? writeTable(table, options) : writeSheetFile(sheetOfTable(table, form), form)
  })
}

/**
 * Whether a source has the values of a built table, whatever its layout. `undefined` if the source alone cannot
 * tell, because it is a patch or uses names: such a source must never be replaced by a conversion of the table.
 */
export async function tableSourceMatches(
  source: Uint8Array,
  sourceName: string,
  built: Uint8Array,
  settings: TableSettings = {},
): Promise<boolean | undefined> {
  if (parseTableName(sourceName)?.isPatch) return undefined
  const options = { ...tableOptions(sourceName, settings), format: formatOf(built) }
  try {
    const table = await failingOnErrors(
      undefined,
      (findings: DiagnosticList): Promise<Table> => readAnyForm(source, sourceName, options, findings),
    )
    // A GDA spells its numbers and names in its own way.
    return sameTable(
      options.format === 'GDA' ? readTable(writeTable(table, options), options) : table,
      readTable(built, options),
    )
  } catch (error) {
    if (error instanceof InputError && error.code === '2da/needs-project') return undefined
    throw error
  }
}

export function describeTable(
  bytes: Uint8Array,
  name: string,
  settings: ConvertSettings = {},
): Promise<Record<string, Json | undefined>> {
  return failingOnErrors(settings.warn, async (findings: DiagnosticList): Promise<Record<string, Json | undefined>> => {
    const form = tableFormOf(name) ?? 'plain'
    const options = tableOptions(name, settings)
    const parsed = parseTableName(name)
    const sourceName = parsed ?? { resource: name, form, isPatch: false }
    const { form: sourceForm } = sourceName
    const { columns, rows, defaultValue } =
      sourceForm === 'plain'
        ? readTable(bytes, options, findings)
        : await readSource(bytes, { ...sourceName, form: sourceForm }, options, findings)
    return {
      format: '2da',
      version: sourceForm === 'plain' ? formatOf(bytes) : undefined,
      rows: rows.length,
      default: defaultValue,
      columns: columns.map(({ name, type }: Column): string => (type ? `${name}:${type}` : name)),
    }
  })
}
