import {
  DiagnosticList,
  type LinkContext,
  type LinkedSource,
  type MentionPlace,
  type Place,
  type SourceFile,
  SourceText,
} from '@modbuild/contract'
import type { NamedNumbers } from '@modbuild/games'
import { keyNumber, parseTableName, readSource, type SourceRow, type TableName } from '@modbuild/twoda'
import { plainText, wordAt } from './plain-text.ts'
import { type Cell, optionsFor } from './review.ts'

/** Where a file sets a cell; else where it has the row, with `isExact` false. */
type Finder = (cell: Cell) => (Place & { readonly isExact: boolean }) | undefined

/** The place of each cell of a built table: in the last patch that sets it, or else in the whole table. */
export async function locateInTable(
  context: LinkContext,
  source: LinkedSource,
  cells: readonly Cell[],
): Promise<MentionPlace[]> {
  const files = source.paths.map((path: string): SourceFile => context.read(path))
  const key = JSON.stringify([
    'cells',
    files.map(({ path, hash }) => [path, hash]),
    source.value,
    cells.map(({ row, column }) => [row, column]),
  ])
  return context.remember(key, async (): Promise<MentionPlace[]> => {
    const named = files.map((file) => ({ file, name: parseTableName(file.path) })).reverse()
    const parts: { file: SourceFile; find: Finder; framer?: SourceText }[] = []
    for (const { file, name } of named.sort((a, b) => Number(b.name?.isPatch) - Number(a.name?.isPatch))) {
      if (!name) continue
      const find = name.form === 'plain' ? plainFinder(file.bytes) : await sheetFinder(context, source, file, name)
      parts.push({ file, find, framer: name.form === 'xlsx' ? undefined : SourceText.of(file.bytes) })
    }
    return cells.map((cell: Cell): MentionPlace => {
      const found = parts.map((part) => ({ ...part, place: part.find(cell) }))
      const best = found.find(({ place }) => place?.isExact) ?? found.find(({ place }) => place)
      const field = `row ${cell.row}${cell.column && `, ${cell.column}`}`
      if (best?.place?.line === undefined) return { field }
      const { line, column, length } = best.place
      return { file: best.file.path, line, column, length, frame: best.framer?.frame(line, column) }
    })
  })
}

function plainFinder(bytes: Buffer): Finder {
  const { columns = [], rows = [] } = plainText(bytes) ?? {}
  return ({ row, column }: Cell): ReturnType<Finder> => {
    const word = rows[row] && wordAt(rows[row].text, columns.indexOf(column.toLowerCase()) + 1)
    return word && { line: rows[row].line, column: word.index + 1, length: word[0].length, isExact: true }
  }
}

async function sheetFinder(
  context: LinkContext,
  source: LinkedSource,
  file: SourceFile,
  name: TableName,
): Promise<Finder> {
  const sheetName = name as Parameters<typeof readSource>[1]
  const { columns, rows } = await readSource(
    file.bytes,
    sheetName,
    optionsFor(context, source.name),
    DiagnosticList.throwing(),
  )
  const numbers = new Map((source.value as NamedNumbers | undefined)?.names.map(({ name, number }) => [name, number]))
  const byNumber = new Map(
    rows.map((row: SourceRow, index: number): [number, SourceRow] => [
      numbers.get(row.key.toLowerCase()) ??
        (name.isPatch || numbers.size > 0 ? keyNumber(row.key) : undefined) ??
        (name.isPatch ? -1 : index),
      row,
    ]),
  )
  return ({ row, column }: Cell): ReturnType<Finder> => {
    const index = columns.findIndex(({ name }) => name.toLowerCase() === column.toLowerCase())
    const found = byNumber.get(row)
    const isExact = !!found?.cells[index]
    return found && { ...found.place(isExact ? index : undefined), isExact }
  }
}
