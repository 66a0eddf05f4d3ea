import type { ByteString } from '@modbuild/io'
import { findField, type GffField, type GffStruct, type GffType, type LocText, NONE } from '../model.ts'
import type { TextOptions } from '../options.ts'
import type { Subject } from './annotation-reader.ts'
import { hasCallLists } from './toolsets.ts'
import { freeText, labelText, quotedText, valueText, wholeValueText } from './value-writer.ts'
import {
  ARGUMENT_TYPES,
  CALLS,
  type Fields,
  isLine,
  type Kind,
  languageOf,
  languageWord,
  wordsOf,
} from './vocabulary.ts'

/** Gives a text that is equal for fields that say the same. */
export function meaningOf(fields: readonly GffField[] = [], options: TextOptions): string {
  return fields.map((field: GffField): string => `${field.type} ${valueText(field, options)}`).join('|')
}

/** Gives the fields that differ from the usual ones. */
export function unusual(fields: Fields, usual: Fields, options: TextOptions): Fields {
  const differs = (label: ByteString): boolean =>
    meaningOf(fields.get(label), options) !== meaningOf(usual.get(label), options)
  const labels = [...new Set([...usual.keys(), ...fields.keys()])].filter(differs)
  return new Map(labels.map((label: ByteString): [ByteString, GffField[]] => [label, fields.get(label) ?? []]))
}

function only<Type extends GffType>(fields: Fields, label: string, type: Type): GffField<Type> | undefined {
  const found = fields.get(label)
  return found?.length === 1 && found[0].type === type ? (found[0] as GffField<Type>) : undefined
}

function spaced(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ')
}

/** Takes the field `Text` out of `stated`, if speech and its annotations can say it. */
export function takeSpeech(
  stated: Fields,
  main: number,
  options: TextOptions,
): { speech: string; annotations: string[] } {
  const { strref = NONE, texts = [] } = only(stated, 'Text', 'cexolocstring')?.value ?? {}
  const isPlain = new Set(texts.map(({ language }: LocText): number => language)).size === texts.length
  if (!isPlain || (strref === NONE && texts.length === 0)) return { speech: '', annotations: [] }
  stated.delete('Text')
  const spell = ({ language, text }: LocText): string => freeText(text, options.languageEncoding(language))
  const spoken = texts.find(({ language, text }: LocText): boolean => language === main && text !== '')
  const others = texts.filter((each) => each !== spoken).sort((a: LocText, b: LocText) => a.language - b.language)
  const annotations = others.map((each: LocText): string => spaced(languageWord(each.language), spell(each)))
  return {
    speech: spoken ? spell(spoken) : '',
    annotations: [...(strref === NONE ? [] : [`strref ${strref}`]), ...annotations],
  }
}

/** Spells the `stated` fields of a struct that has `all`. A word is used wherever it says exactly the same. */
export function annotationsOf(stated: Fields, all: Fields, subject: Subject, options: TextOptions): string[] {
  if (stated.size === 0) return []
  const { kind, toolset } = subject
  const [left, annotations] = [new Map(stated), [] as string[]]
  const word = isLine(kind) ? 'do' : 'if'
  if (kind !== 'conversation' && hasCallLists(toolset)) annotations.push(...takeCalls(left, word, options))
  else if (kind !== 'conversation') annotations.push(...takeCall(left, all, word, options))

  const [quest, entry] = [only(all, 'Quest', 'cexostring'), only(left, 'QuestEntry', 'dword')]
  if (isLine(kind) && quest && (left.delete('Quest') || entry)) {
    annotations.push(
      spaced('quest', valueText(quest, options), entry && left.delete('QuestEntry') && String(entry.value)),
    )
  }
  for (const [name, { label, type, isText }] of Object.entries(wordsOf(kind))) {
    const field = only(left, label, type)
    if (field && left.delete(label))
      annotations.push(spaced(name, (isText ? wholeValueText : valueText)(field, options)))
  }
  for (const [label, fields] of left) {
    if (fields.length === 0) annotations.push(`no ${labelText(label)}`)
    for (const [index, field] of fields.entries()) {
      const isKnown =
        subject.usual.get(label)?.[0]?.type === field.type && labelText(label) === label && !isWord(label, kind)
      const key = isKnown ? label : `${labelText(label)}:${field.type}`
      annotations.push(spaced(index > 0 && 'also', key, wholeValueText(field, options)))
    }
  }
  return annotations
}

/** A label that reads as a word needs its type, to tell it from that word. */
function isWord(label: string, kind: Kind): boolean {
  const word = label.toLowerCase()
  const isOther = /^(do|if|or|no|also|quest|strref|toolset|language|version)$/.test(word)
  return isOther || Object.hasOwn(wordsOf(kind), word) || languageOf(word) !== undefined
}

/** Gives the fields in the order of `shape`, if the struct has this id and just these fields. */
function shaped(struct: GffStruct, id: number, shape: Readonly<Record<string, GffType>>): GffField[] | undefined {
  const fields = Object.entries(shape).flatMap(([label, type]) => findField(struct, label, type) ?? [])
  const isSo = struct.id === id && fields.length === struct.fields.length && fields.length === Object.keys(shape).length
  return isSo ? fields : undefined
}

/** Gives nothing unless every item can be spelled. */
function spellAll(
  items: readonly GffStruct[],
  spell: (item: GffStruct, index: number) => string | undefined,
): string[] | undefined {
  const texts = items.map(spell)
  return texts.includes(undefined) ? undefined : (texts as string[])
}

function takeCall(left: Fields, all: Fields, word: 'do' | 'if', options: TextOptions): string[] {
  const labels = CALLS[word]
  const script = only(all, labels.script, 'resref')
  const parameters = spellAll(only(left, labels.parameters, 'list')?.value ?? [], (item, index) =>
    shaped(item, index, { Key: 'cexostring', Value: 'cexostring' })
      ?.map((each) => valueText(each, options))
      .join('='),
  )
  if (!script || !(left.delete(labels.script) || parameters?.length)) return []
  if (parameters?.length) left.delete(labels.parameters)
  return [spaced(word, valueText(script, options), parameters?.join(' '))]
}

function takeCalls(left: Fields, word: 'do' | 'if', options: TextOptions): string[] {
  const argument = (item: GffStruct, index: number): string | undefined => {
    const type = ARGUMENT_TYPES[findField(item, 'ParameterType', 'int')?.value ?? -1]
    const field = type && shaped(item, index, { Parameter: type, ParameterType: 'int' })?.[0]
    if (!field) return undefined
    if (field.type === 'cexostring') return quotedText(field.value, options.encoding)
    const text = valueText(field, options, 1)
    return text.includes('.') === (type === 'float') ? text : undefined
  }
  const calls = spellAll(only(left, CALLS[word].list, 'list')?.value ?? [], (item: GffStruct): string | undefined => {
    const logic = word === 'if' ? ({ Not: 'int', And: 'int' } as const) : undefined
    const [script, list, not, and] = shaped(item, 0, { Script: 'resref', Parameters: 'list', ...logic }) ?? []
    const values = list?.type === 'list' && spellAll(list.value, argument)
    if (!values || [not, and].some((flag) => flag && flag.value !== 0 && flag.value !== 1)) return undefined
    return spaced(
      and?.value === 0 ? 'or' : word,
      not?.value === 1 && 'not',
      valueText(script, options),
      values.join(' '),
    )
  })
  if (calls?.length) left.delete(CALLS[word].list)
  return calls ?? []
}
