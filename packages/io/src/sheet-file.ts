import { type CsvOptions, readCsv, writeCsv } from './csv.ts'
import type { Sheet } from './sheet.ts'
import type { DecodeOptions } from './text.ts'

export type SheetForm = 'csv' | 'tsv' | 'xlsx'

export interface SheetFileOptions extends CsvOptions, DecodeOptions {
  /** Lists the names to look for among a workbook's sheets. */
  readonly sheetNames?: readonly string[]
  /** Receives the name of the sheet that was taken, if several hold something and none has one of those names. */
  onGuessedSheet?(name: string): void
}

/** Reads one sheet from a file in any form that a spreadsheet saves. The code for workbooks is loaded only for one. */
export async function readSheetFile(bytes: Uint8Array, form: SheetForm, options: SheetFileOptions): Promise<Sheet> {
  if (form !== 'xlsx') return readCsv(bytes, { delimiter: form === 'tsv' ? '\t' : ',', ...options })
  const { chooseSheet, readWorkbook } = await import('./workbook.ts')
  const sheets = await readWorkbook(bytes)
  const sheet = chooseSheet(sheets, options.sheetNames)
  const { name = '' } = sheet
  const isNamed = options.sheetNames?.some((wanted: string): boolean => wanted.toLowerCase() === name.toLowerCase())
  if (!isNamed && sheets.filter(({ rows }: Sheet): boolean => rows.length > 0).length > 1)
    options.onGuessedSheet?.(name)
  return sheet
}

export async function writeSheetFile(
  rows: readonly (readonly string[])[],
  form: SheetForm,
  delimiter: string = form === 'tsv' ? '\t' : ',',
): Promise<Uint8Array> {
  if (form === 'xlsx') return (await import('./workbook-writer.ts')).writeWorkbook(rows)
  const text = writeCsv(rows, delimiter)
  // Excel takes a file without the mark to be in the system's code page, and would garble it.
  return Buffer.from(Buffer.byteLength(text) > text.length ? `\ufeff${text}` : text)
}
