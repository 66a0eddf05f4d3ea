import { record } from '@modbuild/changes'
import type { Change, ComparedFile, Comparer, FormatContext, PatchJob, Step, Tree } from '@modbuild/contract'
import { type GameId, gameProfile, inFile, stopAtError } from '@modbuild/games'
import { changesOfTexts, mergeTexts, type TextTree, textTree } from './changes.ts'
import { nearbyOptions, readOneLanguage } from './convert.ts'
import { formatHash, parseStringsName, type StringsName, stringsFileName } from './names.ts'
import { type Entry, isHashKey } from './text-reader.ts'
import { writeTexts } from './text-writer.ts'

interface TableTree extends Tree {
  /** This is the game as the tools' XML names it. */
  readonly game?: string
}

/** Compares the texts of one language, in any form. */
export function stringsComparer({ table, language }: StringsName): Comparer {
  const resource = stringsFileName(table, language)
  const textsOf = ({ path, bytes }: ComparedFile, context: FormatContext, keys: Iterable<string> = []) => {
    const warn: FormatContext['warn'] = (finding) => context.warn({ ...finding, file: path })
    const name = parseStringsName(path) ?? { table, form: 'binary', isMarked: false }
    const options = { ...nearbyOptions({ ...context, warn }), candidates: async () => keys }
    return inFile(path, () => readOneLanguage(bytes, name, name.language ?? language, options, path))
  }

  const read = async (files: readonly ComparedFile[], context: FormatContext): Promise<TableTree[]> => {
    const isBinary = ({ path }: ComparedFile): boolean => (parseStringsName(path)?.form ?? 'binary') === 'binary'
    const keys = files.some(isBinary) ? await nearbyOptions(context).candidates() : []
    const all = []
    for (const file of files) all.push(await textsOf(file, context, keys))
    // A table stores only hashes, so a key that one file spells out names that text in all of them.
    const names = new Map<number, string>()
    for (const { key, hash } of all.flatMap(({ entries }) => entries)) {
      if (isHashKey(names.get(hash) ?? formatHash(hash))) names.set(hash, isHashKey(key) ? formatHash(hash) : key)
    }
    return all.map(({ entries, game }, index: number): TableTree => {
      const texts = isBinary(files[index]) ? entries : mergeTexts([], entries, stopAtError(context))
      return {
        ...record(
          'strings',
          texts.map((entry: Entry) => [names.get(entry.hash) as string, textTree(entry)]),
        ),
        game,
      }
    })
  }

  const write = ({ changes, base, extension }: PatchJob, context: FormatContext): Buffer => {
    const pairs = changes.map(({ path: [key], value }: Change) => ({
      key: String(key),
      text: value?.value ?? '',
      isDeleted: !value,
    }))
    const { form } = parseStringsName(`${resource}.${extension}`) as StringsName
    const game = (base as TableTree).game ?? gameProfile(context.game as GameId).saintsRow?.xmlName ?? ''
    return Buffer.from(writeTexts(pairs, form as 'yaml', language ?? 'us', game))
  }

  const readPatch = async (patch: ComparedFile, base: Tree, context: FormatContext): Promise<Change[]> => {
    const names = new Map(Array.from(base.fields ?? [], ([name, text]) => [(text as TextTree).source.hash, name]))
    return changesOfTexts(
      (await textsOf(patch, context)).entries,
      ({ hash, key }: Entry): string => names.get(hash) ?? key,
    )
  }

  // The bytes of a table depend on the game and its font, which only a build knows.
  const build = ({ fields = new Map() }: Tree): ComparedFile => {
    const pairs = Array.from(fields, ([key, { value: text = '' }]) => ({ key, text }))
    return { path: `${resource}.json`, bytes: Buffer.from(writeTexts(pairs, 'json', language ?? 'us')) }
  }

  const hasName = (fileName: string): boolean => parseStringsName(fileName)?.table === table
  const extensions = ['yaml', 'yml', 'json', 'csv', 'xml']
  return {
    read,
    showPath: ([key]: readonly Step[]): string => String(key),
    patches: { extensions, hasName, example: `${resource}.yaml`, write, read: readPatch, build },
  }
}
