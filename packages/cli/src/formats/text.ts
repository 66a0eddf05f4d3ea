import { formOf, parseTextFileName } from '@modbuild/tlk/names'
import type { Converter, Facts, Format, FormatOptions } from './formats.ts'

export const textFormat: Format = {
  hasSignature: (head: string): boolean => /^(TLK V[34]\.0|SSF V1\.[01]|GFF V4\..{5}TLK V0\.2)/.test(head),
  hasName: (name: string): boolean => parseTextFileName(name) !== undefined,
  async describe({ path, bytes }: { path: string; bytes: Buffer }, options: FormatOptions): Promise<Facts> {
    return (await import('@modbuild/tlk')).describeTextFile(bytes, path, options)
  },
  converter(from: string, to: string): Converter | undefined {
    const kind = (parseTextFileName(from) ?? parseTextFileName(to))?.kind
    // `out.json` is a talk table if the other side is, but `out.ssf` is not.
    const fits = (name: string): boolean =>
      (parseTextFileName(name)?.kind ?? (formOf(name) !== 'binary' && kind)) === kind
    if (!kind || !fits(from) || !fits(to)) return undefined
    return async (bytes: Buffer, options: FormatOptions): Promise<Uint8Array> =>
      (await import('@modbuild/tlk')).convertTextFile(bytes, from, to, options)
  },
  keepNotes: async (...parts) => (await import('@modbuild/tlk/keep-notes')).keepTextNotes(...parts),
  conversions: 'talk tables and sound sets as x.tlk, x.ssf, x.tlk.json, .yaml, .xml, .csv, .tsv or .xlsx',
}
