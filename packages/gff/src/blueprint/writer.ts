// Finds the shortest statements that turn a blueprint's start into the blueprint.
import { compare, sameTree, showPath } from '@modbuild/changes'
import { type Change, compareText, type Step, type Tree, unlessFaulty } from '@modbuild/contract'
import type { NameResolver } from '@modbuild/games'
import { type Printed, printYaml } from '@modbuild/io'
import { gffTree, POSITION, STRUCT_ID } from '../changes/tree.ts'
import { spellChanges } from '../changes/write-patch.ts'
import type { Gff } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { valueIn } from '../wording/items.ts'
import { parseText } from './document.ts'
import { NAMED_LISTS } from './named-items.ts'
import { type Members, type NameOf, Printer } from './printer.ts'
import { type Ground, readBlueprint } from './reader.ts'
import { type FieldShape, usualId, wideTwinOf } from './shapes.ts'
import { DELETE } from './typed-values.ts'

export interface Writing {
  readonly ground: Ground
  readonly hasParent: boolean
  readonly options: TextOptions
  readonly resolve?: NameResolver
  readonly nameOf?: NameOf
}

/** A reader looks for these first. */
const FIRST = ['FirstName', 'LastName', 'LocalizedName', 'LocName', 'Tag', 'BaseItem', 'Description', 'DescIdentified']

export function printMembers(members: Members): string {
  return printYaml(members, { isCompact: true })
}

export class Statements {
  readonly tree: Tree
  readonly #writing: Writing
  readonly #gff: Gff
  readonly #start: Tree
  readonly #printer: Printer

  constructor(gff: Gff, writing: Writing) {
    const { ground, options, nameOf } = writing
    this.tree = gffTree(gff, { text: options })
    this.#writing = writing
    this.#gff = gff
    this.#start = gffTree(ground.start, { text: options })
    this.#printer = new Printer(ground.rows, options, nameOf)
  }

