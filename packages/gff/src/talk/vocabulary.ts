// The words of annotations, and the fields that they stand for.

import { gameProfile } from '@modbuild/games'
import type { ByteString } from '@modbuild/io'
import { findField, type GffField, type GffStruct, type LocText } from '../model.ts'
import { LINE_LISTS, LINK_LISTS, START_LIST } from './outline.ts'
import { USUAL_TOOLSET } from './toolsets.ts'

/** Each kind of struct has usual fields of its own. A `link` owns its line, and a `jump` does not. */
export const KINDS = ['conversation', 'npc', 'pc', 'start', 'link', 'jump'] as const
export type Kind = (typeof KINDS)[number]

/** Holds the fields of each label. That is nearly always one field. An empty list says that there is none. */
export type Fields = Map<ByteString, GffField[]>
export type Usual = Readonly<Record<Kind, Fields>>

/** A struct's id is kept as a field with this label, which no file can have. Without it, the id is the position. */
export const ID = '\0id'
export const LINK_PREFIX = 'link.'

/** A word takes a name, a whole number or free text. */
export interface Word {
  readonly label: string
  readonly type: 'resref' | 'cexostring' | 'dword'
  readonly isText?: boolean
}

const STRUCT_ID: Word = { label: ID, type: 'dword' }
const ROOT_WORDS: Readonly<Record<string, Word>> = {
  end: { label: 'EndConversation', type: 'resref' },
  abort: { label: 'EndConverAbort', type: 'resref' },
  words: { label: 'NumWords', type: 'dword' },
  id: STRUCT_ID,
}
const LINE_WORDS: Readonly<Record<string, Word>> = {
  speaker: { label: 'Speaker', type: 'cexostring' },
  listener: { label: 'Listener', type: 'cexostring' },
  sound: { label: 'Sound', type: 'resref' },
  voice: { label: 'VO_ResRef', type: 'resref' },
  animation: { label: 'Animation', type: 'dword' },
  delay: { label: 'Delay', type: 'dword' },
  comment: { label: 'Comment', type: 'cexostring', isText: true },
  id: STRUCT_ID,
}
const LINK_WORDS: Readonly<Record<string, Word>> = {
  comment: { label: 'LinkComment', type: 'cexostring', isText: true },
  id: STRUCT_ID,
}

export function isLine(kind: Kind): kind is 'npc' | 'pc' {
  return kind === 'npc' || kind === 'pc'
}

/** Gives the words that stand for one field each. */
export function wordsOf(kind: Kind): Readonly<Record<string, Word>> {
  return kind === 'conversation' ? ROOT_WORDS : isLine(kind) ? LINE_WORDS : LINK_WORDS
}

/** These are the fields of a script that is called. NWN2 has a list of calls in place of one script. */
export const CALLS = {
  do: { script: 'Script', parameters: 'ActionParams', list: 'ScriptList' },
  if: { script: 'Active', parameters: 'ConditionParams', list: 'ActiveConditiona' },
} as const

/** Gives the word that can stand for a field, by its label in lower case. */
export const WORDS_BY_LABEL: ReadonlyMap<string, string> = new Map(
  [
    ...[ROOT_WORDS, LINE_WORDS, LINK_WORDS].flatMap((words) =>
      Object.entries(words).map(([word, { label }]) => [label, word]),
    ),
    ...Object.entries(CALLS).flatMap(([word, labels]) => Object.values(labels).map((label: string) => [label, word])),
    ['QuestEntry', 'quest'],
  ].map(([label, word]): [string, string] => [label.toLowerCase(), word]),
)

/** NWN2 numbers the types of a script's arguments in this order. */
export const ARGUMENT_TYPES = ['int', 'float', 'cexostring'] as const

/** Gives the labels of the fields that the layout of the file fills. */
export function layoutLabels(kind: Kind): readonly string[] {
  if (kind === 'conversation') return [LINE_LISTS.npc, LINE_LISTS.pc, START_LIST]
  return [isLine(kind) ? LINK_LISTS[kind] : 'Index']
}

const LANGUAGES = gameProfile(USUAL_TOOLSET).languageNames
const FEMININE = '-feminine'

export const LANGUAGE_WORDS: readonly string[] = Object.keys(LANGUAGES).flatMap((name) => [name, name + FEMININE])

/** Takes the language times two, plus one if it is feminine. */
export function languageWord(id: number): string {
  const name = Object.keys(LANGUAGES).find((each: string): boolean => LANGUAGES[each] === id >>> 1)
  return (name ?? `language${id >>> 1}`) + (id % 2 === 1 ? FEMININE : '')
}

export function languageOf(word: string): number | undefined {
  const name = word.endsWith(FEMININE) ? word.slice(0, -FEMININE.length) : word
  const number = Object.hasOwn(LANGUAGES, name) ? LANGUAGES[name] : Number(/^language(\d{1,10})$/.exec(name)?.[1])
  return number < 2 ** 31 ? number * 2 + (name === word ? 0 : 1) : undefined
}

export function textsOf(line: GffStruct): readonly LocText[] {
  return findField(line, 'Text', 'cexolocstring')?.value.texts ?? []
}

/** Counts the words of one language, as the toolset does for `NumWords`. */
export function countWords(lines: readonly GffStruct[], language: number): number {
  const texts = lines.flatMap(textsOf).filter((each: LocText): boolean => each.language === language)
  return texts.reduce((sum: number, { text }: LocText): number => sum + (text.match(/[^ \t\r\n]+/g)?.length ?? 0), 0)
}
