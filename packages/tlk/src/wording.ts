import { compare, fieldsIn, isRounding, remarkOf, tellTree } from '@modbuild/changes'
import {
  type Change,
  type ComparedFile,
  count,
  type DiagnosticList,
  type FormatContext,
  failingOnErrors,
  type Naming,
  type Remark,
  type Step,
  type Tree,
  type Wording,
} from '@modbuild/contract'
import { inFile } from '@modbuild/games'
import { textComparer } from './changes/comparer.ts'
import { ENTRIES } from './changes/records.ts'
import { showSoundPath } from './changes/sound-set.ts'
import { showTlkPath, tlkTree } from './changes/talk-table.ts'
import { formOf, type TextFileName } from './names.ts'
import type { TextSettings } from './options.ts'
import { readTlkSource } from './read-source.ts'

/** Most entries have a text and nothing else. */
function tellEntry(tree: Tree): string {
  const text = tree.fields?.size === 1 ? tree.fields.get('text') : undefined
  return tellTree(text ? { ...text, type: 'text' } : tree)
}

export function textWording(file: TextFileName): Wording {
  const { resource, kind } = file
  const spell = kind === 'tlk' ? showTlkPath : showSoundPath
  const name = (path: readonly Step[], base: Tree): Naming => {
    if (path[0] !== ENTRIES) return { part: spell(path, base) }
    return { subject: spell(path.slice(0, 2), base), part: path[2] as string | undefined }
  }
  /** A source is read as it is written, since only a build has the numbers of its names. */
  const readOne = async ({ path, bytes }: ComparedFile, context: FormatContext): Promise<Tree> => {
    const form = formOf(path)
    if (form === 'binary' || kind !== 'tlk') return (await textComparer(file).read([{ path, bytes }], context))[0]
    const settings = context as TextSettings
    const warn: FormatContext['warn'] = (finding) => context.warn({ ...finding, file: path })
    const read = async (findings: DiagnosticList): Promise<Tree> => {
      const source = await readTlkSource(bytes, { resource, settings, findings, form })
      const tree = tlkTree(source, settings)
      // A built table has no entry for a blank.
      const entries = new Map([...fieldsIn(tree, ENTRIES)].filter(([, entry]) => entry.fields?.size))
      return { ...tree, fields: new Map(tree.fields).set(ENTRIES, { type: ENTRIES, fields: entries }) }
    }
    return inFile(path, () => failingOnErrors(warn, read))
  }
  return {
    title: resource,
    name,
    remarks: (base: Tree, edited: Tree): Remark[] =>
      compare(base, edited)
        .filter((change: Change): boolean => change.path[2] !== 'soundLen' || !isRounding(change))
        .map(
          (change: Change): Remark => remarkOf(change, name(change.path, base), spell(change.path, base), tellEntry),
        ),
    summary: (tree: Tree): string => count(fieldsIn(tree, ENTRIES).size, kind === 'tlk' ? 'string' : 'sound'),
    async read(files: readonly ComparedFile[], context: FormatContext): Promise<Tree[]> {
      const trees: Tree[] = []
      for (const each of files) trees.push(await readOne(each, context))
      return trees
    },
  }
}
