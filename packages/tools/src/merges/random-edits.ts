// Makes random edits to an area or a dialog. No two touch the same object or line, so their merge has one right answer.
import { findField, type Gff, type GffField, type GffStruct, placedType } from '@modbuild/gff'

type Random = (limit: number) => number
/** Changes a copy of the file. `own` gives the copy of one of the original's structs. */
type Edit = (root: GffStruct, own: (struct: GffStruct) => GffStruct) => void

export interface EditedCopies {
  readonly ours: Gff
  readonly theirs: Gff
  readonly both: Gff
}

const LINKS = ['StartingList', 'RepliesList', 'EntriesList']
const NODES = ['EntryList', 'ReplyList']

const listOf = (struct: GffStruct, label: string): GffStruct[] => findField(struct, label, 'list')?.value ?? []
const linksOf = (node: GffStruct): GffStruct[] =>
  findField(node, LINKS.find((label) => findField(node, label, 'list')) ?? '', 'list')?.value ?? []
const indexOf = (link: GffStruct): GffField<'dword'> => findField(link, 'Index', 'dword') as GffField<'dword'>
const targetsOf = (root: GffStruct, node: GffStruct): GffStruct[] =>
  listOf(root, findField(node, 'RepliesList', 'list') ? 'ReplyList' : 'EntryList')

function set(struct: GffStruct, field: GffField): void {
  const at = struct.fields.findIndex(({ label }: GffField): boolean => label === field.label)
  struct.fields.splice(at < 0 ? struct.fields.length : at, 1, field)
}

function shuffled<Item>(items: readonly Item[], random: Random): Item[] {
  return items
    .map((item: Item) => [random(1 << 30), item] as const)
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item)
}

/** Gives a text that is equal for equal structs, whatever the order of their fields. */
function spell({ fields }: GffStruct): string {
  const value = (field: GffField): unknown =>
    field.type === 'list' ? field.value.map(spell).join() : field.type === 'struct' ? spell(field.value) : field.value
  const text = (field: GffField): string => {
    const own = value(field)
    return typeof own === 'object'
      ? JSON.stringify(
          field.type === 'cexolocstring'
            ? [field.value.strref, field.value.texts.toSorted((a, b) => a.language - b.language)]
            : own,
        )
      : String(own)
  }
  return `{${fields.map((field: GffField): string => `${field.label}=${text(field)}`).sort()}}`
}

function areaEdits(root: GffStruct, random: Random, count: number): Edit[] {
  const all = root.fields.flatMap(({ label }) =>
    placedType(label) ? listOf(root, label).map((object) => ({ label, object, text: spell(object) })) : [],
  )
  // Of two equal objects there is no telling which one was edited.
  const single = all.filter(({ text }) => all.filter((other) => other.text === text).length === 1)
  return shuffled(single, random)
    .slice(0, count)
    .map(({ label, object }, serial): Edit => {
      const [kind, step] = [random(5), 1 + random(40) / 4]
      const move = (struct: GffStruct): void => {
        const x = findField(struct, 'X', 'float') ?? findField(struct, 'XPosition', 'float')
        if (x) x.value = Math.fround(Number(x.value) + step)
      }
      return (copy, own): void => {
        const [list, struct] = [listOf(copy, label), kind === 0 ? structuredClone(object) : own(object)]
        if (kind === 0) list.push(struct)
        if (kind <= 1) set(struct, { label: 'Tag', type: 'cexostring', value: `tag_${serial}` })
        if (kind === 0 || kind === 2) move(struct)
        if (kind === 3) list.splice(list.indexOf(struct), 1)
        if (kind === 4) set(struct, { label: 'Comment', type: 'cexostring', value: `note ${serial}` })
      }
    })
}

/** Changes the lists of lines, and then gives each link the new number of its line. */
function renumbering(root: GffStruct, change: () => void): void {
  const nodes = [root, ...NODES.flatMap((label: string) => listOf(root, label))]
  const links = nodes.flatMap((node) =>
    linksOf(node).map((link) => [link, node, targetsOf(root, node)[indexOf(link).value]] as const),
  )
  change()
  for (const [link, node, target] of links) indexOf(link).value = targetsOf(root, node).indexOf(target)
  for (const list of [...NODES.map((label) => listOf(root, label)), ...nodes.map(linksOf)])
    for (const [at, item] of list.entries()) item.id = at
}

