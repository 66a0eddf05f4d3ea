import { readableString } from '@modbuild/io'
import type { Gff, GffStruct } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { versionToState } from '../text/strings.ts'
import { annotationsOf, takeSpeech, unusual } from './annotation-writer.ts'
import { type Arrangement, arrange, type Item } from './arrange.ts'
import { chooseConventions } from './conventions.ts'
import { type Conventions, usualOf } from './header.ts'
import { fileOrder, type Line, type Link, SPEAKERS } from './outline.ts'
import { labelKey } from './reader.ts'
import { USUAL_TOOLSET } from './toolsets.ts'
import { countWords, KINDS, LINK_PREFIX, languageOf, languageWord, textsOf } from './vocabulary.ts'

/** This is a statement that is ready to be written. */
export interface Printed {
  /** This is the struct of a spoken line or of a jump, or else the name of the statement, such as `every pc`. */
  readonly subject: GffStruct | string
  readonly depth: number
  /** This is the keyword, with the label before it. */
  readonly head: string
  readonly text: string
  readonly annotations: readonly string[]
}

/** Tells what the author of an existing file has chosen for each line. */
export interface Choices {
  labelOf?(line: GffStruct): string | undefined
  /** Says whether an empty answer is written out, although it could be implied. */
  isWritten?(line: GffStruct): boolean
}

export const STEP = '  '
export const DIVIDER = '---'
/** A label that we make has this many words of its line. */
const LABEL_WORDS = 3

export function writeTalk(gff: Gff, options: TextOptions): string {
  const arrangement = arrange(gff)
  const statements = printStatements(gff, arrangement, chooseConventions(arrangement, options), options)
  const gaps = statements.map((statement, index): string => (hasGap(statements[index - 1], statement) ? '\n' : ''))
  return statements
    .map((each, index) => `${gaps[index]}${render(each, STEP.repeat(each.depth), STEP, '\n')}\n`)
    .join('')
}

/** An empty line stands after the header, and after each tree. */
export function hasGap(previous: Printed | undefined, { depth, subject }: Printed): boolean {
  if (!previous || depth > 0) return false
  const isHeader = (each: Printed['subject']): boolean => typeof each === 'string' && each !== DIVIDER
  return previous.depth > 0 || (isHeader(previous.subject) && !isHeader(subject))
}

/** Each further language that has a text starts a line of its own. */
export function startsLine(annotation: string): boolean {
  const [word, text] = annotation.split(' ', 2)
  return text !== undefined && languageOf(word) !== undefined && !word.endsWith('-feminine')
}

export function render({ head, text, annotations }: Printed, indent: string, step: string, lineEnd: string): string {
  const cells = annotations.map(
    (each: string): string => `${startsLine(each) ? lineEnd + indent + step : ' '}| ${each}`,
  )
  return `${indent}${head}${text && ` ${text}`}${cells.join('')}`
}

export function printStatements(
  gff: Gff,
  arrangement: Arrangement,
  conventions: Conventions,
  options: TextOptions,
  choices: Choices = {},
): Printed[] {
  const { toolset, usual, language } = conventions
  const itemOf = (each: Line | Link): Item => arrangement.items.get(each) as Item
  const labels = labelsOf(arrangement, conventions, options, choices)
  const printed = printHeader(gff, arrangement, conventions, options)

  const ofLink = (link: Link): string[] => {
    const { kind, fields } = itemOf(link)
    return annotationsOf(unusual(fields, usual[kind], options), fields, { kind, toolset, usual: usual[kind] }, options)
  }
  const addLine = (line: Line, link: Link | undefined, depth: number, mayBeImplied: boolean): void => {
    const { kind, fields, struct } = itemOf(line)
    const stated = unusual(fields, usual[kind], options)
    const { speech, annotations: texts } = takeSpeech(stated, language, options)
    const annotations = [
      ...(link ? ofLink(link) : []).map((each: string): string => (/^(if|or) /.test(each) ? each : LINK_PREFIX + each)),
      ...annotationsOf(stated, fields, { kind, toolset, usual: usual[kind] }, options),
      ...texts,
    ]
    const label = labels.get(line)
    const isBare = !label && speech === '' && annotations.length === 0 && line.links.length > 0
    const isImplied = mayBeImplied && isBare && !choices.isWritten?.(struct)
    const head = `${label ? `[${label}] ` : ''}${kind.toUpperCase()}:`
    if (!isImplied) printed.push({ subject: struct, depth, head, text: speech, annotations })
    addLinks(line.links, isImplied ? depth : depth + 1)
  }
  const addLinks = (links: readonly Link[], depth: number): void => {
    for (const link of links) {
      const text = labels.get(link.to) ?? ''
      if (link.isJump)
        printed.push({ subject: itemOf(link).struct, depth, head: '->', text, annotations: ofLink(link) })
      else addLine(link.to, link, depth, links.length === 1 && link.to.speaker === 'pc')
    }
  }
  addLinks(arrangement.starts, 0)
  if (arrangement.parts.length > 0)
    printed.push({ subject: DIVIDER, depth: 0, head: DIVIDER, text: '', annotations: [] })
  for (const part of arrangement.parts) addLine(part, undefined, 0, false)
  return printed
}

