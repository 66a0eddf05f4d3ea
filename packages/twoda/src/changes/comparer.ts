import {
  type Change,
  type ComparedFile,
  type Comparer,
  type DiagnosticList,
  type FormatContext,
  failingOnErrors,
  InputError,
  type PatchJob,
  type Tree,
} from '@modbuild/contract'
import { type FormatOptions, inFile, NEEDS_PROJECT } from '@modbuild/games'
import type { SheetForm } from '@modbuild/io'
import { formatOf, readTable, writeTable } from '../codec.ts'
import { convertTable } from '../convert.ts'
import { parseTableName, tableFormOf } from '../names.ts'
import { tableOptions } from '../options.ts'
import { type RowLock, RowNumbers } from '../row-numbers.ts'
import { readSource } from '../source/read-source.ts'
import { changesOfPatches } from './read-patch.ts'
import { showTablePath, type TableTree, tableOf, tableTree } from './tree.ts'
import { writeTablePatch } from './write-patch.ts'

/** A tree needs far more memory for a cell than a table does. The game's largest table has a tenth of this. */
const CELL_LIMIT = 5_000_000

/** Outside a project, no name has a number. */
const NO_LOCK: RowLock = {
  numbered: (): Map<string, number> => new Map(),
  define(): void {},
  numbers(_: string, [first]): number[] {
    if (!first) return []
    const { name, number, ...place } = first
    throw new InputError('2da/needs-project', `The table has no row "${name}"`, { ...place, hint: NEEDS_PROJECT })
  },
}

/** Compares tables in any form. `resource` is the table's name. */
export function tableComparer(resource: string): Comparer {
  const read = async (files: readonly ComparedFile[], context: FormatContext): Promise<TableTree[]> => {
    const settings = context as FormatOptions
    const spellings = new Map<string, string>()
    const trees: TableTree[] = []
    for (const { path, bytes } of files) {
      const warn: FormatContext['warn'] = (finding) => context.warn({ ...finding, file: path })
      const readOne = async (findings: DiagnosticList): Promise<TableTree> => {
        // A sheet is read as the game would see it.
        const isSheet = (tableFormOf(path) ?? 'plain') !== 'plain'
        const plain = isSheet ? await convertTable(bytes, path, resource, { ...settings, warn }) : bytes
        const options = { ...tableOptions(resource, settings), format: formatOf(plain) }
        const table = readTable(plain, options, findings)
        if (table.rows.length * table.columns.length > CELL_LIMIT) {
          throw new InputError('diff/too-large', 'The table has over 5 million cells, which is too many to compare')
        }
        return tableTree(table, options, path, spellings)
      }
      trees.push(await inFile(path, () => failingOnErrors(warn, readOne)))
    }
    return trees
  }

  const readPatch = ({ path, bytes }: ComparedFile, tree: Tree, context: FormatContext): Promise<Change[]> =>
    failingOnErrors(context.warn, async (findings: DiagnosticList): Promise<Change[]> => {
      const base = tree as TableTree
      const cells = { options: base.options, findings }
      const name = { resource, form: formOf(path.slice(path.lastIndexOf('.') + 1)), isPatch: true }
      const patches = [await inFile(path, () => readSource(bytes, name, base.options, findings, path))]
      const { targetOf } = new RowNumbers(patches, base.table, { ...cells, lock: NO_LOCK, space: resource })
      return changesOfPatches(base, patches, targetOf, cells)
    })

  return {
    read,
    showPath: showTablePath,
    patches: {
      extensions: ['csv', 'tsv', 'xlsx', 'yaml', 'yml'],
      hasName: (fileName: string): boolean => parseTableName(fileName)?.isPatch === true,
      example: `${resource}.patch.csv`,
      write: ({ changes, extension }: PatchJob): Promise<Uint8Array> => writeTablePatch(changes, formOf(extension)),
      read: readPatch,
      build: (tree: Tree): ComparedFile => ({
        path: resource,
        bytes: writeTable(tableOf(tree), ((tree.original ?? tree) as TableTree).options),
      }),
    },
  }
}

function formOf(extension: string): SheetForm | 'yaml' {
  return /^ya?ml$/i.test(extension) ? 'yaml' : (extension.toLowerCase() as SheetForm)
}
