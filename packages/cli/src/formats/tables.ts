import { parseTableName, tableFormOf } from '@modbuild/twoda/names'
import type { Converter, Facts, Format, FormatOptions } from './formats.ts'

export const tableFormat: Format = {
  hasSignature: (head: string): boolean => /^(2DA[ \t]+V2\.[0b]|GFF V4\..{5}G2DA)/.test(head),
  hasName: (name: string): boolean => parseTableName(name) !== undefined,
  async describe({ path, bytes }: { path: string; bytes: Buffer }, options: FormatOptions): Promise<Facts> {
    return (await import('@modbuild/twoda')).describeTable(bytes, path, options)
  },
  converter(from: string, to: string): Converter | undefined {
    // `out.csv` is a table if the other side is.
    if (!tableFormOf(from) || !tableFormOf(to) || !(parseTableName(from) ?? parseTableName(to))) return undefined
    return async (bytes: Buffer, options: FormatOptions): Promise<Uint8Array> =>
      (await import('@modbuild/twoda')).convertTable(bytes, from, to, options)
  },
  keepNotes: async (...parts) => (await import('@modbuild/twoda/keep-notes')).keepTableNotes(...parts),
  conversions: 'tables as x.2da, x.gda, x.2da.csv, .tsv or .xlsx',
}
