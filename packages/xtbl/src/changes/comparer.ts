import type { Change, ComparedFile, Comparer, FormatContext, PatchJob, Tree } from '@modbuild/contract'
import { inFile, stopAtError } from '@modbuild/games'
import type { XtblDocument } from '../document.ts'
import { isPatchName } from '../names.ts'
import { checkPatch, readXtbl } from '../reader.ts'
import { writeXtbl } from '../writer.ts'
import { changesOfPatches } from './read-patch.ts'
import { DocumentTree, documentOf, showXtblPath } from './tree.ts'
import { writeXtblPatch } from './write-patch.ts'

function read({ path, bytes }: ComparedFile): XtblDocument {
  return inFile(path, (): XtblDocument => readXtbl(bytes, path))
}

/** Compares whole tables. `resource` is the table's name. */
export function xtblComparer(resource: string): Comparer {
  return {
    read: (files: readonly ComparedFile[]): Tree[] => files.map((file) => new DocumentTree(read(file))),
    showPath: showXtblPath,
    patches: {
      extensions: ['xtbl'],
      hasName: isPatchName,
      example: resource.replace(/\.xtbl$/, '.patch.xtbl'),
      write: ({ changes, base }: PatchJob): Buffer => writeXtblPatch(changes, base),
      read: (patch: ComparedFile, base: Tree, context: FormatContext): Change[] =>
        changesOfPatches((base as DocumentTree).document, [checkPatch(read(patch))], stopAtError(context)),
      build: (tree: Tree): ComparedFile => ({ path: resource, bytes: writeXtbl(documentOf(tree)) }),
    },
  }
}
