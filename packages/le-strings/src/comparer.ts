import { record } from '@modbuild/changes'
import {
  type Change,
  type ComparedFile,
  type Comparer,
  type FormatContext,
  isInputError,
  type PatchJob,
  type Step,
  type Tree,
  throwIfError,
} from '@modbuild/contract'
import { type GameId, gameProfile, inFile, stopAtError } from '@modbuild/games'
import { changesOfTexts, mergeTexts, type TextTree, textTree } from './changes.ts'
import { convertStrings, firstGame, nearbyOptions, readOneLanguage } from './convert.ts'
import { formatHash, parseStringsName, type StringsName, stringsFileName } from './names.ts'
import { type Entry, isHashKey } from './text-reader.ts'
import { writeTexts } from './text-writer.ts'

interface TableTree extends Tree {
  /** This is the game as the tools' XML names it. */
  readonly game?: string
}

function gameOf({ game }: TableTree, context: FormatContext): GameId | undefined {
  return (context.game as GameId | undefined) ?? firstGame(({ xmlName }): boolean => xmlName === game)
}

/** Compares the texts of one language, in any form. */
export function stringsComparer({ table, language }: StringsName): Comparer {
  const resource = stringsFileName(table, language)
  /** Finding these means reading every table nearby. */
  let keys: Iterable<string> | undefined
  const textsOf = ({ path, bytes }: ComparedFile, context: FormatContext) => {
    const warn: FormatContext['warn'] = (finding) => context.warn({ ...finding, file: path })
    const name = parseStringsName(path) ?? { table, form: 'binary', isMarked: false }
    const options = { ...nearbyOptions({ ...context, warn }), candidates: async () => keys ?? [] }
    return inFile(path, () => readOneLanguage(bytes, name, name.language ?? language, options, path))
  }

  const read = async (files: readonly ComparedFile[], context: FormatContext): Promise<TableTree[]> => {
    const isBinary = ({ path }: ComparedFile): boolean => (parseStringsName(path)?.form ?? 'binary') === 'binary'
    if (files.some(isBinary)) keys ??= await nearbyOptions(context).candidates()
    const all = []
    for (const file of files) all.push(await textsOf(file, context))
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
    const game = gameOf(base, context)
    const gameName = (game && gameProfile(game).saintsRow?.xmlName) ?? ''
    return Buffer.from(writeTexts(pairs, form as 'yaml', language ?? 'us', gameName))
  }

  const readPatch = async (patch: ComparedFile, base: Tree, context: FormatContext): Promise<Change[]> => {
    const names = new Map(Array.from(base.fields ?? [], ([name, text]) => [(text as TextTree).source.hash, name]))
    return changesOfTexts(
      (await textsOf(patch, context)).entries,
      ({ hash, key }: Entry): string => names.get(hash) ?? key,
    )
  }

  const build = async (tree: Tree, context: FormatContext): Promise<ComparedFile> => {
    const pairs = Array.from(tree.fields ?? [], ([key, { value: text = '' }]) => ({ key, text }))
    const json = Buffer.from(writeTexts(pairs, 'json', language ?? 'us'))
    const name: StringsName = { table, language, form: 'binary', isMarked: true }
    const options = {
      ...nearbyOptions({ ...context, warn: throwIfError }),
      game: gameOf(tree.original ?? tree, context),
    }
    try {
      return { path: resource, bytes: await convertStrings(json, { ...name, form: 'json' }, name, options) }
    } catch (error) {
      // The bytes of a table depend on the game and its font. Without those, the texts must stand for it.
      if (!isInputError(error) || !/^strings\/no-(game|charlist)$/.test(error.code)) throw error
      return { path: `${resource}.json`, bytes: json }
    }
  }

  const hasName = (fileName: string): boolean => parseStringsName(fileName)?.table === table
  const extensions = ['yaml', 'yml', 'json', 'csv', 'xml']
  return {
    read,
    showPath: ([key]: readonly Step[]): string => String(key),
    patches: { extensions, hasName, example: `${resource}.yaml`, write, read: readPatch, build },
  }
}
