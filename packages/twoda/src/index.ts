// What other packages may use.
export { cellFault } from './cell-faults.ts'
export { applyToTable, changesOfPatches } from './changes/read-patch.ts'
export { type TableTree, tableOf, tableTree } from './changes/tree.ts'
export { writeTablePatch } from './changes/write-patch.ts'
export { formatOf, readTable, writeTable } from './codec.ts'
export { constantName } from './include.ts'
export { BLANK, type Table } from './model.ts'
export { parseTableName, type TableName } from './names.ts'
export { type TableOptions, type TableSettings, tableOptions } from './options.ts'
export { twodaPlugin } from './plugin.ts'
export { namingColumn, rowLabels } from './row-labels.ts'
export { mayBeDamaged } from './source/damage.ts'
export { readSource } from './source/read-source.ts'
export {
  COLUMNS_KEY,
  COPY_OF,
  isRowName,
  isSpecialCell,
  keyNumber,
  ROW_LABEL,
  type SourceRow,
  type TableSource,
} from './source/table-source.ts'
export { wholeTable } from './source/whole-table.ts'
export { WORD } from './text.ts'
export { joinTables, type PrintedForm, printTable } from './xoreos.ts'