export function headerSubject(head: string, text: string): string {
  return `${head} ${text.split(/[ \t]/, 1)[0]}`.trim().toLowerCase()
}

function printHeader(gff: Gff, arrangement: Arrangement, conventions: Conventions, options: TextOptions): Printed[] {
  const [{ toolset, usual, language }, { root, items }] = [conventions, arrangement]
  const lines = fileOrder(arrangement)
  const printed: Printed[] = []
  const add = (head: string, text: string, annotations: readonly string[]): number =>
    printed.push({ subject: headerSubject(head, text), depth: 0, head, text, annotations })

  const usualRoot = new Map(usual.conversation)
  const value = countWords(
    lines.map((line: Line): GffStruct => (items.get(line) as Item).struct),
    language,
  )
  if (!usualRoot.has('NumWords')) usualRoot.set('NumWords', [{ label: 'NumWords', type: 'dword', value }])
  const subject = { kind: 'conversation', toolset, usual: usual.conversation } as const
  const version = versionToState(gff, options)
  const annotations = [
    ...(toolset === USUAL_TOOLSET ? [] : [`toolset ${toolset}`]),
    ...(language === 0 ? [] : [`language ${languageWord(language)}`]),
    ...(version ? [`version ${version}`] : []),
    ...annotationsOf(unusual(root.fields, usualRoot, options), root.fields, subject, options),
  ]
  if (annotations.length > 0 || lines.length === 0) add('conversation', '', annotations)

  for (const kind of KINDS.slice(1)) {
    const base = usualOf(toolset)[kind]
    const stated = annotationsOf(
      unusual(usual[kind], base, options),
      usual[kind],
      { kind, toolset, usual: base },
      options,
    )
    if (stated.length > 0) add('every', kind.endsWith('pc') ? kind.toUpperCase() : kind, stated)
  }
  for (const speaker of SPEAKERS) {
    const numbersIn = (order: readonly Line[]): number[] =>
      order
        .filter((line: Line): boolean => line.speaker === speaker)
        .map((line: Line) => (items.get(line) as Item).number)
    if (numbersIn(arrangement.toolsetOrder).every((number: number, index: number): boolean => number === index))
      continue
    add('numbers', `${speaker.toUpperCase()} ${rangesOf(numbersIn(lines))}`, [])
  }
  return printed
}

function rangesOf(numbers: readonly number[]): string {
  const ranges: [number, number][] = []
  for (const number of numbers) {
    const last = ranges.at(-1)
    // No number comes twice, so a range cannot turn back.
    if (last && Math.abs(number - last[1]) === 1) last[1] = number
    else ranges.push([number, number])
  }
  return ranges.map(([first, last]): string => (first === last ? String(first) : `${first}-${last}`)).join(' ')
}

/** A line that a jump leads to, and that has no label yet, gets one from its first words. */
function labelsOf(
  arrangement: Arrangement,
  { language }: Conventions,
  options: TextOptions,
  choices: Choices,
): Map<Line, string> {
  const lines = fileOrder(arrangement)
  const structOf = (line: Line): GffStruct => (arrangement.items.get(line) as Item).struct
  const links = [...arrangement.starts, ...lines.flatMap((line: Line): Link[] => line.links)]
  const targets = new Set(links.flatMap(({ to, isJump }: Link) => (isJump ? to : [])))
  const labels = new Map<Line, string>()
  for (const line of lines) {
    const label = choices.labelOf?.(structOf(line))
    if (label) labels.set(line, label)
  }
  const [taken, counts] = [new Set([...labels.values()].map(labelKey)), new Map<string, number>()]
  for (const line of lines.filter((each: Line): boolean => targets.has(each) && !labels.has(each))) {
    const bytes = textsOf(structOf(line)).find((each) => each.language === language)?.text ?? ''
    const text = readableString(bytes.slice(0, 200), options.languageEncoding(language)).replace(/<[^>]*>|['’]/g, '')
    const words = labelKey(text).match(/[\p{L}\p{N}]{1,16}/gu)
    const stem = words?.slice(0, LABEL_WORDS).join('_') ?? 'line'
    let label = stem
    while (taken.has(labelKey(label))) label = `${stem}_${counts.set(stem, (counts.get(stem) ?? 1) + 1).get(stem)}`
    taken.add(labelKey(label))
    labels.set(line, label)
  }
  return labels
}
