// Makes an existing file say another conversation. Its labels, comments and layout follow the lines that they belong to.
import { groupBy, InputError, unlessFaulty } from '@modbuild/contract'
import type { NameResolver } from '@modbuild/games'
import { decodeText, openText } from '@modbuild/io'
import { type GffTree, gffTree } from '../changes/tree.ts'
import { type DialogLink, dialogGraph, NODE_LISTS } from '../dialog/graph.ts'
import { pairNodes } from '../dialog/pair-nodes.ts'
import { gffTreesEqual } from '../diff.ts'
import { namesByNumber, withNames } from '../edit/named-fields.ts'
import { findField, type Gff, type GffField, type GffStruct } from '../model.ts'
import { setField } from '../module-info.ts'
import type { TextOptions } from '../options.ts'
import type { FieldNames } from '../text/value-reader.ts'
import { arrange } from './arrange.ts'
import { chooseConventions } from './conventions.ts'
import { type ReadTalk, readTalk, readTalkText } from './reader.ts'
import { reviseStatement, saysTheSame } from './revise-statement.ts'
import type { Statement } from './syntax.ts'
import { countWords } from './vocabulary.ts'
import { DIVIDER, hasGap, headerSubject, type Printed, printStatements, render, STEP } from './writer.ts'

export interface TalkSource {
  readonly options: TextOptions
  readonly resolve?: NameResolver
  /** These names are written in place of the numbers of the new fields. */
  readonly names?: FieldNames
  /** The number of words follows the changed texts, so that the file need not state the old one. */
  readonly recounts?: boolean
}

/** This is a statement of the new file, with the one that it comes from and our own printing of that. */
interface Revision {
  readonly after: Printed
  readonly own?: Statement
  readonly before?: Printed
}

/**
 * An author can say a thing in other words than we do, and a changed annotation may then clash with one that stays.
 * So if the result reads back wrong, more of it is printed anew.
 */
const REPRINTS = ['annotations', 'changed statements', 'all statements'] as const

/** If the old file has the true number of its words, the new one gets its own, unless that was set to another. */
function recounted({ gff, header }: ReadTalk, edited: Gff): Gff {
  const stated = ({ root }: Gff): number | undefined => findField(root, 'NumWords', 'dword')?.value
  const counted = ({ root }: Gff): number =>
    countWords(
      Object.values(NODE_LISTS).flatMap((label: string): GffStruct[] => findField(root, label, 'list')?.value ?? []),
      header.language,
    )
  if (stated(gff) !== counted(gff) || stated(edited) !== stated(gff)) return edited
  const root = { ...edited.root, fields: [...edited.root.fields] }
  setField(root, { label: 'NumWords', type: 'dword', value: counted(edited) })
  return { ...edited, root }
}

/** The result is read back, and is given only if it equals `edited`. */
export function updateTalk(bytes: Buffer, edited: Gff, { options, resolve, names, recounts }: TalkSource): Buffer {
  const file = openText(bytes, 'talk', options.encoding)
  const text = file?.text ?? decodeText(bytes, { keepStrayBytes: true })
  const oldNames: FieldNames = new Map()
  const old = readTalkText(text, options, { resolve, names: oldNames })
  const wanted = recounts ? recounted(old, edited) : edited
  if (gffTreesEqual(old.gff, wanted)) return bytes
  const oldNameOf = namesByNumber(oldNames)
  for (const reprint of REPRINTS) {
    const nameOf = (field: GffField): string | undefined =>
      names?.get(field) ?? (reprint === 'annotations' ? undefined : oldNameOf(field))
    const fields = wanted.root.fields.map((field: GffField): GffField => withNames(field, nameOf, 'talk'))
    const revisions = revisionsOf(old, { ...wanted, root: { ...wanted.root, fields } }, options)
    const updated = (file?.encode ?? Buffer.from)(assemble(text, old, revisions, reprint))
    if (unlessFaulty(() => gffTreesEqual(readTalk(updated, options, { resolve }), wanted))) return updated
  }
  const hint = 'Save it again as UTF-8.'
  throw new InputError('gff/cannot-edit', 'This file cannot be changed in place: its encoding cannot be kept', { hint })
}

/** Gives for each line and link of `now` the one of `old` that it comes from. */
function originsOf(old: Gff, now: Gff, options: TextOptions): Map<GffStruct, GffStruct> {
  const [base, edited] = [old, now].map((gff: Gff) => dialogGraph(gffTree(gff, { text: options })))
  const [pairs, origins] = [pairNodes(base, edited), new Map<GffStruct, GffStruct>()]
  const pair = (a: { tree: GffTree }, b: { tree: GffTree }): unknown =>
    origins.set(a.tree.raw as GffStruct, b.tree.raw as GffStruct)
  for (const [node, origin] of pairs) {
    pair(node, origin)
    const spare = groupBy(origin.links, ({ to, isJump }: DialogLink): string => `${to?.index} ${isJump}`)
    for (const link of node.links) {
      const partner = link.to && spare.get(`${pairs.get(link.to)?.index} ${link.isJump}`)?.shift()
      if (partner) pair(link, partner)
    }
  }
  return origins
}

