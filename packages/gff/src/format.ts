import {
  type Comparer,
  type Converter,
  endingsOf,
  type Facts,
  type Format,
  type FormatContext,
  type Merger,
  type Wording,
} from '@modbuild/contract'
import { ALL_GFF_EXTENSIONS, type FormatOptions } from '@modbuild/games'
import { optionsToRead } from './file-options.ts'
import { formOf, hasYamlForm, isPlainGff, parseGffName, patchedResource, YAML_TYPES } from './names.ts'

const DATA_EXTENSIONS = [...ALL_GFF_EXTENSIONS].filter(isPlainGff)

export const gffFormat: Format = {
  hasSignature: (head: string): boolean => /^[A-Z0-9 ]{4}V3\.[23]|^GFF V4\.[01]....(?!G2DA|TLK )/.test(head),
  hasName: (name: string): boolean => parseGffName(name) !== undefined,
  async describe({ path, bytes }: { path: string; bytes: Buffer }, options: FormatContext): Promise<Facts> {
    return (await import('./describe.ts')).describeGff(bytes, path, await optionsToRead({ path, bytes }, options))
  },
  converter(from: string, to: string): Converter | undefined {
    if (to.endsWith('.svg') && parseGffName(from)?.extension === 'dlg') {
      return async (bytes: Buffer, context: FormatContext): Promise<Buffer> =>
        (await import('./talk/picture.ts')).drawConversation(bytes, formOf(from), context)
    }
    // `out.xml` is GFF if the other side is, but `out.2da` is not.
    const fits = (name: string): boolean => parseGffName(name) !== undefined || formOf(name) !== 'binary'
    if ([from, to].some((name: string): boolean => formOf(name) === 'yaml')) {
      const isYamlType = hasYamlForm((parseGffName(from) ?? parseGffName(to))?.extension ?? '')
      if (!isYamlType || !fits(from) || !fits(to) || [from, to].some(patchedResource)) return undefined
      return async (bytes: Buffer, context: FormatContext): Promise<Buffer> =>
        (await import('./blueprint/convert.ts')).convertBlueprint(bytes, from, to, context)
    }
    // A GDA is a GFF file, and only XML keeps it as one.
    const isGda = [`${from} ${to}`, `${to} ${from}`].some((names: string): boolean => /\.gda .*\.xml$/.test(names))
    if (!isGda && (!fits(from) || !fits(to))) return undefined
    return async (bytes: Buffer, options: FormatContext): Promise<Buffer> =>
      (await import('./convert.ts')).convertGff(bytes, from, to, options)
  },
  comparer(base: string, edited: string): Promise<Comparer> | undefined {
    const name = parseGffName(base) ?? parseGffName(edited)
    if (!name || !isPlainGff(name.extension) || [base, edited].some(patchedResource)) return undefined
    return import('./changes/comparer.ts').then(({ gffComparer }): Comparer => gffComparer(name.resource))
  },
  wording(fileName: string): Promise<Wording> | undefined {
    const name = parseGffName(fileName)
    if (!name || !isPlainGff(name.extension)) return undefined
    return import('./wording/wording.ts').then(({ gffWording }): Wording => gffWording(name))
  },
  conversions:
    'GFF as x.utc, x.utc.json, x.utc.xml or x.utc.nwnt; a blueprint or a journal also as x.utc.yaml; a conversation also as x.dlg.talk, and to x.svg',
  merger(fileName: string): Promise<Merger> | undefined {
    const name = parseGffName(fileName)
    if (!isPlainGff(name?.extension)) return undefined
    if (name?.form === 'yaml')
      return import('./merge/blueprint.ts').then(({ mergeBlueprint }): Merger => mergeBlueprint)
    return import('./merge/merger.ts').then(({ gffMerger }): Merger => gffMerger)
  },
  data: {
    endings: [
      ...endingsOf(DATA_EXTENSIONS, ['json', 'xml', 'nwnt']),
      ...endingsOf(YAML_TYPES, ['yaml', 'yml']).filter((ending) => /ml$/.test(ending)),
      '.dlg.talk',
    ],
    async read(bytes: Buffer, fileName: string, options: FormatContext): Promise<object> {
      const { gffData, readGff } = await import('./library.ts')
      return gffData(readGff(bytes, fileName, options as FormatOptions), options as FormatOptions)
    },
  },
}
