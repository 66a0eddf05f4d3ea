import type { Change, Tree } from '@modbuild/contract'
import { guardCell, type Printed, printYaml, type SheetForm, writeSheetFile } from '@modbuild/io'
import { BLANK } from '../model.ts'
import { COLUMNS_KEY, DEFAULT_KEY, isSpecialCell, isSpecialHeading, ROW_LABEL } from '../source/table-source.ts'
import { keepingSpaces } from '../source/write-sheet.ts'

/** Writes the changes of a table as a patch. It chooses rows by number, since labels need not be unique. */
export async function writeTablePatch(changes: readonly Change[], form: SheetForm | 'yaml'): Promise<Uint8Array> {
  const headings = new Map<string, string>()
  const deleted = new Set<string>()
  const rows = new Map<string, Map<string, string>>()
  let defaultValue: string | undefined
  const put = (number: string, name: string, cell: Tree | undefined): void => {
    if (deleted.has(name)) return
    if (!headings.has(name)) headings.set(name, guardCell(name, isSpecialHeading))
    const text = cell?.value ?? (name === ROW_LABEL ? number : '')
    rows.set(number, (rows.get(number) ?? new Map()).set(name, guardCell(text, isSpecialCell) || BLANK))
  }
  for (const { path, value } of changes) {
    const [part, name, column] = path as string[]
    if (part === 'default') defaultValue = value?.value ?? BLANK
    else if (part === 'columns') {
      const type = value && value.value !== 'text' ? `:${value.value}` : ''
      headings.set(name, `${name}${type} (${value ? 'new' : 'delete'})`)
      if (!value) deleted.add(name)
    } else if (column !== undefined) put(name, column, value)
    else {
      rows.set(value ? name : `${name} (delete)`, new Map())
      for (const [each, cell] of value?.fields ?? []) put(name, each, cell)
    }
  }
  const lines = [...rows].sort(([a], [b]): number => Number.parseInt(a, 10) - Number.parseInt(b, 10))
  if (form !== 'yaml') {
    const above = defaultValue === undefined ? [] : [[DEFAULT_KEY, guardCell(defaultValue)]]
    const body = lines.map(([key, cells]): string[] => [
      key,
      ...Array.from(headings.keys(), (name) => cells.get(name) ?? ''),
    ])
    const grid = [...above, ['row', ...headings.values()], ...body]
    return writeSheetFile(form === 'xlsx' ? grid.map((cells: string[]) => cells.map(keepingSpaces)) : grid, form)
  }
  const patch = new Map<string, Printed>(defaultValue === undefined ? [] : [[DEFAULT_KEY, defaultValue]])
  const marked = changes.flatMap(({ path: [part, name] }) =>
    part === 'columns' ? [headings.get(name as string) as string] : [],
  )
  if (marked.length > 0) patch.set(COLUMNS_KEY, marked)
  for (const [key, cells] of lines) {
    patch.set(key, new Map(Array.from(cells, ([name, text]) => [guardCell(name, isSpecialHeading), text])))
  }
  return Buffer.from(printYaml(patch))
}
