// Reads the statements at the top of a conversation: `conversation`, `every` and `numbers`.
import { memoize, nearest, quoted, SourceText, suggesting } from '@modbuild/contract'
import type { GffVersion } from '../model.ts'
import { textOptions } from '../options.ts'
import type { Token } from '../text/value-reader.ts'
import { AnnotationReader } from './annotation-reader.ts'
import { SPEAKERS, type Speaker } from './outline.ts'
import { type Annotation, parseTalk, type Statement } from './syntax.ts'
import { TOOLSET_NAMES, TOOLSETS, type Toolset, USUAL_TOOLSET } from './toolsets.ts'
import { type Fields, KINDS, type Kind, LANGUAGE_WORDS, languageOf, type Usual } from './vocabulary.ts'

/** The lines of a file are read and printed against these. */
export interface Conventions {
  readonly toolset: Toolset
  /** The speech after a colon is in this language. */
  readonly language: number
  /** These are the toolset's fields, as the `every` statements have changed them. */
  readonly usual: Usual
}

export interface Header extends Conventions {
  readonly version: GffVersion
  readonly root: Fields
  /** Each range has its first and its last number. */
  readonly numbers: Partial<Record<Speaker, readonly (readonly [number, number])[]>>
}

const SETTINGS = ['toolset', 'language', 'version']

export const usualOf = memoize((toolset: Toolset): Usual => {
  const source = new SourceText(TOOLSETS[toolset])
  const reader = new AnnotationReader(source, textOptions(), {})
  const entries = parseTalk(source).header.map(({ text, annotations }: Statement): [Kind, Fields] => {
    const kind = (text.text.toLowerCase() || 'conversation') as Kind
    return [kind, reader.fields(annotations, { kind, toolset, usual: new Map() })]
  })
  return Object.fromEntries(entries) as Usual
})

export function readHeader(reader: AnnotationReader, statements: readonly Statement[]): Header {
  const seen = new Map<string, Statement>()
  for (const statement of statements) {
    const name = headerName(reader, statement)
    if (seen.has(name)) throw reader.error('duplicate-key', `The file has "${name}" twice`, statement.head)
    seen.set(name, statement)
  }
  const annotations = seen.get('conversation')?.annotations ?? []
  const [toolsetName, languageName, versionName] = SETTINGS.map((name: string): Token | undefined => {
    const [first, second] = annotations.filter(({ key }: Annotation): boolean => key.text.toLowerCase() === name)
    if (second) throw reader.error('duplicate-key', `The conversation has "${name}" twice`, second.key)
    return first?.value
  })
  const toolset = toolsetName ? oneOf(reader, toolsetName, TOOLSET_NAMES, 'The toolset') : USUAL_TOOLSET
  const language = languageName ? languageOf(languageName.text.toLowerCase()) : 0
  if (language === undefined) oneOf(reader, languageName as Token, LANGUAGE_WORDS, 'The language')

  const usual = { ...usualOf(toolset) }
  for (const kind of KINDS) {
    const stated = seen.get(`every ${kind}`)?.annotations
    if (stated) usual[kind] = new Map([...usual[kind], ...reader.fields(stated, { kind, toolset, usual: usual[kind] })])
  }
  const fields = annotations.filter(({ key }: Annotation): boolean => !SETTINGS.includes(key.text.toLowerCase()))
  const root = reader.fields(fields, { kind: 'conversation', toolset, usual: usual.conversation })
  const [npc, pc] = SPEAKERS.map((speaker: Speaker) => rangesOf(reader, seen.get(`numbers ${speaker}`)))
  const version = versionName ? reader.version(versionName) : reader.options.version
  return { toolset, language: language as number, usual, version, root, numbers: { npc, pc } }
}

/** Gives what a file can have only once, such as `every pc`. */
function headerName(reader: AnnotationReader, { kind, text }: Statement): string {
  if (kind === 'every') return `every ${oneOf(reader, text, KINDS.slice(1), 'The word after "every"')}`
  const first = { ...text, text: text.text.split(/[ \t]/, 1)[0] }
  if (kind === 'numbers') return `numbers ${oneOf(reader, first, SPEAKERS, 'The word after "numbers"')}`
  if (text.text === '') return kind
  throw reader.error('syntax', 'A "|" must come before each annotation', text)
}

function oneOf<Name extends string>(reader: AnnotationReader, at: Token, names: readonly Name[], what: string): Name {
  const name = names.find((each: Name): boolean => each === at.text.toLowerCase())
  if (name) return name
  const advice = { hint: `It is one of ${names.join(', ')}.`, ...suggesting(at.text, nearest(at.text, names)) }
  throw reader.error('syntax', `${what} cannot be ${quoted(at.text)}`, at, advice)
}

function rangesOf(reader: AnnotationReader, statement: Statement | undefined): [number, number][] | undefined {
  if (!statement) return undefined
  const { text, annotations } = statement
  if (annotations[0]) throw reader.error('syntax', '"numbers" takes no annotations', annotations[0])
  return [...text.text.matchAll(/\S+/g)].slice(1).map(({ 0: word, index }): [number, number] => {
    const [, first, last = first] = /^(\d{1,9})(?:-(\d{1,9}))?$/.exec(word) ?? []
    if (first) return [Number(first), Number(last)]
    const range = { offset: text.offset + index, length: word.length }
    throw reader.error('syntax', `${quoted(word)} is neither a number nor a range such as 3-7`, range)
  })
}
