// A blueprint's source is a patch in short words. This turns it into changes, and makes them to the blueprint's start.
import { apply, childOf, conflictDiagnostic } from '@modbuild/changes'
import { type Diagnostic, type Step, type Tree, throwIfError, unlessFaulty } from '@modbuild/contract'
import type { JsonMember, JsonNode } from '@modbuild/io'
import { fitGffPatch } from '../changes/fit-patch.ts'
import { splitKey, stepsOf, type WrittenChange } from '../changes/read-patch.ts'
import { gffOf, gffTree, labelOfName } from '../changes/tree.ts'
import { findField, type Gff, type GffField, type GffStruct } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { type Range, type ReadListener, ValueReader } from '../text/value-reader.ts'
import { valueIn } from '../wording/items.ts'
import type { BlueprintDocument } from './document.ts'
import { type BareChange, NAMED_LISTS, removal } from './named-items.ts'
import { asNewItems } from './partial.ts'
import type { Rows } from './rows.ts'
import { EXTENDS, type FieldShape, type Shape, usualId, wideTwinOf, withFields } from './shapes.ts'
import { DELETE, Typist } from './typed-values.ts'

/** What a source is read against. */
export interface Ground {
  readonly shape: Shape
  readonly start: Gff
  readonly rows: Rows
  /** The parent and the tables are not at hand, and whatever needs them is passed over. */
  readonly isPartial: boolean
}

