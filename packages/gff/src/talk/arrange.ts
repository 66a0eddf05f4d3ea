// Lays out the lists of a DLG file as a tree with jumps.
import { groupBy, InputError } from '@modbuild/contract'
import { type Gff, type GffField, type GffStruct, NONE } from '../model.ts'
import { fileTypeText } from '../text/strings.ts'
import {
  LINE_LISTS,
  LINK_LISTS,
  type Line,
  type Link,
  type Outline,
  otherThan,
  ownership,
  SPEAKERS,
  type Speaker,
  START_LIST,
} from './outline.ts'
import { NESTING_LIMIT } from './syntax.ts'
import { type Fields, ID, type Kind, layoutLabels } from './vocabulary.ts'

/** This is one struct of the file: its root, a line or a link. */
export interface Item {
  readonly struct: GffStruct
  readonly kind: Kind
  /** These are the fields that annotations must account for. A list that the layout fills counts as empty. */
  readonly fields: Fields
  /** This is the position in its list. */
  readonly number: number
}

export interface Arrangement extends Outline {
  readonly root: Item
  readonly items: ReadonlyMap<Line | Link, Item>
  readonly toolsetOrder: readonly Line[]
}

function cannotHold(what: string): InputError {
  return new InputError('gff/cannot-hold', `The .talk form cannot hold ${what}`, { hint: 'Use JSON or XML.' })
}

function itemOf(struct: GffStruct, kind: Kind, number: number): Item {
  const fields: Fields = groupBy(struct.fields, ({ label }: GffField): string => label)
  for (const label of layoutLabels(kind)) {
    if (label === 'Index') fields.delete(label)
    else if (fields.has(label)) fields.set(label, [{ label, type: 'list', value: [] }])
  }
  if (struct.id !== number) fields.set(ID, [{ label: ID, type: 'dword', value: struct.id }])
  return { struct, kind, fields, number }
}

function listOf({ fields }: GffStruct, label: string): GffStruct[] {
  const [list, second] = fields.filter((field: GffField): boolean => field.label === label)
  if (second || (list && list.type !== 'list')) throw cannotHold(`a field "${label}" that is not one list`)
  return list?.value ?? []
}

/**
 * `partRank` gives a number for each line that must stand below the divider, and they are sorted by it. Lines that no
 * link owns go there too, and so do those that lie too deep.
 */
export function arrange(gff: Gff, partRank: (line: GffStruct) => number | undefined = () => undefined): Arrangement {
  if (gff.fileType !== 'DLG ') throw cannotHold(`a file of the type ${fileTypeText(gff).trim()}, only conversations`)
  const items = new Map<Line | Link, Item>()
  const [npc, pc] = SPEAKERS.map((speaker: Speaker): Line[] =>
    listOf(gff.root, LINE_LISTS[speaker]).map((struct: GffStruct, number: number): Line => {
      const line = { speaker, links: [] }
      items.set(line, itemOf(struct, speaker, number))
      return line
    }),
  )
  const structOf = (line: Line): GffStruct => (items.get(line) as Item).struct
  const targetsOf = (holder: GffStruct, list: string, speaker: Speaker): [GffStruct, Line][] =>
    listOf(holder, list).map((link: GffStruct): [GffStruct, Line] => {
      const [index, second] = link.fields.filter(({ label }: GffField): boolean => label === 'Index')
      if (second || index?.type !== 'dword')
        throw cannotHold(`a link in ${list} that has not one "Index" of the type dword`)
      const to = { npc, pc }[speaker][index.value]
      if (!to) throw cannotHold(`a link to item ${index.value} of ${LINE_LISTS[speaker]}, which does not exist`)
      return [link, to]
    })
  const targets = (line: Line): [GffStruct, Line][] =>
    targetsOf(structOf(line), LINK_LISTS[line.speaker], otherThan(line.speaker))
  const isOwner = (link: GffStruct): boolean =>
    !link.fields.some(({ label, value }) => label === 'IsChild' && value !== 0)

  const [starts, parts]: [Link[], Line[]] = [[], []]
  const [unplaced, links] = [new Set([...npc, ...pc]), new Map<Link, [GffStruct, number, boolean]>()]
  const addLinks = (list: Link[], found: readonly [GffStruct, Line][], depth: number): void => {
    for (const [struct, to] of found) {
      const isFirst = isOwner(struct) && unplaced.delete(to)
      const link = { to, isJump: !isFirst || partRank(structOf(to)) !== undefined || depth >= NESTING_LIMIT - 1 }
      links.set(link, [struct, list.push(link) - 1, list === starts])
      if (!link.isJump) addLinks(to.links, targets(to), depth + 1)
      else if (isFirst) parts.push(to)
    }
  }
  addLinks(starts, targetsOf(gff.root, START_LIST, 'npc'), 0)
  let done = 0
  const fillParts = (): void => {
    for (; done < parts.length; done++) addLinks(parts[done].links, targets(parts[done]), 1)
  }
  fillParts()
  // Of the lines that no start leads to, those that no other owns come first. Only rings are left after them.
  const owned = new Set([...unplaced].flatMap(targets).flatMap(([link, to]) => (isOwner(link) ? to : [])))
  for (const line of [...[...unplaced].filter((each: Line): boolean => !owned.has(each)), ...unplaced]) {
    if (unplaced.delete(line)) parts.push(line)
    fillParts()
  }
  parts.sort((a: Line, b: Line): number => (partRank(structOf(a)) ?? NONE) - (partRank(structOf(b)) ?? NONE))
  return { starts, parts, root: itemOf(gff.root, 'conversation', NONE), ...withLinks({ starts, parts }, items, links) }
}

function withLinks(
  outline: Outline,
  items: Map<Line | Link, Item>,
  links: ReadonlyMap<Link, readonly [struct: GffStruct, position: number, isStart: boolean]>,
): Pick<Arrangement, 'items' | 'toolsetOrder'> {
  const { owners, toolsetOrder } = ownership(outline)
  for (const [link, [struct, position, isStart]] of links) {
    items.set(link, itemOf(struct, isStart ? 'start' : owners.has(link) ? 'link' : 'jump', position))
  }
  return { items, toolsetOrder }
}
