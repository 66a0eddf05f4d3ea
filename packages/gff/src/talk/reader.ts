import { nearest, quoted, SourceText, suggesting } from '@modbuild/contract'
import { decodeText } from '@modbuild/io'
import { type Gff, type GffField, type GffStruct, NONE } from '../model.ts'
import type { TextOptions } from '../options.ts'
import type { ReadListener, Token } from '../text/value-reader.ts'
import { AnnotationReader } from './annotation-reader.ts'
import { type Header, readHeader } from './header.ts'
import {
  fileOrder,
  LINE_LISTS,
  LINK_LISTS,
  type Line,
  type Link,
  type Outline,
  ownership,
  SPEAKERS,
  type Speaker,
  START_LIST,
} from './outline.ts'
import { type Annotation, parseTalk, type Statement, type TalkDocument } from './syntax.ts'
import { countWords, type Fields, ID, type Kind, LINK_PREFIX } from './vocabulary.ts'

export interface ReadTalk {
  readonly gff: Gff
  readonly document: TalkDocument
  readonly header: Header
  /** Gives the statement of each line and of each link. An empty answer that is only implied has none. */
  readonly statements: ReadonlyMap<GffStruct, Statement>
}

/** Reads a conversation that is written as a screenplay. */
export function readTalk(bytes: Uint8Array, options: TextOptions, listener: ReadListener = {}): Gff {
  return readTalkText(decodeText(bytes, { keepStrayBytes: true }), options, listener).gff
}

export function readTalkText(text: string, options: TextOptions, listener: ReadListener = {}): ReadTalk {
  return new TalkReader(new SourceText(text), options, listener).file()
}

/** Says whether an annotation of a spoken line is about the link that leads to it. */
function isOfLink({ key }: Annotation): boolean {
  return /^(?:if$|or$|link\.)/i.test(key.text)
}

function withoutPrefix(annotation: Annotation): Annotation {
  const { text, offset } = annotation.key
  const skipped = text.toLowerCase().startsWith(LINK_PREFIX) ? LINK_PREFIX.length : 0
  return { ...annotation, key: { text: text.slice(skipped), offset: offset + skipped, length: text.length - skipped } }
}

class TalkReader {
  readonly #reader: AnnotationReader
  readonly #listener: ReadListener
  readonly #document: TalkDocument
  readonly #header: Header
  readonly #lines = new Map<Statement, Line>()
  readonly #labels = new Map<string, Statement>()
  readonly #written = new Map<Line | Link, Statement>()
  /** An implied answer and its link are placed at the line after them. */
  readonly #implied = new Map<Line | Link, Token>()
  readonly #statements = new Map<GffStruct, Statement>()

  constructor(source: SourceText, options: TextOptions, listener: ReadListener) {
    this.#reader = new AnnotationReader(source, options, listener)
    this.#listener = listener
    this.#document = parseTalk(source)
    this.#header = readHeader(this.#reader, this.#document.header)
  }

