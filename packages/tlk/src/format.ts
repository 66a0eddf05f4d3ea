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
import { formOf, parseTextFileName, patchedResource } from './names.ts'

export const textFormat: Format = {
  hasSignature: (head: string): boolean => /^(TLK V[34]\.0|SSF V1\.[01]|GFF V4\..{5}TLK V0\.2)/.test(head),
  hasName: (name: string): boolean => parseTextFileName(name) !== undefined,
  async describe({ path, bytes }: { path: string; bytes: Buffer }, options: FormatContext): Promise<Facts> {
    return (await import('./convert.ts')).describeTextFile(bytes, path, options as FormatOptions)
  },
  converter(from: string, to: string): Converter | undefined {
    const kind = (parseTextFileName(from) ?? parseTextFileName(to))?.kind
    // `out.json` is a talk table if the other side is, but `out.ssf` is not.
    const fits = (name: string): boolean =>
      (parseTextFileName(name)?.kind ?? (formOf(name) !== 'binary' && kind)) === kind
    if (!kind || !fits(from) || !fits(to)) return undefined
    return async (bytes: Buffer, options: FormatContext): Promise<Uint8Array> =>
      (await import('./convert.ts')).convertTextFile(bytes, from, to, options as FormatOptions)
  },
  comparer(base: string, edited: string): Promise<Comparer> | undefined {
    const name = parseTextFileName(base) ?? parseTextFileName(edited)
    if (!name || [base, edited].some(patchedResource)) return undefined
    return import('./changes/comparer.ts').then(({ textComparer }): Comparer => textComparer(name))
  },
  wording(fileName: string): Promise<Wording> | undefined {
    const name = patchedResource(fileName) ? undefined : parseTextFileName(fileName)
    return name && import('./wording.ts').then(({ textWording }): Wording => textWording(name))
  },
  merger(fileName: string): Promise<Merger> | undefined {
    const name = patchedResource(fileName) ? undefined : parseTextFileName(fileName)
    if (!name || name.form === 'xlsx') return undefined
    return import('./merger.ts').then(({ textMerger }): Merger => textMerger(name))
  },
  keepNotes: async (source: Buffer, converted: Buffer, fileName: string, options: FormatContext): Promise<KeptNotes> =>
    (await import('./keep-notes.ts')).keepTextNotes(source, converted, fileName, options as FormatOptions),
  conversions: 'talk tables and sound sets as x.tlk, x.ssf, x.tlk.json, .yaml, .xml, .csv, .tsv or .xlsx',
  data: {
    endings: endingsOf(['tlk'], ['json', 'yaml', 'yml', 'xml', 'csv', 'tsv', 'xlsx']),
    async read(bytes: Buffer, fileName: string, options: FormatContext): Promise<object> {
      const { readTlk, tlkData } = await import('./library.ts')
      return tlkData(await readTlk(bytes, fileName, options as FormatOptions))
    },
  },
}
