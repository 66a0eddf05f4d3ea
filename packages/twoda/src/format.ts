import {
  type Comparer,
  type Converter,
  endingsOf,
  type Facts,
  type Format,
  type FormatContext,
  type KeptNotes,
  type Merger,
  type Wording,
} from '@modbuild/contract'
import type { FormatOptions } from '@modbuild/games'
import { parseTableName, tableFormOf } from './names.ts'

export const tableFormat: Format = {
  hasSignature: (head: string): boolean => /^(2DA[ \t]+V2\.[0b]|GFF V4\..{5}G2DA)/.test(head),
  hasName: (name: string): boolean => parseTableName(name) !== undefined,
  async describe({ path, bytes }: { path: string; bytes: Buffer }, options: FormatContext): Promise<Facts> {
    return (await import('./convert.ts')).describeTable(bytes, path, options as FormatOptions)
  },
  converter(from: string, to: string): Converter | undefined {
    // `out.csv` is a table if the other side is.
    if (!tableFormOf(from) || !tableFormOf(to) || !(parseTableName(from) ?? parseTableName(to))) return undefined
    return async (bytes: Buffer, options: FormatContext): Promise<Uint8Array> =>
      (await import('./convert.ts')).convertTable(bytes, from, to, options as FormatOptions)
  },
  comparer(base: string, edited: string): Promise<Comparer> | undefined {
    const [name, other] = [base, edited].flatMap((each: string) => parseTableName(each) ?? [])
    if (!name || name.isPatch || other?.isPatch) return undefined
    return import('./changes/comparer.ts').then(({ tableComparer }): Comparer => tableComparer(name.resource))
  },
  wording(fileName: string): Promise<Wording> | undefined {
    const name = parseTableName(fileName)
    return name && import('./wording.ts').then(({ tableWording }): Wording => tableWording(name.resource, name.isPatch))
  },
  merger(fileName: string): Promise<Merger> | undefined {
    const name = parseTableName(fileName)
    // A workbook that we wrote would lose its formulas and formats.
    if (!name || name.form === 'xlsx') return undefined
    return import('./merger.ts').then(({ tableMerger }): Merger => tableMerger(name))
  },
  keepNotes: async (source: Buffer, converted: Buffer, fileName: string, options: FormatContext): Promise<KeptNotes> =>
    (await import('./keep-notes.ts')).keepTableNotes(source, converted, fileName, options as FormatOptions),
  conversions: 'tables as x.2da, x.gda, x.2da.csv, .tsv or .xlsx',
  data: {
    endings: [
      ...endingsOf(['2da', 'gda'], ['csv', 'tsv', 'xlsx']),
      ...['csv', 'tsv', 'xlsx', 'yaml', 'yml'].map((form) => `.patch.${form}`),
    ],
    async read(bytes: Buffer, fileName: string, options: FormatContext): Promise<object> {
      const { readTable, tableData } = await import('./library.ts')
      return tableData(await readTable(bytes, fileName, options as FormatOptions))
    },
  },
}
