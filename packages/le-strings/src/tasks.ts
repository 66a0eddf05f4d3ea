import {
  type Diagnostic,
  fileNameOf,
  InputError,
  type Problem,
  type SourceFile,
  type TaskContext,
} from '@modbuild/contract'
import { CATALOG, type GameText, inFile, type KnownStrings, type SaintsRowTraits, STRING_KEY } from '@modbuild/games'
import { decodeText } from '@modbuild/io'
import { readStringTable, type StringRecord, writeStringTable } from './binary.ts'
import { mergeTexts } from './changes.ts'
import { charsetOf, encodeEntries } from './encode.ts'
import { entriesFromPo, textsOf } from './from-po.ts'
import { EXTENSION, LANGUAGE_HINT, parseStringsName, type StringsName, stringsFileName } from './names.ts'
import { type Entry, isHashKey, readTexts, withTexts } from './text-reader.ts'
import { checkTranslations } from './translations.ts'
import { combineTables, hiddenTexts, type WholeTable } from './whole-tables.ts'

/** Holds what a target's sources have for one table in one language. */
interface LanguageSources {
  /** These are the paths of binary tables, which stand in for the game's. */
  readonly binaries: string[]
  readonly entries: Entry[]
}

async function readSources(context: TaskContext, group: string): Promise<Map<string | undefined, LanguageSources>> {
  const languages = new Map<string | undefined, LanguageSources>()
  const partsOf = (language: string | undefined): LanguageSources => {
    if (!languages.has(language)) languages.set(language, { binaries: [], entries: [] })
    return languages.get(language) as LanguageSources
  }
  for (const file of context.sources(group)) {
    const name = parseStringsName(file) as StringsName
    if (name.form === 'binary') {
      partsOf(name.language).binaries.push(file)
      continue
    }
    const warn = (warning: Diagnostic): void => context.report(warning)
    const texts = await inFile(file, () => readTexts(context.read(file).bytes, name, file, warn))
    for (const { language, entries } of texts) {
      if (!language) {
        const hint = `Name it like static_us${EXTENSION}.${name.form}. ${LANGUAGE_HINT}`
        const message = "The file's name does not end in a language of the game."
        throw new InputError('strings/no-language', message, { file, hint })
      }
      const parts = partsOf(language)
      for (const entry of entries) parts.entries.push(entry)
    }
  }
  return languages
}

async function beneath(context: TaskContext, table: string, language?: string): Promise<SourceFile | undefined> {
  const name = stringsFileName(table, language)
  const built = await context.resource(name, { beneath: true, via: table + EXTENSION })
  return built ?? context.resource(name, { beneath: true })
}

function recordsOf(file: SourceFile, traits: SaintsRowTraits): readonly StringRecord[] {
  return inFile(file.path, () => readStringTable(file.bytes, traits.byteOrder).records)
}

function copyTable(context: TaskContext, name: string, file: string, traits: SaintsRowTraits): void {
  const { byteOrder } = inFile(file, () => readStringTable(context.read(file).bytes, traits.byteOrder))
  if (byteOrder !== traits.byteOrder) {
    const message = `This table is ${byteOrder}-endian, as for another Saints Row game, so this one cannot read it.`
    context.report({ severity: 'warning', code: 'strings/byte-order', message, file })
  }
  context.emitFile(name, file)
}

/** Says what is wrong when the game has no table for the mod's texts to join. */
function noBase(table: string, name: string, { stringTables }: SaintsRowTraits): Problem {
  if (stringTables.includes(table)) {
    const message = `The game's ${name} is not at hand, so the one that is built holds these texts alone.`
    return { code: 'strings/no-base', message, hint: 'It would hide all others. Point at the game with --game-data.' }
  }
  const hint = `Name the file for one that it does: ${stringTables.join(', ')}.`
  return { code: 'strings/unknown-table', message: `The game loads no string table named "${table}".`, hint }
}

/** Gives the records that a mod's texts go on top of: those of its binary tables, or else those beneath. */
async function startOf(
  context: TaskContext,
  table: string,
  language: string | undefined,
  binaries: readonly string[],
  traits: SaintsRowTraits,
): Promise<readonly StringRecord[] | undefined> {
  const read = (file: SourceFile): WholeTable => ({ file: file.path, records: recordsOf(file, traits) })
  const wholes = binaries.map((path) => read(context.read(path)))
  const name = stringsFileName(table, language)
  const isUsed = context.find(table + EXTENSION, { beneath: true, without: 'game' }) !== undefined
  const base = wholes.length !== 1 || isUsed ? await beneath(context, table, language) : undefined
  if (wholes.length === 0) return base && recordsOf(base, traits)
  if (base && isUsed) {
    const game = await context.resource(name, { beneath: true, without: 'used' })
    for (const whole of wholes)
      for (const warning of hiddenTexts(whole, read(base), game && read(game))) context.report(warning)
  }
  const [first, ...others] = binaries
  const file = others.find((path) => !context.read(path).bytes.equals(context.read(first).bytes))
  if (file === undefined) return wholes[0].records
  if (base) return combineTables(read(base), wholes, context.report.bind(context))
  const related = [{ file: first, message: 'This is the other source.' }]
  const hint =
    "To combine them, modbuild needs the table that both were made from. Point at the game's with --game-data."
  throw new InputError('source/duplicate', `${first} and ${file} are the same table.`, { file, related, hint })
}