function revisionsOf(old: ReadTalk, gff: Gff, options: TextOptions): Revision[] {
  const { document, header, statements } = old
  const origins = originsOf(old.gff, gff, options)
  const ranks = new Map(document.parts.map((part: Statement, rank: number) => [part, rank]))
  const layoutOf = (ownOf: (line: GffStruct) => Statement | undefined) => ({
    partRank: (line: GffStruct): number | undefined => ranks.get(ownOf(line) as Statement),
    labelOf: (line: GffStruct): string | undefined => ownOf(line)?.label?.text,
    isWritten: (line: GffStruct): boolean => ownOf(line) !== undefined,
  })
  const [was, is] = [
    layoutOf((line) => statements.get(line)),
    layoutOf((line) => statements.get(origins.get(line) ?? line)),
  ]
  const [earlier, arrangement] = [arrange(old.gff, was.partRank), arrange(gff, is.partRank)]
  const conventions = chooseConventions(arrangement, options, { arrangement: earlier, conventions: header })
  const befores = new Map(printStatements(old.gff, earlier, header, options, was).map((each) => [each.subject, each]))
  const afters = printStatements(gff, arrangement, conventions, options, is)

  const isHeader = ({ subject }: Printed): boolean => typeof subject === 'string' && subject !== DIVIDER
  const added = new Map(afters.filter(isHeader).map((each: Printed) => [each.subject, each]))
  const kept = document.header.flatMap((own: Statement): Revision | [] => {
    const subject = headerSubject(own.head.text, own.text.text)
    const bare: Printed = {
      subject,
      depth: 0,
      head: own.kind,
      text: own.kind === 'every' ? own.text.text : '',
      annotations: [],
    }
    const [before, after] = [befores.get(subject), added.get(subject)]
    added.delete(subject)
    // A statement that only says what is usual anyway is not in our printing.
    const isNeeded = after || (own.kind !== 'numbers' && own.annotations.length !== (before?.annotations.length ?? -1))
    return isNeeded ? { own, before: before ?? bare, after: after ?? bare } : []
  })
  const body = afters
    .filter((each: Printed): boolean => !isHeader(each))
    .map((after: Printed): Revision => {
      if (typeof after.subject === 'string') return { after, own: document.divider, before: after }
      const origin = origins.get(after.subject) as GffStruct
      const [own, before] = [statements.get(origin), befores.get(origin)]
      return own && before && (own.kind === 'jump') === (after.head === '->') ? { own, before, after } : { after }
    })
  const isFirst = ({ after }: Revision): number => Number(after.subject === 'conversation')
  const fresh = Array.from(added.values(), (after: Printed): Revision => ({ after }))
  return [...fresh.filter(isFirst), ...kept, ...fresh.filter((each) => !isFirst(each)), ...body]
}

function assemble(
  text: string,
  { document }: ReadTalk,
  revisions: readonly Revision[],
  reprint: (typeof REPRINTS)[number],
): string {
  const [lineEnd, step, margin] = [
    /\r\n?|\n/.exec(text)?.[0] ?? '\n',
    document.step ?? STEP,
    document.starts[0]?.indent ?? '',
  ]
  const commentsIn = (part: string): string =>
    (part.match(/^[ \t]*#[^\r\n]*/gm) ?? []).map((each) => each + lineEnd).join('')
  const all = (list: readonly Statement[]): Statement[] => list.flatMap((each) => [each, ...all(each.children)])
  const { header, starts, divider, parts } = document
  const statements = all([...header, ...starts, ...(divider ? [divider] : []), ...parts])

  // What an empty line parts from the first statement is about the whole file. The comments of a deleted line go to the next one.
  const top: string[] = statements[0].notes.match(/[^\r\n]*(?:\r\n?|\n)/g) ?? []
  const title = top.slice(0, top.findLastIndex((line: string): boolean => line.trim() === '') + 1).join('')
  const [staying, notes] = [new Set(revisions.map(({ own }: Revision) => own)), new Map<Statement, string>()]
  let orphans = ''
  for (const each of statements) {
    const above = each.notes.slice(each === statements[0] ? title.length : 0)
    if (staying.has(each)) notes.set(each, orphans + above)
    orphans = staying.has(each) ? '' : orphans + commentsIn(above + text.slice(each.start, each.end))
  }

  const written = revisions.map(({ own, before, after }: Revision, index: number): string => {
    const previous = revisions[index - 1]
    const isHeader = typeof after.subject === 'string'
    const indent = isHeader ? (own?.indent ?? '') : margin + step.repeat(after.depth)
    const above = own && notes.get(own)
    const gap = hasGap(previous?.after, after) && (!own || own === statements[0]) ? lineEnd : ''
    if (!own || !before) return gap + render(after, indent, step, lineEnd)
    const [raw, isSame] = [text.slice(own.start, own.end), saysTheSame(before, after)]
    const moved = (lines: string): string =>
      indent === own.indent ? lines : lines.replace(new RegExp(`^${own.indent}(?=[ \\t]*[#|])`, 'gm'), indent)
    if (reprint === 'all statements' || (reprint === 'changed statements' && !isSame)) {
      return gap + moved(above + commentsIn(raw)) + render(after, indent, step, lineEnd)
    }
    const revised = isSame ? raw : reviseStatement(text, own, before, after, lineEnd + own.indent + step)
    return gap + moved(above ?? '') + indent + moved(revised)
  })
  const ending = orphans + document.notes
  return title + written.join(lineEnd) + (ending || /[\r\n]$/.test(text) ? lineEnd : '') + ending
}
