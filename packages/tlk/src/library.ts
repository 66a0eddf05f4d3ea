import { blame, type FormatOptions, inFile } from '@modbuild/games'
import { readableString } from '@modbuild/io'
import * as codec from './binary.ts'
import { convertTextFile } from './convert.ts'
import type { TalkEntry, TlkVersion } from './model.ts'
import { formOf, parseTextFileName } from './names.ts'
import { encodingOf, usualVersion } from './options.ts'
import { writeTlkSource } from './write-source.ts'

export type { FormatOptions } from '@modbuild/games'
export type { TalkEntry } from './model.ts'

export interface TalkTable {
  /** The default is the game's usual version. */
  readonly version?: TlkVersion
  /** English is 0. It decides the code page. */
  readonly language: number
  /** Holds the entries that are in use. Reading gives them in order of id. */
  readonly entries: readonly TalkEntry[]
}

/** A reference to a string keeps 24 bits for its id; Dragon Age's has all 32. */
const LAST_ID = { 'V3.0': 0xffffff, 'V4.0': 0xffffff, 'V0.2': 0xfffffffe } as const

/** A name that ends in `.json`, `.yaml`, `.xml`, `.csv`, `.tsv` or `.xlsx` means that text form. */
export async function readTlk(bytes: Uint8Array, fileName: string, options: FormatOptions = {}): Promise<TalkTable> {
  const resource = parseTextFileName(fileName)?.resource ?? 'text.tlk'
  const isBinary = formOf(fileName) === 'binary'
  const binary = isBinary ? bytes : await convertTextFile(bytes, fileName, resource, options).catch(blame(fileName))
  const tlk = inFile(fileName, () => codec.readTlk(binary))
  const encoding = encodingOf(tlk, options)
  const entries = tlk.entries.map(({ flags: _, ...entry }) => ({
    ...entry,
    text: readableString(entry.text, encoding),
  }))
  return { version: tlk.version, language: tlk.language, entries }
}

export async function writeTlk(table: TalkTable, fileName: string, options: FormatOptions = {}): Promise<Uint8Array> {
  const head = { version: table.version ?? usualVersion(options), language: table.language }
  const sorted = table.entries.toSorted((a, b) => a.id - b.id)
  const lastId = LAST_ID[head.version]
  const bad = sorted.find(({ id }, i) => !Number.isInteger(id) || id <= (sorted[i - 1]?.id ?? -1) || id > lastId)
  if (bad) throw new RangeError(`The id ${bad.id} is used twice, or is no whole number from 0 to ${lastId}.`)
  const encoding = encodingOf(head, options)
  const encode = (text: string): string => inFile(fileName, () => encoding.encode(text).toString('latin1'))
  const tlk = { ...head, entries: sorted.map((entry) => ({ ...entry, text: encode(entry.text) })) }
  const form = formOf(fileName)
  return form === 'binary' ? inFile(fileName, () => codec.writeTlk(tlk)) : writeTlkSource(tlk, form, options)
}

export interface TlkData {
  readonly language: number
  /** The keys are ids. Neverwinter Nights refers to an entry of a mod's own table as its id plus 0x1000000. */
  readonly texts: { readonly [id: number]: string | undefined }
}

export function tlkData({ language, entries }: TalkTable): TlkData {
  return { language, texts: Object.fromEntries(entries.map(({ id, text }) => [id, text])) }
}
