// Splits a conversation into statements, and nests them by their indentation. It gives no meaning to annotations.
import { type InputError, quoted, type SourceText } from '@modbuild/contract'
import type { Token } from '../text/value-reader.ts'

/** Lines may be indented this many levels. The deepest real conversation that we know has 103. */
export const NESTING_LIMIT = 1000

export interface Annotation extends Token {
  /** This is the first word. */
  readonly key: Token
  readonly value: Token
}

export type StatementKind = 'conversation' | 'every' | 'numbers' | 'npc' | 'pc' | 'jump' | 'divider'

/** A statement is a line of the file, together with the lines after it that start with `|`. */
export interface Statement {
  readonly kind: StatementKind
  /** This is the word or sign that tells the kind. */
  readonly head: Token
  readonly label?: Token
  /** This stands between the head and the first annotation. It is the speech, or the label that a jump goes to. */
  readonly text: Token
  readonly annotations: Annotation[]
  readonly children: Statement[]
  /** These are the comments and empty lines above the statement, each with its line end. */
  readonly notes: string
  readonly indent: string
  /** This is the offset after the indentation. */
  readonly start: number
  /** This is the offset of the last line's line end. */
  end: number
}

export interface TalkDocument {
  readonly header: Statement[]
  readonly starts: Statement[]
  divider?: Statement
  /** These stand below the divider. Only jumps lead to them. */
  readonly parts: Statement[]
  /** This is one level of indentation, if any line is indented. */
  step?: string
  /** These are the comments and empty lines at the end of the file. */
  notes: string
}

const LABEL = /^[\p{L}\p{M}\p{N}_-]+$/u
const HEAD = /^(?:(?:\[([^\]]*)\][ \t]*)?(npc|pc)[ \t]*:|(->)|(-{3,}$)|(conversation|every|numbers)(?![^ \t]))/di
const STARTS =
  'A line starts with "NPC:", "PC:", "->", "|" or "#". Speech stays on one line, and \\n is a line break in it.'

export function parseTalk(source: SourceText): TalkDocument {
  const conflict = source.mergeConflict()
  if (conflict) throw conflict
  const document: TalkDocument = { header: [], starts: [], parts: [], notes: '' }
  /** Holds the last statement of each depth. */
  const open: Statement[] = []
  let last: Statement | undefined
  let notesStart = 0
  for (const { 1: indent, 2: line, 3: ending, index } of source.text.matchAll(/([ \t]*)([^\r\n]*)(\r\n?|\n|$)/g)) {
    if (line.trim() === '' || line[0] === '#') continue
    const start = index + indent.length
    const [first, ...rest] = cells(line, start)
    if (line[0] !== '|') {
      last = statementOf(source, first, source.text.slice(notesStart, index), indent)
      place(source, document, open, last)
    }
    if (!last) throw syntaxError(source, 'This annotation has no line above it to belong to', { ...first, text: line })
    for (const cell of rest) last.annotations.push(annotationOf(source, cell))
    last.end = start + line.length
    notesStart = last.end + ending.length
  }
  if (!last) throw source.error('gff/syntax', 'The conversation has no lines', 0, { hint: 'Start with "NPC: Hello."' })
  if (document.divider?.annotations[0]) {
    throw syntaxError(source, 'A "---" takes no annotations', document.divider.annotations[0])
  }
  document.notes = source.text.slice(notesStart)
  return document
}

export function syntaxError(source: SourceText, message: string, { offset, text }: Token, hint?: string): InputError {
  return source.error('gff/syntax', message, offset, { length: text.length, hint })
}

/** Gives a part of a token without the spaces and tabs around it. Other white space is text. */
function cut({ text, offset }: Token, from: number, to: number = text.length): Token {
  let [start, end] = [from, to]
  while (start < end && ' \t'.includes(text[start])) start++
  while (end > start && ' \t'.includes(text[end - 1])) end--
  return { text: text.slice(start, end), offset: offset + start, length: end - start }
}

