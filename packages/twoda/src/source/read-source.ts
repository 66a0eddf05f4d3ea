import type { DiagnosticList } from '@modbuild/contract'
import { readSheetFile, type Sheet, type SheetForm, type SheetRow } from '@modbuild/io'
import type { TableFileForm, TableName } from '../names.ts'
import type { TableOptions } from '../options.ts'
import { tableInSheet } from './read-sheet.ts'
import type { TableSource } from './table-source.ts'

export async function readSource(
  bytes: Uint8Array,
  { resource, form, isPatch }: TableName & { readonly form: Exclude<TableFileForm, 'plain'> },
  options: TableOptions,
  findings: DiagnosticList,
  file?: string,
): Promise<TableSource> {
  if (form === 'yaml') return (await import('./read-yaml.ts')).readYamlPatch(bytes, findings, file)
  return tableInSheet(await openSheet(bytes, resource, form, options, findings, file), isPatch, findings, file)
}

export async function openSheet(
  bytes: Uint8Array,
  resource: string,
  form: SheetForm,
  { fallback }: TableOptions,
  findings: DiagnosticList,
  file?: string,
): Promise<Sheet> {
  const stem = resource.replace(/\..*/, '')
  const sheet = await readSheetFile(bytes, form, {
    trim: true,
    fallback,
    sheetNames: [resource, stem],
    onGuessedSheet(name: string): void {
      const message = `The workbook has several sheets, and "${name}" is taken as the table`
      findings.warn('2da/which-sheet', message, { file }, `Name the right one "${stem}".`)
    },
  })
  return form === 'xlsx' ? trimmed(sheet) : sheet
}

/** A stray space cannot be seen in a workbook. One that is meant has the cell in quotes, as in a 2DA. */
function trimmed(sheet: Sheet): Sheet {
  const trim = ({ line, cells }: SheetRow): SheetRow => ({
    line,
    cells: cells.map((cell: string): string => /^"(\s.*|.*\s)"$/s.exec(cell)?.[1] ?? cell.trim()),
  })
  return { ...sheet, rows: sheet.rows.map(trim) }
}