  /** Names come first, and lists last. */
  names(): string[] {
    const rank = (name: string): number => {
      const field = this.tree.fields?.get(name)
      if (field && FIRST.includes(name)) return FIRST.indexOf(name)
      // Fields that repeat a label, such as `Tag#2`, must keep their order.
      return FIRST.length + (!field ? 2 : field.items ? 1 : 0) + 2 * Number(name.split('#')[1] ?? 0)
    }
    const names = new Set([...(this.tree.fields?.keys() ?? []), ...(this.#start.fields?.keys() ?? [])])
    return [...names].sort(
      (a: string, b: string): number => rank(a) - rank(b) || compareText(a.toLowerCase(), b.toLowerCase()),
    )
  }

  all(): Members {
    const members: Members = new Map()
    const names = this.names()
    const stated = new Set(names.filter((name: string): boolean => this.of(name, false).has(name)))
    for (const name of names) for (const entry of this.ofField(name, stated)) members.set(...entry)
    return members
  }

  /** Gives the statements of one field. `stated` has the fields that the source sets with a plain key. */
  ofField(name: string, stated: ReadonlySet<string>, isWhole: boolean = false): Members {
    const { shape } = this.#writing.ground
    const [old, tree] = [this.#start.fields?.get(name), this.tree.fields?.get(name)]
    const narrow = old && shape.field(name).schema && [...stated].find((each) => wideTwinOf(each) === name)
    const followed = narrow ? { type: 'word', value: this.tree.fields?.get(narrow)?.value } : old
    return sameTree(followed, tree) ? new Map() : this.of(name, !isWhole, true)
  }

  /** Without `triesShorter`, a list is stated whole. */
  of(name: string, triesShorter: boolean, isForced: boolean = false): Members {
    const [old, tree] = [this.#start.fields?.get(name), this.tree.fields?.get(name)]
    if (!isForced && sameTree(old, tree)) return new Map()
    if (!tree) return new Map([[`${name} (${DELETE})`, null]])
    const field = this.#writing.ground.shape.field(name)
    const whole: Members = new Map([
      [this.#printer.key(name, tree, field), this.#printer.value(name, tree, field, old)],
    ])
    if (!triesShorter || !tree.items?.length) return whole
    const works = (members: Members): boolean => this.#givesField(members, name)
    if (field.schema && Object.hasOwn(NAMED_LISTS, name)) {
      const named: Members = new Map([[name, this.#printer.namedItems(name, field, old?.items ?? [], tree.items)]])
      const paged = name === 'StoreList' ? this.#shorterChanges(name, named) : undefined
      if (paged && works(paged)) return paged
      if (works(named)) return named
    }
    const changes = this.#shorterChanges(name, whole)
    return changes && works(changes) ? changes : whole
  }

  #givesField(members: Members, name: string): boolean {
    const { ground, options, resolve } = this.#writing
    const gff = unlessFaulty(() => readBlueprint(parseText(printMembers(members)), ground, options, { resolve }))
    return gff !== undefined && sameTree(gffTree(gff, { text: options }).fields?.get(name), this.tree.fields?.get(name))
  }

  /** Gives the changes to the parent's list, if they state fewer values than `other` does. */
  #shorterChanges(name: string, other: Members): Members | undefined {
    const { ground, options, hasParent } = this.#writing
    if (!hasParent || !this.#start.fields?.get(name)?.items?.length) return undefined
    const [old, now] = [ground.start, this.#gff].map(
      (gff: Gff): Tree => gffTree(gff, { text: options, ignoresNumbering: true }).fields?.get(name) as Tree,
    )
    const changes = compare(old, now).map((change: Change): Change => ({ ...change, path: [name, ...change.path] }))
    const members = this.#spell(changes, old.items ?? [])
    return countOf(members) < countOf(other) ? members : undefined
  }

  #spell(changes: readonly Change[], items: readonly Tree[]): Members {
    const [printer, { shape, rows }] = [this.#printer, this.#writing.ground]
    const fieldAt = (path: readonly Step[]): FieldShape =>
      path.reduce((field: FieldShape, step) => (typeof step === 'string' ? field.inner.field(step) : field), {
        inner: shape,
      })
    const withLabels = (step: Step, index: number, path: readonly Step[]): Step => {
      if (typeof step === 'string' || step.key === undefined) return step
      const { inner } = fieldAt(path.slice(0, index))
      const spelled = (_: string, label: string, number: string): string =>
        `${label}=${rows.spell(inner.field(label).table, number)}`
      return { key: step.key.replace(/(\w+)=(\d+)(?=,|$)/g, spelled) }
    }
    const spellPath = (path: readonly Step[]): string => showPath(path.map(withLabels))
    // An item of the list itself is deleted by its name, if no other has that.
    const [name] = changes[0]?.path ?? []
    const { inner } = fieldAt([name])
    const main = inner.main as string
    const isNamed = ({ op, path, old }: Change): boolean =>
      op === 'delete' &&
      path.length === 2 &&
      inner.main !== undefined &&
      items.filter((item: Tree): boolean => valueIn(item, main) === valueIn(old, main)).length === 1
    const members = spellChanges(
      changes.filter((change: Change): boolean => !isNamed(change)),
      {
        path: spellPath,
        set: ({ path, old }: Change, value: Tree): [string, Printed] => [
          printer.key(spellPath(path), value, fieldAt(path)),
          printer.value(String(path.at(-1)), value, fieldAt(path), old),
        ],
        newItem: (list: readonly Step[], item: Tree): Printed =>
          printer.item(
            item,
            fieldAt(list),
            item.fields?.get(STRUCT_ID)?.type === POSITION ? undefined : usualId(fieldAt(list), 0),
          ),
      },
    )
    const deleted = changes.filter(isNamed).flatMap(({ old }: Change) => old?.fields?.get(main) ?? [])
    if (deleted.length > 0)
      members.set(
        `${name} (${DELETE})`,
        deleted.map((tree) => printer.value(main, tree, inner.field(main))),
      )
    return members
  }
}

/** Counts the single values. */
function countOf(value: Printed): number {
  const parts = value instanceof Map || Array.isArray(value) ? [...value.values()] : []
  return parts.length === 0 ? 1 : parts.reduce((sum: number, part: Printed): number => sum + countOf(part), 0)
}