function cells(text: string, offset: number): Token[] {
  const found: Token[] = []
  let start = 0
  for (const { 0: sign, index } of text.matchAll(/\\.|\||$/gs)) {
    if (sign.length === 2) continue
    found.push(cut({ text, offset }, start, index))
    start = index + 1
  }
  return found
}

function annotationOf(source: SourceText, cell: Token): Annotation {
  if (cell.text === '') {
    const bar = { text: '|', offset: source.text.lastIndexOf('|', cell.offset - 1) }
    throw syntaxError(source, 'No annotation follows this "|"', bar, 'In speech, write it as \\|.')
  }
  const end = cell.text.search(/[ \t]|$/)
  // People write `german: Hallo` as readily as `german Hallo`.
  return { ...cell, key: cut(cell, 0, end > 1 && cell.text[end - 1] === ':' ? end - 1 : end), value: cut(cell, end) }
}

function statementOf(source: SourceText, cell: Token, notes: string, indent: string): Statement {
  const match = HEAD.exec(cell.text)
  if (!match?.indices) {
    const speaker = /^([\p{L}\p{N}_]{1,32}):/u.exec(cell.text)?.[1]
    const hint = speaker && `The player is "PC:". For another speaker, write "NPC: … | speaker ${speaker}".`
    throw syntaxError(source, `A line cannot start with ${quoted(cell.text)}`, cell, hint ?? STARTS)
  }
  const head = cut(cell, ...(match.indices.slice(2).find(Boolean) as [number, number]))
  const kind = (match[3] ? 'jump' : match[4] ? 'divider' : head.text.toLowerCase()) as StatementKind
  const [label, text] = [match.indices[1] && cut(cell, ...match.indices[1]), cut(cell, match[0].length)]
  const name = kind === 'jump' ? text : label
  if (name && !LABEL.test(name.text)) {
    const message = name.text === '' ? 'The label is missing' : `${quoted(name.text)} cannot be a label`
    throw syntaxError(source, message, name, 'A label is one word of letters, digits, "_" and "-".')
  }
  return { kind, head, label, text, annotations: [], children: [], notes, indent, start: cell.offset, end: cell.offset }
}

function place(source: SourceText, document: TalkDocument, open: Statement[], statement: Statement): void {
  const { kind, head, indent } = statement
  if (kind === 'divider') {
    if (document.divider) throw syntaxError(source, 'A conversation can have only one "---"', head)
    document.divider = statement
    open.length = 0
    return
  }
  if (kind === 'conversation' || kind === 'every' || kind === 'numbers') {
    if (document.starts.length > 0 || document.divider) {
      throw syntaxError(source, `"${head.text}" must come before the first spoken line`, head, STARTS)
    }
    document.header.push(statement)
    return
  }
  const margin = open[0]?.indent ?? indent
  if (indent.length > margin.length) document.step ??= indent.slice(margin.length)
  const step = document.step ?? ' '
  const depth = (indent.length - margin.length) / step.length
  if (!Number.isInteger(depth) || depth < 0 || depth > open.length || indent !== margin + step.repeat(depth)) {
    const unit = `${step.length} ${step[0] === '\t' ? 'tab' : 'space'}${step.length === 1 ? '' : 's'}`
    const hint = document.step && `In this file, each level is ${unit} deeper than the one above it.`
    throw syntaxError(source, 'The indentation of this line fits no line above it', head, hint)
  }
  if (depth >= NESTING_LIMIT) {
    const hint = 'Give a line a label, move it below a line "---", and jump to it.'
    throw source.error('gff/too-deep', `Lines are nested more than ${NESTING_LIMIT} deep`, head.offset, { hint })
  }
  const parent = open[depth - 1]
  if (parent?.kind === 'jump') {
    throw syntaxError(source, 'Nothing can stand under a jump', head, 'What follows a jump stands under its label.')
  }
  const siblings = parent?.children ?? (document.divider ? document.parts : document.starts)
  siblings.push(statement)
  open.length = depth
  open.push(statement)
}
