// Finds the texts of a GFF file that players read, and says what a translator needs to know of each.
import { quote } from '@modbuild/changes'
import { contextWord, type GameProfile, type GameText, languageId, languagesOf, parseLanguage } from '@modbuild/games'
import { readableText } from '@modbuild/io'
import { LINK_LISTS, NODE_LISTS } from '../dialog/graph.ts'
import { placedType } from '../instances/placed-objects.ts'
import { findField, type GffField, type GffStruct, type LocString, type LocText } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { PALETTES } from '../palettes/kinds.ts'

export interface FoundText extends GameText {
  readonly value: LocString
}

interface Holder {
  readonly path: readonly string[]
  readonly copyOf?: string
  readonly note?: string
}

/** The finder reads these fields, besides localised strings and what holds them. */
export const LANDMARKS: ReadonlySet<string> = new Set([
  'TemplateResRef',
  'ResRef',
  'Tag',
  'ID',
  'IsChild',
  'Index',
  'Speaker',
])

const NOTE_LIMIT = 120

/** The original is the English text, or else the one of the lowest language. */
function originalIn({ texts }: LocString): LocText | undefined {
  const spoken = texts.filter(({ text }: LocText): boolean => text.trim() !== '')
  return spoken.sort((a: LocText, b: LocText): number => a.language - b.language)[0]
}

/** A placed object or a carried item is a copy of its blueprint. */
function blueprintOf(list: string, item: GffStruct): string | undefined {
  const noun = list.endsWith('ItemList') ? 'item' : placedType(list)
  const name = (findField(item, 'TemplateResRef', 'resref') ?? findField(item, 'ResRef', 'resref'))?.value
  const extension = PALETTES.get(`${noun}palcus.itp`)?.extension
  return name && extension ? `${name.toLowerCase()}.${extension}` : undefined
}

export class TextFinder {
  readonly #options: TextOptions
  readonly #codes = new Map<number | undefined, string>()
  readonly #found: FoundText[] = []

  constructor(options: TextOptions, profile: GameProfile) {
    this.#options = options
    for (const word of languagesOf(profile).flatMap((name: string): string[] => [name, `${name}@feminine`])) {
      const language = parseLanguage(word)
      if (language) this.#codes.set(languageId(profile, language), language.code)
    }
  }

  find(root: GffStruct): FoundText[] {
    if (findField(root, LINK_LISTS.start, 'list')) this.#inDialog(root)
    else this.#inStruct(root, { path: [] })
    return this.#found.splice(0)
  }

  codeOf(language: number): string | undefined {
    return this.#codes.get(language)
  }

  readable({ language, text }: LocText): string {
    return readableText(text, this.#options.languageEncoding(language))
  }

  #add(value: LocString, where: string, { copyOf, note }: Holder): string | undefined {
    const original = originalIn(value)
    if (!original) return undefined
    const others = value.texts.filter(({ language, text }: LocText) => text !== '' && this.#codes.has(language))
    const own = Object.fromEntries(others.map((each: LocText) => [this.#codes.get(each.language), this.readable(each)]))
    const text = this.readable(original)
    this.#found.push({ where, text, note, copyOf, own, value })
    return text
  }

  #inStruct({ fields }: GffStruct, holder: Holder): void {
    for (const field of fields) {
      if (field.type === 'cexolocstring') this.#add(field.value, [...holder.path, field.label].join(' '), holder)
      else if (field.type === 'struct') this.#inStruct(field.value, holder)
      else if (field.type === 'list') for (const item of field.value) this.#inItem(field, item, holder)
    }
  }

  /** Positions change with every edit, so an item is known by its tag, or a journal's entry by its number. */
  #inItem({ label }: GffField, item: GffStruct, { path }: Holder): void {
    const name = findField(item, 'Tag', 'cexostring')?.value ?? findField(item, 'ID', 'dword')?.value
    const steps = name === undefined || name === '' ? path : [...path, contextWord(String(name))]
    this.#inStruct(item, { path: steps, copyOf: blueprintOf(label, item) })
  }

  /** Goes through the lines as the toolset shows them, so that a translator can follow the talk. */
  #inDialog(root: GffStruct): void {
    const lists = [NODE_LISTS.entry, NODE_LISTS.reply].map((label) => findField(root, label, 'list')?.value ?? [])
    const linked = (from: GffStruct, label: string, side: number): GffStruct[] =>
      (findField(from, label, 'list')?.value ?? [])
        .filter((link: GffStruct): boolean => findField(link, 'IsChild', 'byte')?.value !== 1)
        .flatMap((link: GffStruct) => lists[side][findField(link, 'Index', 'dword')?.value ?? -1] ?? [])
    const tops = [linked(root, LINK_LISTS.start, 0), ...lists]
    const stack = tops.flatMap((lines, at) => lines.map((line) => ({ line, side: at >> 1, after: '' }))).reverse()
    const seen = new Set<GffStruct>()
    for (let next = stack.pop(); next; next = stack.pop()) {
      const { line, side, after } = next
      if (seen.size === seen.add(line).size) continue
      const [value, speaker] = [findField(line, 'Text', 'cexolocstring'), findField(line, 'Speaker', 'cexostring')]
      const notes = [speaker?.value && `Said by ${speaker.value}.`, after && `It follows ${quote(after, NOTE_LIMIT)}`]
      const holder = { path: [], note: notes.filter(Boolean).join(' ') || undefined }
      const text = (value && this.#add(value.value, side === 0 ? 'NPC' : 'PC', holder)) ?? after
      for (const child of linked(line, side === 0 ? LINK_LISTS.entry : LINK_LISTS.reply, 1 - side).reverse())
        stack.push({ line: child, side: 1 - side, after: text })
    }
  }
}