  file(): ReadTalk {
    const [document, header] = [this.#document, this.#header]
    const outline = this.#outline()
    const { owners, toolsetOrder } = ownership(outline)
    const lines = fileOrder(outline)
    const lists = SPEAKERS.map((speaker: Speaker): Line[] => {
      const ranges = header.numbers[speaker]
      const own = (ranges ? lines : toolsetOrder).filter((line: Line): boolean => line.speaker === speaker)
      return ranges ? numbered(own, ranges) : own
    })
    const numbers = new Map(lists.flatMap((list) => list.map((line, index): [Line, number] => [line, index])))
    const links = (list: readonly Link[], isStart: boolean): GffStruct[] =>
      list.map((link: Link, position: number): GffStruct => {
        const kind = isStart ? 'start' : owners.has(link) ? 'link' : 'jump'
        return this.#link(link, kind, position, numbers.get(link.to) as number)
      })
    const starts = links(outline.starts, true)
    const structs = new Map(
      lines.map((line) => [line, this.#line(line, numbers.get(line) ?? 0, links(line.links, false))]),
    )

    const [top, own] = [document.header[0]?.head ?? { text: '', offset: 0 }, new Map(header.root)]
    if (!own.has('NumWords') && !header.usual.conversation.has('NumWords')) {
      const value = countWords([...structs.values()], header.language)
      own.set('NumWords', [this.#reader.placed({ label: 'NumWords', type: 'dword', value }, top)])
    }
    for (const [index, speaker] of SPEAKERS.entries()) {
      this.#fill(
        own,
        LINE_LISTS[speaker],
        lists[index].map((line) => structs.get(line) as GffStruct),
        top,
      )
    }
    this.#fill(own, START_LIST, starts, top)
    const root = this.#struct('conversation', own, NONE, top)
    return { gff: { fileType: 'DLG ', version: header.version, root }, document, header, statements: this.#statements }
  }

  #outline(): Outline {
    const { starts, parts } = this.#document
    for (const statement of [...starts, ...parts]) this.#declare(statement)
    for (const [statement, line] of this.#lines) this.#connect(statement, line)
    const outline = {
      starts: starts.map((statement: Statement): Link => this.#linkOf(statement)),
      parts: parts.map((statement: Statement): Line => this.#part(statement)),
    }
    const wrong = starts[outline.starts.findIndex(({ to }: Link): boolean => to.speaker === 'pc')]
    const hint = 'Indent an answer under the line that it answers.'
    if (wrong) throw this.#reader.error('syntax', 'A conversation must start with a line of the NPC', wrong.head, hint)
    return outline
  }

  #declare(statement: Statement): void {
    const { kind, label, children } = statement
    if (kind === 'jump') return
    const line: Line = { speaker: kind as Speaker, links: [] }
    this.#lines.set(statement, line)
    this.#written.set(line, statement)
    if (label) {
      const earlier = this.#labels.get(labelKey(label.text))
      const number = earlier && this.#reader.source.locate(earlier.start).line
      if (earlier) throw this.#reader.error('talk-label', `Line ${number} has the label "${label.text}" too`, label)
      this.#labels.set(labelKey(label.text), statement)
    }
    for (const child of children) this.#declare(child)
  }

  /** Lines of the NPC that stand right under one of the NPC follow an empty answer, which the game shows as "Continue". */
  #connect({ children }: Statement, line: Line): void {
    const links = children.map((child: Statement): Link => this.#linkOf(child))
    const goesOn = line.speaker === 'npc' && links[0]?.to.speaker === 'npc'
    const wanted = line.speaker === 'pc' || goesOn ? 'npc' : 'pc'
    const wrong = children[links.findIndex(({ to }: Link): boolean => to.speaker !== wanted)]
    if (wrong && line.speaker === 'pc') {
      const hint = 'Answers to one line have the same indentation. Under an answer comes a line of the NPC.'
      throw this.#reader.error('syntax', 'A line of the PC cannot follow another line of the PC', wrong.head, hint)
    }
    if (wrong) {
      const hint = 'Check the indentation. To offer "Continue" beside other answers, write an empty "PC:" line.'
      throw this.#reader.error('syntax', 'Lines of the PC and of the NPC cannot follow the same line', wrong.head, hint)
    }
    if (goesOn) {
      const link: Link = { to: { speaker: 'pc', links }, isJump: false }
      this.#implied.set(link, children[0].head).set(link.to, children[0].head)
      line.links.push(link)
    } else for (const link of links) line.links.push(link)
  }

  #linkOf(statement: Statement): Link {
    const { kind, text } = statement
    const target = kind === 'jump' ? this.#labels.get(labelKey(text.text)) : statement
    if (!target) {
      const hint = `Write "[${text.text}]" at the start of the line to jump to. A conversation ends where nothing follows.`
      const advice = { hint, ...suggesting(text.text, nearest(text.text, this.#labels.keys())) }
      throw this.#reader.error('talk-label', `No line has the label ${quoted(text.text)}`, text, advice)
    }
    const link = { to: this.#lines.get(target) as Line, isJump: kind === 'jump' }
    this.#written.set(link, statement)
    return link
  }

  #part(statement: Statement): Line {
    const [line, condition] = [this.#lines.get(statement), statement.annotations.find(isOfLink)]
    if (!line) throw this.#reader.error('syntax', 'Below "---", a jump must stand under a line', statement.head)
    if (!condition) return line
    const message = `${quoted(condition.key.text)} belongs on the jumps that lead to this line`
    throw this.#reader.error('syntax', message, condition.key)
  }

  #line(line: Line, number: number, links: GffStruct[]): GffStruct {
    const { toolset, usual, language } = this.#header
    const [kind, statement] = [line.speaker, this.#written.get(line)]
    const at = statement?.head ?? (this.#implied.get(line) as Token)
    const annotations = statement?.annotations.filter((each: Annotation): boolean => !isOfLink(each)) ?? []
    const speech = statement && { token: statement.text, language }
    const own = this.#reader.fields(annotations, { kind, toolset, usual: usual[kind], speech })
    this.#fill(own, LINK_LISTS[kind], links, at)
    return this.#struct(kind, own, number, at, statement)
  }

  #link(link: Link, kind: Kind, position: number, number: number): GffStruct {
    const { toolset, usual } = this.#header
    const statement = this.#written.get(link)
    const at = (link.isJump ? statement?.text : statement?.head) ?? (this.#implied.get(link) as Token)
    const annotations = statement?.annotations.filter((each: Annotation): boolean => link.isJump || isOfLink(each))
    const own = this.#reader.fields(annotations?.map(withoutPrefix) ?? [], { kind, toolset, usual: usual[kind] })
    own.set('Index', [this.#reader.placed({ label: 'Index', type: 'dword', value: number }, at)])
    return this.#struct(kind, own, position, at, statement)
  }

  #fill(own: Fields, label: string, value: GffStruct[], at: Token): void {
    if (value.length > 0) own.set(label, [this.#reader.placed({ label, type: 'list', value }, at)])
  }

  #struct(kind: Kind, own: Fields, position: number, at: Token, statement?: Statement): GffStruct {
    const usual = this.#header.usual[kind]
    const id = (own.get(ID) ?? usual.get(ID))?.[0]?.value as number | undefined
    const struct: GffStruct = { id: id ?? position, fields: [] }
    for (const label of new Set([...usual.keys(), ...own.keys()])) {
      const fields = label === ID ? [] : (own.get(label) ?? usual.get(label)?.map((field) => this.#copy(field, at)))
      for (const field of fields ?? []) struct.fields.push(field)
    }
    if (statement) this.#statements.set(struct, statement)
    return struct
  }

  /** A copy has the place of the `every` statement that gave its value, or else that of its own line. */
  #copy(field: GffField, at: Token): GffField {
    const inStruct = ({ id, fields }: GffStruct): GffStruct => ({
      id,
      fields: fields.map((each) => this.#copy(each, at)),
    })
    const copy = { ...field }
    if (copy.type === 'struct') copy.value = inStruct(copy.value)
    else if (copy.type === 'list') copy.value = copy.value.map(inStruct)
    else if (copy.type === 'cexolocstring')
      copy.value = { ...copy.value, texts: copy.value.texts.map((each) => ({ ...each })) }
    const { places, names } = this.#listener
    places?.set(copy, places.get(field) ?? this.#reader.source.place(at.offset, at.length))
    const name = names?.get(field)
    if (name) names?.set(copy, name)
    return copy
  }
}

/** Labels that differ only in letter case, or in how an accent is stored, are the same. */
export function labelKey(label: string): string {
  return label.normalize().toLowerCase()
}

/**
 * Sorts lines by the numbers that the ranges give them. Any order is the same conversation, so a list that has become
 * too short or too long is no error.
 */
function numbered(lines: readonly Line[], ranges: readonly (readonly [number, number])[]): Line[] {
  const numbers = new Map<Line, number>()
  for (const [first, last] of ranges) {
    for (let step = 0; step <= Math.abs(last - first) && numbers.size < lines.length; step++) {
      numbers.set(lines[numbers.size], first + step * Math.sign(last - first))
    }
  }
  return lines.toSorted((a: Line, b: Line): number => (numbers.get(a) ?? NONE) - (numbers.get(b) ?? NONE))
}
