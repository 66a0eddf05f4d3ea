import { DiagnosticList } from '@modbuild/contract'
import { isGff4 } from '@modbuild/gff/v4'
import { isBinaryTable, readBinary, writeBinary } from './binary.ts'
import { checkCells } from './cell-faults.ts'
import { readGda, withTypes, writeGda } from './gda.ts'
import type { Table, TableFormat } from './model.ts'
import type { TableOptions } from './options.ts'
import { readText, writeText } from './text.ts'

export function formatOf(bytes: Uint8Array): TableFormat {
  return isGff4(bytes) ? 'GDA' : isBinaryTable(bytes) ? 'V2.b' : 'V2.0'
}

/** Reads a table in any of the games' own formats, whichever `options` names. */
export function readTable(
  bytes: Uint8Array,
  options: TableOptions,
  findings: DiagnosticList = DiagnosticList.throwing(),
  file?: string,
): Table {
  const format = formatOf(bytes)
  if (format === 'GDA') return readGda(bytes)
  return format === 'V2.b' ? readBinary(bytes, options) : readText(bytes, options, findings, file)
}

export function writeTable(table: Table, options: TableOptions): Buffer {
  checkCells(table, options)
  if (options.format === 'GDA') return writeGda(withTypes(table))
  return options.format === 'V2.b' ? writeBinary(table, options) : options.encoding.encode(writeText(table))
}
