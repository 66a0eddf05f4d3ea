// Merges tables cell by cell. The game knows a row by its number, so two new rows with one number are a conflict.
import { isSameNumber, type Part, type Stretch } from '@modbuild/changes'
import {
  type ComparedFile,
  groupBy,
  type MergeContext,
  type MergedFile,
  type Merger,
  type Tree,
  type Versions,
} from '@modbuild/contract'
import type { FormatOptions } from '@modbuild/games'
import {
  csvInText,
  type Grid,
  type GridRow,
  gridParts,
  type MergedText,
  mergeConverted,
  mergeTexts,
  nodeParts,
  notUnderstood,
} from '@modbuild/io'
import { formatOf, readTable, writeTable } from './codec.ts'
import { convertTable } from './convert.ts'
import { BLANK } from './model.ts'
import type { TableName } from './names.ts'
import { tableOptions } from './options.ts'
import { namingColumn } from './row-labels.ts'
import { findTable } from './source/read-sheet.ts'
import { WORD } from './text.ts'
import { tableWording } from './wording.ts'

interface Line extends Omit<GridRow, 'ids' | 'name'> {
  readonly values: readonly string[]
}

const HEADING = { ids: ['\0', undefined, undefined, '\0'], name: 'the names of the columns' }

/** A row of a whole table is followed by its label if a new line above has moved it. A row of a patch has only its key. */
function identify(
  lines: readonly Line[],
  columns: readonly string[],
  keyAt: number,
  isByKey: boolean,
  isPatch: boolean,
): GridRow[] {
  const names = columns.map((name: string): string => name.toLowerCase())
  const labelAt = namingColumn(columns)
  const filled = (value: string = ''): string => (value === BLANK ? '' : value)
  const byLabel = groupBy(lines, ({ values }: Line): string => filled(values[labelAt]))
  return lines.map((line: Line, at: number): GridRow => {
    const key = (isByKey && line.values[keyAt]?.trim()) || String(at)
    const label = filled(line.values[labelAt])
    const unique = label && byLabel.get(label)?.length === 1 ? label : undefined
    if (isPatch || !/^\d+$/.test(key)) return { ...line, ids: [key, undefined, undefined, key], name: `row ${key}` }
    const content = line.values
      .flatMap((value, column) => (column !== keyAt && filled(value) ? `${names[column]}=${value}` : []))
      .join('\0')
    const ids = [`${key} ${label || content}`, unique, (!label && content) || undefined, key]
    return { ...line, ids, name: unique ?? `row ${key}${label && ` (${label})`}` }
  })
}

function plainGrid(text: string): Grid {
  const lines = Array.from(text.replace('\x1a', ' ').matchAll(/[^\r\n]+/g), ({ 0: line, index: start }): Line => {
    const words = (): RegExpExecArray[] => [...line.matchAll(new RegExp(WORD))]
    const cells = (): Stretch[] =>
      words().map(({ 0: word, index }) => ({ start: start + index, end: start + index + word.length }))
    return {
      start,
      end: start + line.trimEnd().length,
      cells,
      values: words().map(([word]): string => word.replaceAll('"', '')),
    }
  }).filter(({ values }: Line): boolean => values.length > 0)
  const [heading, ...body] = lines.slice(/^DEFAULT:/i.test(lines[1]?.values[0] ?? '') ? 2 : 1)
  if (!heading) throw notUnderstood('It has no columns')
  const columns = ['', ...heading.values]
  // The column of row numbers has no name.
  const cells = (): Stretch[] => [{ start: heading.start, end: heading.start }, ...heading.cells()]
  const rows = [{ ...heading, ...HEADING, cells }, ...identify(body, columns, 0, false, false)]
  return { text, columns, rows, delimiter: '', blank: BLANK }
}

function sheetGrid(text: string, { form, isPatch }: TableName): Grid {
  const { sheet, placeOf } = csvInText(text, form === 'tsv' ? '\t' : ',')
  const { heading, body, keyAt, isShifted } = findTable(sheet, isPatch)
  if (isShifted) throw notUnderstood('Its column of row numbers has no heading')
  const lines = body.map((row): Line => ({ ...placeOf(row), values: row.cells }))
  const rows = [{ ...placeOf(heading), ...HEADING }, ...identify(lines, heading.cells, keyAt, true, isPatch)]
  return { text, columns: heading.cells, rows, delimiter: sheet.delimiter ?? ',', blank: '' }
}

/** A row that one side has added would lose its number if the other has put in or taken out a line above it. */
function refuseShifts([base, ...sides]: readonly (Grid | undefined)[]): void {
  const numbers = new Map(base?.rows.map(({ ids }: GridRow) => [ids[1] ?? ids[2], ids[3]]))
  const hasShifted = (grid?: Grid): boolean =>
    grid?.rows.some(
      ({ ids: [, label, content, key] }) => (label ?? content) && (numbers.get(label ?? content) ?? key) !== key,
    ) ?? false
  const areResized = sides.every((grid) => grid?.rows.length !== base?.rows.length)
  if (areResized && sides.some(hasShifted))
    throw notUnderstood('Both sides have added or deleted rows, and some rows have new numbers')
}

async function mergeSources(
  name: TableName,
  files: Versions<ComparedFile>,
  context: MergeContext,
): Promise<MergedText> {
  const { resource, form, isPatch } = name
  const read = (list: readonly ComparedFile[]) =>
    tableWording(resource, isPatch).read?.(list, { ...context, warn: (): void => {} })
  await read(files.filter(({ bytes }: ComparedFile): boolean => bytes.length > 0))
  const merged = mergeTexts(files, {
    form,
    codePage: tableOptions(resource, context as FormatOptions).encoding,
    isAlike: (old: Tree, now: Tree): boolean => isSameNumber(old.value, now.value),
    parse(texts) {
      if (form === 'yaml') {
        const rules = { recordDepth: -1, name: (keys: readonly string[]): string => `row ${keys.join(', ')}` }
        const [base, ours, theirs] = texts.map((text) => (text === undefined ? text : nodeParts(text, form, rules)))
        return { parts: [base, ours as Part, theirs as Part] }
      }
      const grids = texts.map((text) =>
        text === undefined ? text : form === 'plain' ? plainGrid(text) : sheetGrid(text, name),
      )
      refuseShifts(grids)
      return { parts: gridParts(grids) }
    },
  })
  await read(merged.sides.map((bytes: Buffer): ComparedFile => ({ path: files[1].path, bytes })))
  return merged
}

export function tableMerger(name: TableName): Merger {
  return (files: Versions<ComparedFile>, context: MergeContext): Promise<MergedFile> => {
    const format = name.form === 'plain' ? formatOf(files[1].bytes) : 'V2.0'
    if (format === 'V2.0') return mergeSources(name, files, context)
    const settings = { ...context, warn: (): void => {} } as FormatOptions
    const options = tableOptions(name.resource, settings)
    /** A table stays binary, whatever the game's usual form is. */
    const convert = async (bytes: Buffer, from: string, to: string): Promise<Uint8Array> => {
      const converted = await convertTable(bytes, from, to, settings)
      const isRight = to !== files[1].path || formatOf(converted) === format
      return isRight ? converted : writeTable(readTable(converted, options), { ...options, format })
    }
    return mergeConverted(files, {
      path: `${name.resource}.csv`,
      convert,
      merge: (sheets) => mergeSources({ ...name, form: 'csv' }, sheets, context),
    })
  }
}
