import { meaningOfColumn } from '@modbuild/nwn-checks'
import { type TableName, type TableSettings, tableOptions } from '@modbuild/twoda'
import type { ModFile } from '../mod-sources.ts'
import { TableDocument } from '../query/table-document.ts'
import type { Draft } from './draft.ts'

/** Changes the cells of the columns that the rules know. */
export async function renameInTable(draft: Draft, { path, scopes }: ModFile, name: TableName): Promise<void> {
  const { mod, subject } = draft
  const options = tableOptions(name.resource, scopes[0].settings as TableSettings)
  const table = await TableDocument.open({ path, bytes: mod.bytesOf(path), name, options })
  let isChanged = false
  for (const [row, cells] of table.data.entries()) {
    for (const [column, cell] of Object.entries(cells)) {
      if (cell === null || !subject.isSpelt(String(cell))) continue
      const meaning = meaningOfColumn(name.resource, column)
      if (meaning && subject.fits(meaning)) {
        table.change([row, column], { kind: 'set', valueFor: (): string => subject.respell(String(cell)) })
        isChanged = true
      } else if (!meaning && name.form === 'xlsx') {
        draft.doubt({
          file: path,
          reason: 'A cell of unknown meaning holds the name.',
          text: `${column} of row ${cells.row}`,
        })
      }
    }
  }
  if (isChanged) draft.rewrite(path, await table.save())
}