/** Builds one table in every language that the sources have. A text takes the place of the base's, or follows them. */
export async function buildTable(context: TaskContext, group: string, traits: SaintsRowTraits): Promise<void> {
  const table = group.slice(0, -EXTENSION.length)
  const report = context.report.bind(context)
  const written = new Map<string, readonly Entry[]>()
  const languages = await readSources(context, group)
  if (context.sources(CATALOG).length > 0) {
    for (const [language, added] of await entriesFromPo(context, group, languages)) {
      const { binaries = [], entries = [] } = languages.get(language) ?? {}
      languages.set(language, { binaries, entries: [...entries, ...added] })
    }
  }
  for (const [language, { binaries, entries }] of languages) {
    const name = stringsFileName(table, language)
    if (language && (entries.length > 0 || binaries.length === 0)) written.set(language, withTexts(entries))
    if (entries.length === 0 && binaries.length === 0) continue
    const base = await startOf(context, table, language, binaries, traits)
    if (entries.length === 0 && binaries.length === 1) {
      copyTable(context, name, binaries[0], traits)
      continue
    }
    if (!base) report({ severity: 'warning', ...noBase(table, name, traits), file: entries[0].place.file })
    const charset = await charsetOf(language, traits, (charlist) => context.resource(charlist))
    const records = encodeEntries(entries, charset, report, base)
    context.emit(name, writeStringTable(records, traits.byteOrder))
    for (const { key, place } of withTexts(entries))
      context.define({ kind: STRING_KEY, name: key.toLowerCase(), label: key, ...place })
  }
  checkTranslations(written, report)
}

export async function listTexts(context: TaskContext, group: string): Promise<GameText[]> {
  return textsOf(await readSources(context, group))
}

/** Checks a `.cxt` file and copies it. Its keys count as defined, and its first language compares the others. */
export async function buildLooseTexts(context: TaskContext, path: string): Promise<void> {
  const name = parseStringsName(path) as StringsName
  const report = context.report.bind(context)
  const { bytes } = context.read(path)
  // The loader reads UTF-8, whatever an editor has saved.
  const plain = Buffer.from(inFile(path, () => decodeText(bytes)))
  if (plain.equals(bytes)) context.emitFile(fileNameOf(path), path)
  else context.emit(fileNameOf(path), plain)
  const [{ entries }] = await inFile(path, () => readTexts(bytes, name, path))
  for (const { key, place } of mergeTexts([], entries, report))
    context.define({ kind: STRING_KEY, name: key.toLowerCase(), label: key, ...place })

  const versions = context.list('cxt').filter((other) => parseStringsName(other)?.table === name.table)
  if (versions[0] !== fileNameOf(path)) return
  const languages = new Map<string, readonly Entry[]>()
  for (const file of versions.flatMap((version) => context.find(version) ?? [])) {
    const other = parseStringsName(file) as StringsName
    const [texts] = await inFile(file, () => readTexts(context.read(file).bytes, other, file))
    if (texts.language) languages.set(texts.language, texts.entries)
  }
  checkTranslations(languages, report)
}

/** Finds the keys that have a text. Only the game's English tables are read, as all languages have the same keys. */
export async function knownStrings(context: TaskContext, traits: SaintsRowTraits): Promise<KnownStrings> {
  const tables: { file: string; hashes: number[] }[] = []
  const own = context.list(EXTENSION.slice(1)).map((group) => group.slice(0, -EXTENSION.length))
  const ofMod = new Set<number>()
  const main = traits.stringTables[0]
  let missing: string | undefined = stringsFileName(main, 'us')
  for (const table of new Set([...traits.stringTables, ...own])) {
    // A source that cannot be read is reported by its own task. It also throws here, and keys then go unchecked.
    const languages = await readSources(context, table + EXTENSION)
    const binaries = [...languages.values()].flatMap((each) => each.binaries.map((path) => context.read(path)))
    const base = languages.get('us')?.binaries.length ? undefined : await beneath(context, table, 'us')
    const deleted = new Set(languages.get('us')?.entries.flatMap(({ hash, isDeleted }) => (isDeleted ? hash : [])))
    for (const file of base ? [base, ...binaries] : binaries) {
      const hashes = recordsOf(file, traits).flatMap(({ hash }) => (deleted.has(hash) ? [] : hash))
      tables.push({ file: file.path, hashes })
      if (table === main) missing = undefined
    }
    for (const entries of Array.from(languages.values(), (parts) => withTexts(parts.entries))) {
      for (const { hash } of entries) ofMod.add(hash)
      for (const { key, hash, place } of entries)
        if (isHashKey(key)) tables.push({ file: place.file as string, hashes: [hash] })
    }
  }
  return { missing, tables, ofMod: [...ofMod] }
}
