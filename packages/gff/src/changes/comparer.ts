import {
  type Change,
  type ComparedFile,
  type Comparer,
  type Diagnostic,
  type FormatContext,
  InputError,
  type PatchJob,
  type Place,
  type Tree,
} from '@modbuild/contract'
import { inFile, stopAtError } from '@modbuild/games'
import { readAnyGff, writeGff } from '../convert.ts'
import { optionsToRead } from '../file-options.ts'
import type { Gff, GffField } from '../model.ts'
import { formOf, patchedResource } from '../names.ts'
import { type TextOptions, textOptions } from '../options.ts'
import type { ReadListener } from '../text/value-reader.ts'
import { fitGffPatch } from './fit-patch.ts'
import { readGffPatch } from './read-patch.ts'
import { gffOf, gffTree } from './tree.ts'
import { writeGffPatch } from './write-patch.ts'

export function readVersion3({ path, bytes }: ComparedFile, options: TextOptions, listener: ReadListener): Gff {
  const gff = inFile(path, () => readAnyGff(bytes, formOf(path), options, listener))
  if (!('templates' in gff)) return gff
  const hint = 'Convert it to XML, and compare or edit that as text.'
  throw new InputError('gff/version', `GFF ${gff.version} cannot be compared or patched`, { file: path, hint })
}

/** Reads a patch, and holds it against its base. */
export function changesOfPatch(
  { path, bytes }: ComparedFile,
  base: Tree,
  options: TextOptions,
  { warn, resolve }: ReadListener,
): Change[] {
  const listener: ReadListener = {
    warn: (finding: Diagnostic): void => warn?.({ ...finding, file: path }),
    resolve: resolve && ((name, place): number => resolve(name, { ...place, file: path })),
  }
  return inFile(path, (): Change[] => fitGffPatch(readGffPatch(bytes, path, options, listener), base))
}

/** Compares files in any form. `resource` is the name of the binary file. */
export function gffComparer(resource: string): Comparer {
  const read = async (file: ComparedFile, context: FormatContext): Promise<Tree> => {
    const [text, places] = [await optionsToRead(file, context), new Map<GffField, Place>()]
    const warn = (finding: Diagnostic): void => context.warn({ ...finding, file: file.path })
    const gff = readVersion3(file, text, { warn, places })
    return gffTree(gff, { text, placeOf: (field?: GffField) => ({ file: file.path, ...(field && places.get(field)) }) })
  }
  return {
    read: (files: readonly ComparedFile[], context: FormatContext): Promise<Tree[]> =>
      Promise.all(files.map((file) => read(file, context))),
    patches: {
      extensions: ['yaml', 'yml', 'json'],
      hasName: (fileName: string): boolean => patchedResource(fileName) !== undefined,
      example: `${resource}.patch.yaml`,
      write: ({ changes, extension }: PatchJob): Buffer =>
        writeGffPatch(changes, extension === 'json' ? 'json' : 'yaml'),
      read: (patch: ComparedFile, base: Tree, context: FormatContext): Change[] =>
        changesOfPatch(patch, base, textOptions(context), { warn: stopAtError(context) }),
      build: (tree: Tree): ComparedFile => ({ path: resource, bytes: writeGff(gffOf(tree)) }),
    },
  }
}
