import { type Diagnostic, type Facts, type FormatContext, InputError, unlessFaulty } from '@modbuild/contract'
import { GAME_IDS, type GameId, gameProfile, hashKey, type SaintsRowTraits } from '@modbuild/games'
import { type Element, readXtbl } from '@modbuild/xtbl'
import { readStringTable, writeStringTable } from './binary.ts'
import { decodeUnits } from './charlist.ts'
import { charsetOf, encodeEntries, type NamedBytes, type Report } from './encode.ts'
import { formatHash, parseStringsName, type StringsName } from './names.ts'
import { type Entry, isHashKey, readTexts, type Texts } from './text-reader.ts'
import { writeTexts } from './text-writer.ts'

export interface StringsOptions {
  readonly game?: GameId
  /** Gives a charlist, by its lower-case name. */
  find(name: string): Promise<NamedBytes | undefined>
  /** Gives texts that may be keys. A table stores only hashes, so names come back by hashing these. */
  candidates(): Promise<Iterable<string>>
  readonly warn: Report
}

/** Gives the first Saints Row game whose traits fit, for a file that comes without a game. */
export function firstGame(fits: (traits: SaintsRowTraits) => boolean): GameId | undefined {
  return GAME_IDS.find((id: GameId): boolean => {
    const traits = gameProfile(id).saintsRow
    return traits !== undefined && fits(traits)
  })
}

function traitsOf(game: GameId | undefined): SaintsRowTraits {
  const traits = game && gameProfile(game).saintsRow
  if (traits) return traits
  const message = 'The games store their strings differently, and this does not say which it is for'
  throw new InputError('strings/no-game', message, { hint: 'Add --game sr2, --game srtt or --game sriv.' })
}

async function fromBinary(bytes: Uint8Array, language: string | undefined, options: StringsOptions): Promise<Texts> {
  const given = options.game && gameProfile(options.game).saintsRow
  const { byteOrder, records } = readStringTable(bytes, given?.byteOrder)
  const traits = given ?? traitsOf(firstGame((each) => each.byteOrder === byteOrder))
  const { charset, charlist, state } = await charsetOf(language, traits, options.find)
  if (state === 'missing' && records.some(({ units }) => /[^\0-\xff]/.test(units))) {
    const message = `${charlist} is not at hand, so font slots are written as private-use characters, which convert back.`
    const hint = 'For readable text, point at the game, or at a folder that holds the file, with --game-data.'
    options.warn({ severity: 'warning', code: 'strings/no-charlist', message, hint })
  }
  const keys = new Map<number, string>()
  for (const key of await options.candidates()) {
    const hash = /^[\x20-\x7e]+$/.test(key) && !isHashKey(key) ? hashKey(key) : undefined
    if (hash !== undefined && !keys.has(hash)) keys.set(hash, key)
  }
  const entries = records.map(({ hash, units }): Entry => {
    return { key: keys.get(hash) ?? formatHash(hash), hash, text: decodeUnits(units, charset), place: {} }
  })
  return { language, game: traits.xmlName, entries }
}

function chooseLanguage(all: readonly Texts[], language: string | undefined): Texts {
  const chosen =
    all.find((texts) => texts.language === language) ?? (all.length === 1 && !language ? all[0] : undefined)
  if (chosen) return chosen
  const codes = all.map((texts) => texts.language).join(', ')
  throw new InputError('strings/no-language', `The output's name must end in one of this file's languages: ${codes}`, {
    hint: `Name it like static_${all[0].language}.le_strings.`,
  })
}

export async function readOneLanguage(
  bytes: Uint8Array,
  name: StringsName,
  language: string | undefined,
  options: StringsOptions,
  file?: string,
): Promise<Texts> {
  if (name.form === 'binary') return fromBinary(bytes, language, options)
  return chooseLanguage(await readTexts(bytes, { ...name, language }, file, options.warn), language)
}

/** Converts from any form to any other. Nothing is merged: the output holds what the input does. */
export async function convertStrings(
  bytes: Uint8Array,
  from: StringsName,
  to: StringsName,
  options: StringsOptions,
): Promise<Buffer> {
  const language = from.form === 'binary' ? (from.language ?? to.language) : (to.language ?? from.language)
  const texts = await readOneLanguage(bytes, from, language, options)
  const game = options.game ?? firstGame(({ xmlName }) => xmlName === texts.game)
  const gameName = to.form === 'xml' ? traitsOf(game).xmlName : undefined
  if (to.form !== 'binary') return Buffer.from(writeTexts(texts.entries, to.form, texts.language ?? 'us', gameName))
  const traits = traitsOf(game)
  const charset = await charsetOf(texts.language, traits, options.find)
  return writeStringTable(encodeEntries(texts.entries, charset, options.warn), traits.byteOrder)
}

export async function describeStrings({ path, bytes }: NamedBytes): Promise<Facts> {
  const name = parseStringsName(path)
  if (name && name.form !== 'binary') {
    const texts = await readTexts(bytes, name)
    const languages = texts.map(({ language, entries }) => ({ language, strings: entries.length }))
    return { format: 'le_strings', languages }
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
export function nearbyOptions(context: FormatContext): StringsOptions {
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
  return { game, warn, find, candidates }
}
