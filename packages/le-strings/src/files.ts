import { type Diagnostic, type Facts, type FormatContext, unlessFaulty } from '@modbuild/contract'
import { type GameId, gameProfile } from '@modbuild/games'
import { type Element, readXtbl } from '@modbuild/xtbl'
import { readStringTable } from './binary.ts'
import { convertStrings, firstGame } from './convert.ts'
import type { NamedBytes } from './encode.ts'
import { parseStringsName, type StringsName } from './names.ts'
import { readTexts } from './text-reader.ts'

export async function describeStrings({ path, bytes }: NamedBytes): Promise<Facts> {
  const name = parseStringsName(path)
  if (name && name.form !== 'binary') {
    const texts = await readTexts(bytes, name)
    return {
      format: 'le_strings',
      languages: texts.map(({ language, entries }) => ({ language, strings: entries.length })),
    }
  }
  const { byteOrder, buckets, records } = readStringTable(bytes)
  return { format: 'le_strings', byteOrder, buckets, strings: records.length }
}

/** Some retail keys end in spaces and are hashed with them. */
function collectTexts(element: Element, texts: Set<string>): void {
  if (element.children.length === 0) texts.add(element.text).add(element.rawText)
  for (const child of element.children) collectTexts(child, texts)
}

/** Charlists, and the tables from which keys get their names back, come from beside the input and from the game data. */
export function convertStringsFile(
  bytes: Buffer,
  from: StringsName,
  to: StringsName,
  context: FormatContext,
): Promise<Buffer> {
  const { warn } = context
  const game = context.game as GameId | undefined
  // All the Saints Row games keep their data in the same kind of archive, so any of them will do.
  const dataGame = game && gameProfile(game).saintsRow ? game : firstGame((): boolean => true)
  const nearby = context.nearby?.(dataGame as GameId)
  const find = async (name: string): Promise<NamedBytes | undefined> => nearby?.read(name)
  const candidates = async (): Promise<Set<string>> => {
    const texts = new Set<string>()
    for (const name of nearby?.names() ?? []) {
      const file = name.endsWith('.xtbl') ? await find(name) : undefined
      const skip = ({ code, message }: Diagnostic): void =>
        warn({ severity: 'info', code, message: `No keys are taken from ${name}: ${message}.` })
      if (file) unlessFaulty(() => collectTexts(readXtbl(file.bytes).top, texts), skip)
    }
    return texts
  }
  return convertStrings(bytes, from, to, { game, warn, find, candidates })
}