/** Gives the name of the root's field that a key is about. */
export function subjectOf(member: JsonMember): string {
  return /^[^.[]*/.exec(splitKey(member)[0])?.[0] as string
}

/** Every fault but the last goes to the listener, and that one is thrown. */
export function readBlueprint(
  { source, members }: BlueprintDocument,
  { shape, start, rows, isPartial }: Ground,
  options: TextOptions,
  listener: ReadListener,
): Gff {
  const errors: Diagnostic[] = []
  const warn = (finding: Diagnostic): void => {
    if (!isPartial) finding.severity === 'error' ? errors.push(finding) : listener.warn?.(finding)
  }
  const reader = new ValueReader(source, options, { ...listener, warn })
  const base = gffTree({ ...start, root: withListsFor(members, start.root, shape, isPartial) }, { text: options })
  const changer = new Changer(new Typist(reader, rows, isPartial), shape, base, members, isPartial)
  const changesOf = (member: JsonMember): BareChange[] =>
    changer.changesOf(member).flatMap((change) => (isPartial ? asNewItems(change, member, shape, source) : change))
  const written = members.flatMap(
    (member: JsonMember) => unlessFaulty(() => changesOf(member), reader.findings.add.bind(reader.findings)) ?? [],
  )
  const withPlace = ({ range, ...change }: BareChange): WrittenChange => ({
    ...change,
    by: { range, place: source.place(range.offset, range.length) },
  })
  // One source may add two items that are alike, so new items have no identity here.
  const changes = fitGffPatch({ changes: written.map(withPlace), reader }, base)
  const { tree, conflicts } = apply(
    base,
    changes.map((change) => ({ ...change, identity: undefined })),
    (): boolean => false,
  )
  for (const conflict of conflicts) {
    const { message, related: _, ...finding } = conflictDiagnostic('gff/conflict', conflict)
    const [path] = message.split(' is ')
    warn({
      ...finding,
      message: `${path} is already stated in line ${conflict.first.by?.place?.line}`,
      hint: 'Delete one of the two.',
    })
  }
  errors.sort((a: Diagnostic, b: Diagnostic): number => (a.line ?? 0) - (b.line ?? 0))
  for (const error of errors) error === errors.at(-1) ? throwIfError(error) : listener.warn?.(error)
  const gff = gffOf(tree)
  renumber(tree, gff.root, shape)
  return gff
}

/** The toolset leaves some lists out while they are empty. A source may still add to them. */
function withListsFor(members: readonly JsonMember[], root: GffStruct, shape: Shape, isPartial: boolean): GffStruct {
  const lists = members.flatMap((member: JsonMember): GffField | [] => {
    const [path, mark] = splitKey(member)
    const label = isPartial ? subjectOf(member) : path
    const addsItems = isPartial || mark === 'add' || (mark === '' && member.value.kind === 'object')
    const isMissing = shape.field(label).schema?.types[0] === 'list' && !findField(root, label, 'list')
    return addsItems && isMissing ? { label, type: 'list', value: [] } : []
  })
  return withFields(root, lists)
}

/** Where an item's id is its position, the ids follow when items are added, moved or deleted. */
function renumber(tree: Tree, struct: GffStruct, shape: Shape): void {
  for (const [name, { items, original }] of tree.fields ?? []) {
    const list = items && original && findField(struct, labelOfName(name), 'list')?.value
    if (!list) continue
    const field = shape.field(name)
    for (const [index, item] of items.entries()) if (item.original) renumber(item, list[index], field.inner)
    const isInPlace = (item: Tree, index: number): boolean => (item.original ?? item) === original.items?.[index]
    if (field.schema?.structId !== 'index' || name in NAMED_LISTS || items.every(isInPlace)) continue
    for (const [id, { fields }] of list.entries()) list[id] = { id, fields }
  }
}

/** Holds what a path leads to. */
interface Reached {
  readonly path: Step[]
  /** This is the last field on the path, and the struct that has it. */
  readonly name: string
  readonly field: FieldShape
  readonly holder: Shape
  readonly old: Tree | undefined
}

class Changer {
  readonly #typist: Typist
  readonly #shape: Shape
  readonly #base: Tree
  readonly #subjects: ReadonlySet<string>
  readonly #isPartial: boolean

  constructor(typist: Typist, shape: Shape, base: Tree, members: readonly JsonMember[], isPartial: boolean) {
    this.#typist = typist
    this.#shape = shape
    this.#base = base
    this.#subjects = new Set(members.map(subjectOf))
    this.#isPartial = isPartial
  }

  changesOf(member: JsonMember): BareChange[] {
    const typist = this.#typist
    const [{ key: range, value: node }, [written, mark]] = [member, splitKey(member)]
    const reached = this.#follow(stepsOf(written, range, typist.reader), range)
    const { path, name, field, holder, old } = reached
    if (mark === DELETE) return node.kind === 'null' ? [{ op: 'delete', path, range }] : this.#removals(reached, node)
    if (mark === 'add' || mark === 'insert') return this.#additions(reached, member, mark === 'insert')
    if (typeof path.at(-1) !== 'string') {
      const id = Number(valueIn(old, '__struct_id') ?? 0)
      return [{ op: 'set', path, value: typist.item(node, name, field, id, true), range }]
    }
    const named = path.length === 1 && !mark && node.kind === 'object' && field.schema && NAMED_LISTS[name]
    if (named) return named({ name, field, items: old?.items ?? [], members: node.members, typist })
    if (!mark && !field.schema && !old && path.length === 1) {
      throw typist.unknownField(name, holder, range, [EXTENDS, ...(this.#base.fields?.keys() ?? [])])
    }
    const value = typist.value(node, name, mark, field, old)
    const twin = wideTwinOf(name)
    const hasTwin = path.length === 1 && !mark && this.#shape.field(twin).schema && this.#base.fields?.has(twin)
    const changes: BareChange[] = [{ op: 'set', path, value, range }]
    if (hasTwin && !this.#subjects.has(twin))
      changes.push({ op: 'set', path: [twin], value: { ...value, type: 'word' }, range })
    return changes
  }

  /** Puts numbers in place of the labels and languages on a path. */
  #follow(steps: readonly Step[], range: Range): Reached {
    const path: Step[] = []
    let [name, holder, field] = ['', this.#shape, { inner: this.#shape } as FieldShape]
    let old: Tree | undefined = this.#base
    for (const written of steps) {
      let step = written
      if (typeof written === 'string') {
        name = old?.type === 'cexolocstring' ? this.#typist.part(written, range) : written
        ;[step, holder, field] = [name, field.inner, field.inner.field(name)]
      } else if (written.key !== undefined) {
        const { inner } = field
        const numbered = (_: string, label: string, text: string): string =>
          `${label}=${this.#typist.row({ ...range, text }, inner.field(label.trim()).table)}`
        step = { key: written.key.replace(/([^,=]+)=([^,]*)/g, numbered) }
      }
      path.push(step)
      old = old && childOf(old, step)
    }
    return { path, name, field, holder, old }
  }

  #additions({ path, name, field }: Reached, { key, value }: JsonMember, isInsert: boolean): BareChange[] {
    const typist = this.#typist
    const before = isInsert ? path.pop() : undefined
    if (typeof before === 'string') {
      const message = '"(insert)" needs the item that the new ones go in front of'
      throw typist.reader.error('bad-patch', message, key, `To append, write "${before} (add)".`)
    }
    if (value.kind === 'object' && name in NAMED_LISTS) {
      throw typist.reader.error(
        'bad-patch',
        `A map under "${name}:" adds to the list already`,
        key,
        'Leave out "(add)".',
      )
    }
    return (value.kind === 'array' ? value.items : [value]).map((item: JsonNode): BareChange => {
      if (item.kind === 'string' && /^\[[^[\]]+\]$/.test(item.value)) {
        const moved = this.#follow([...path, ...stepsOf(item.value, item, typist.reader)], item).path
        return { op: 'move', path: moved, before, range: item }
      }
      const added = typist.item(item, name, field, usualId(field, 0))
      return { op: 'add', path: [...path, {}], value: added, before, range: item }
    })
  }

  /** Deletes the items that a list such as `[Dodge, Cleave]` names. */
  #removals({ path, name, field, old }: Reached, node: JsonNode): BareChange[] {
    const { inner } = field
    const { main } = inner
    if (!main || typeof path.at(-1) !== 'string') {
      throw this.#typist.reader.error('bad-patch', 'Nothing may follow this "(delete):"', node)
    }
    const left = (old?.items ?? []).map((item: Tree): string | undefined => valueIn(item, main)?.toLowerCase())
    return (node.kind === 'array' ? node.items : [node]).flatMap((item: JsonNode): BareChange | [] => {
      const token = this.#typist.token(item, `An item of ${name}`)
      if (this.#isPartial)
        return { op: 'add', path: [...path, {}], value: this.#typist.item(item, name, field, 0, true), range: item }
      const { table } = inner.field(main)
      const text = this.#typist.row(token, table)
      const index = left.indexOf(table ? String(this.#typist.reader.id({ ...token, text }, main)) : text.toLowerCase())
      if (index >= 0) left[index] = undefined
      return removal(path, index, token.text, item, this.#typist)
    })
  }
}