function dialogEdits(root: GffStruct, random: Random, count: number): Edit[] {
  const nodes = NODES.flatMap((label: string) => listOf(root, label))
  const incoming = (node: GffStruct): number =>
    [root, ...nodes].flatMap((from) =>
      linksOf(from).filter((link) => targetsOf(root, from)[indexOf(link).value] === node),
    ).length
  const used = new Set<GffStruct>()
  const textOf = (text: string): GffField => ({
    label: 'Text',
    type: 'cexolocstring',
    value: { strref: 0xffffffff, texts: [{ language: 0, text }] },
  })
  return shuffled(nodes, random)
    .slice(0, count)
    .flatMap((node: GffStruct, serial: number): Edit | [] => {
      const [kind, spot] = [random(4), random(linksOf(node).length + 1)]
      const child = linksOf(node)[spot] && targetsOf(root, node)[indexOf(linksOf(node)[spot]).value]
      if (
        used.has(node) ||
        (kind === 3 && (!child || used.has(child) || linksOf(child).length > 0 || incoming(child) > 1))
      )
        return []
      used.add(node).add(kind === 3 ? child : node)
      return (copy, own): void => {
        const [links, targets] = [linksOf(own(node)), targetsOf(copy, node)]
        if (kind === 0) set(own(node), textOf(`Reworded ${serial}.`))
        if (kind === 1) set(own(node), { label: 'Script', type: 'resref', value: `run_${serial}` })
        if (kind === 2) {
          const label = findField(node, 'RepliesList', 'list') ? 'EntriesList' : 'RepliesList'
          const fields: GffField[] = [
            { label: 'Active', type: 'resref', value: '' },
            { label: 'Index', type: 'dword', value: targets.length },
            { label: 'IsChild', type: 'byte', value: 0 },
          ]
          links.splice(spot, 0, { id: 0, fields })
          targets.push({ id: 0, fields: [{ label, type: 'list', value: [] }, textOf(`Fresh ${serial}.`)] })
        }
        if (kind === 3) links.splice(spot, 1)
        renumbering(copy, (): unknown => kind === 3 && targets.splice(targets.indexOf(own(child)), 1))
      }
    })
}

function edited(base: Gff, edits: readonly Edit[]): Gff {
  const structs = base.root.fields.flatMap((field: GffField): GffStruct[] => (field.type === 'list' ? field.value : []))
  const [copy, copies] = structuredClone([base, structs] as const)
  for (const edit of edits) edit(copy.root, (struct: GffStruct): GffStruct => copies[structs.indexOf(struct)])
  return copy
}

/** Each side also reorders its objects, or renumbers its lines, as often as not. */
export function editRandomly(base: Gff, random: Random, count: number = 10): EditedCopies {
  const isDialog = base.fileType === 'DLG '
  const edits = (isDialog ? dialogEdits : areaEdits)(base.root, random, count)
  const reorder: Edit = (root: GffStruct): void => {
    const lists = root.fields.flatMap(({ label }) =>
      placedType(label) || NODES.includes(label) ? [listOf(root, label)] : [],
    )
    const shuffle = (): void => {
      for (const list of lists) list.splice(0, list.length, ...shuffled(list, random))
    }
    if (isDialog) renumbering(root, shuffle)
    else shuffle()
  }
  const [ours, theirs] = [0, 1].map(
    (side: number): Gff =>
      edited(base, [
        ...edits.filter((_: Edit, at: number): boolean => at % 2 === side),
        ...(random(2) ? [reorder] : []),
      ]),
  )
  return { ours, theirs, both: edited(base, edits) }
}

/** Gives what a file says, without the order of its objects or the numbers of its lines. */
export function meaningOf({ root, fileType }: Gff): string[] {
  if (fileType !== 'DLG ') {
    return root.fields
      .flatMap((field) =>
        placedType(field.label) ? listOf(root, field.label).map(spell) : spell({ id: 0, fields: [field] }),
      )
      .sort()
  }
  const found = new Map([[root, 0]])
  const lines = [String(NODES.map((label: string): number => listOf(root, label).length))]
  for (const [node] of found) {
    const links = linksOf(node).map((link: GffStruct): string => {
      const target = targetsOf(root, node)[indexOf(link).value]
      if (!found.has(target)) found.set(target, found.size)
      return `${found.get(target)} ${spell({ id: 0, fields: link.fields.filter(({ label }) => label !== 'Index') })}`
    })
    lines.push(
      spell({ id: 0, fields: node.fields.filter(({ label }) => ![...LINKS, ...NODES].includes(label)) }) + links,
    )
  }
  return lines
}
