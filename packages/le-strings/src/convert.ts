import { InputError } from '@modbuild/contract'
import { GAME_IDS, type GameId, gameProfile, hashKey, type SaintsRowTraits } from '@modbuild/games'
import { readStringTable, writeStringTable } from './binary.ts'
import { encodeEntries, type NamedBytes, type Report, writingOf } from './encode.ts'
import { formatHash, type StringsName } from './names.ts'
import { type Entry, isHashKey, readTexts, type Texts } from './text-reader.ts'
import { writeTexts } from './text-writer.ts'

export interface StringsOptions {
  readonly game?: GameId
  /** Gives a charlist, by its lower-case name. */
  find(name: string): Promise<NamedBytes | undefined>
  /** Texts that may be keys. A table stores only hashes, so names come back by hashing these. */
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
  const { charset, charlist, state } = await writingOf(language, traits, options.find)
  if (state === 'missing' && records.some(({ units }) => /[^\0-\xff]/.test(units))) {
    options.warn({
      severity: 'warning',
      code: 'strings/no-charlist',
      message: `${charlist} is not at hand, so font slots are written as private-use characters, which convert back.`,
      hint: 'For readable text, point at the game, or at a folder that holds the file, with --game-data.',
    })
  }
  const keys = new Map<number, string>()
  for (const key of await options.candidates()) {
    const hash = /^[\x20-\x7e]+$/.test(key) && !isHashKey(key) ? hashKey(key) : undefined
    if (hash !== undefined && !keys.has(hash)) keys.set(hash, key)
  }
  const entries = records.map(({ hash, units }): Entry => {
    return { key: keys.get(hash) ?? formatHash(hash), hash, text: charset.decode(units), place: {} }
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

/** From any form to any other. Nothing is merged: the output holds what the input does. */
export async function convertStrings(
  bytes: Uint8Array,
  from: StringsName,
  to: StringsName,
  options: StringsOptions,
): Promise<Buffer> {
  const language = from.form === 'binary' ? (from.language ?? to.language) : (to.language ?? from.language)
  const texts =
    from.form === 'binary'
      ? await fromBinary(bytes, language, options)
      : chooseLanguage(await readTexts(bytes, { ...from, language }, undefined, options.warn), language)
  const game = options.game ?? firstGame(({ xmlName }) => xmlName === texts.game)
  const gameName = to.form === 'xml' ? traitsOf(game).xmlName : undefined
  if (to.form !== 'binary') return Buffer.from(writeTexts(texts.entries, to.form, texts.language ?? 'us', gameName))
  const traits = traitsOf(game)
  const writing = await writingOf(texts.language, traits, options.find)
  return writeStringTable(encodeEntries(texts.entries, writing, options.warn), traits.byteOrder)
}
