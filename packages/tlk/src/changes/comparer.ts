import {
  type Change,
  type ComparedFile,
  type Comparer,
  type DiagnosticList,
  type FormatContext,
  failingOnErrors,
  type PatchJob,
  type Tree,
} from '@modbuild/contract'
import { inFile } from '@modbuild/games'
import { readTlk, writeTlk } from '../binary.ts'
import { convertTextFile, numberedTlk } from '../convert.ts'
import type { SourceOptions } from '../documents/document.ts'
import { formOf, patchedResource, type TextFileName, type TextForm } from '../names.ts'
import type { TextSettings } from '../options.ts'
import { readSoundSet, writeSoundSet } from '../sounds/sound-set.ts'
import { readSoundPatch, showSoundPath, soundSetOf, soundSetTree, writeSoundPatch } from './sound-set.ts'
import { asSource, readTlkPatch, showTlkPath, tlkSourceOf, tlkTree, writeTlkPatch } from './talk-table.ts'

/** Compares talk tables or sound sets, in any form. */
export function textComparer({ resource, kind }: TextFileName): Comparer {
  const readOne = async ({ path, bytes }: ComparedFile, context: FormatContext): Promise<Tree> => {
    const settings = { ...context, warn: (finding) => context.warn({ ...finding, file: path }) } as TextSettings
    // A source is read as the game would see it.
    const built =
      formOf(path) === 'binary'
        ? bytes
        : await convertTextFile(bytes, `${resource}.${formOf(path)}`, resource, settings)
    return kind === 'tlk' ? tlkTree(asSource(readTlk(built), path), settings) : soundSetTree(readSoundSet(built), path)
  }
  const optionsFor = (file: string, context: FormatContext, findings: DiagnosticList): SourceOptions => {
    return { form: formOf(file) as TextForm, resource, settings: context as TextSettings, findings, file }
  }
  return {
    async read(files: readonly ComparedFile[], context: FormatContext): Promise<Tree[]> {
      const trees: Tree[] = []
      for (const file of files) trees.push(await inFile(file.path, () => readOne(file, context)))
      return trees
    },
    showPath: kind === 'tlk' ? showTlkPath : showSoundPath,
    patches: {
      extensions: ['yaml', 'yml', 'json', 'xml', 'csv', 'tsv', 'xlsx'],
      hasName: (fileName: string): boolean => patchedResource(fileName) !== undefined,
      example: `${resource}.patch.yaml`,
      write: ({ changes, base, extension }: PatchJob, context: FormatContext): Promise<Uint8Array> =>
        (kind === 'tlk' ? writeTlkPatch : writeSoundPatch)(
          changes,
          base,
          formOf(`.${extension}`) as TextForm,
          context as TextSettings,
        ),
      read: ({ path, bytes }: ComparedFile, base: Tree, context: FormatContext): Promise<Change[]> =>
        failingOnErrors(
          context.warn,
          (findings: DiagnosticList): Promise<Change[]> =>
            inFile(path, () =>
              (kind === 'tlk' ? readTlkPatch : readSoundPatch)(bytes, base, optionsFor(path, context, findings)),
            ),
        ),
      build: (tree: Tree, context: FormatContext): Promise<ComparedFile> =>
        failingOnErrors(context.warn, async (findings: DiagnosticList): Promise<ComparedFile> => {
          if (kind === 'ssf') return { path: resource, bytes: writeSoundSet(soundSetOf(tree)) }
          const tlk = numberedTlk(tlkSourceOf(tree), optionsFor(resource, context, findings))
          return { path: resource, bytes: writeTlk(tlk) }
        }),
    },
  }
}
