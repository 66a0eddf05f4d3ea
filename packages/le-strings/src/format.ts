import {
  type Comparer,
  type Converter,
  endingsOf,
  type Facts,
  type Format,
  type FormatContext,
  type Wording,
} from '@modbuild/contract'
import type { LeStringsOptions } from './library.ts'
import { parseStringsName, type StringsName, stringsFileName } from './names.ts'

/** The other text forms have extensions that any file may have. */
function isOurs(name: StringsName | undefined): boolean {
  return name !== undefined && (name.isMarked || name.form === 'cxt')
}

export const leStringsFormat: Format = {
  hasSignature: (head: string): boolean => head.startsWith('\x73\x7f\x4c\xa8'),
  hasName: (name: string): boolean => isOurs(parseStringsName(name)),
  describe: async (file: { path: string; bytes: Buffer }): Promise<Facts> =>
    (await import('./convert.ts')).describeStrings(file),
  converter(fromName: string, toName: string): Converter | undefined {
    const [from, to] = [fromName, toName].map(parseStringsName)
    if (!from || !to || !(isOurs(from) || isOurs(to))) return undefined
    return async (bytes: Buffer, context: FormatContext): Promise<Buffer> => {
      const { convertStrings, nearbyOptions } = await import('./convert.ts')
      return convertStrings(bytes, from, to, nearbyOptions(context))
    }
  },
  comparer(base: string, edited: string): Promise<Comparer> | undefined {
    const names = [base, edited].flatMap((each: string) => parseStringsName(each) ?? [])
    const name = names.find(isOurs)
    const language = names.find((each: StringsName): boolean => each.language !== undefined)?.language
    return (
      name && import('./comparer.ts').then(({ stringsComparer }): Comparer => stringsComparer({ ...name, language }))
    )
  },
  wording(fileName: string): Wording | undefined {
    const name = parseStringsName(fileName)
    if (!name || !isOurs(name)) return undefined
    return { title: stringsFileName(name.table, name.language), name: ([key]) => ({ part: String(key) }) }
  },
  conversions: 'strings as x_us.le_strings, or that with .json, .yaml, .csv or .xml after it, or as x_us.cxt',
  data: {
    endings: endingsOf(['le_strings'], ['json', 'yaml', 'yml', 'xml', 'csv']),
    // A built table has lost its keys to hashing, so the source says more.
    readsSource: true,
    read: async (bytes: Buffer, fileName: string, context: FormatContext): Promise<object> =>
      (await import('./library.ts')).readStrings(bytes, fileName, context as LeStringsOptions),
  },
}
