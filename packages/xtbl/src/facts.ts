import type { Fact, TaskContext } from '@modbuild/contract'
import type { GameId } from '@modbuild/games'
import { absentDlc } from './dlc.ts'
import type { Element } from './document.ts'
import { DLC_TABLES, filesOf, KEY_LISTS, KINDS, type Kind, type ReferenceSpec, type TableSpec } from './schema.ts'
import type { Table } from './table.ts'

/** One table's task tells the others this. It seldom changes, so an edit to one table seldom reruns another. */
export interface TableState {
  /** Says whether the table is complete, so that a name which it lacks does not exist. */
  readonly isWhole: boolean
  /** Holds the names that the mod takes out of it; see {@link signature}. */
  readonly removed: readonly string[]
  /** If the table is a list of string keys, this holds them in lower case. */
  readonly keys?: readonly string[]
}

export type StateOf = (fileName: string) => Promise<TableState | undefined>

function signature({ kind, name, within }: Fact): string {
  return `${kind}\t${within?.name ?? ''}\t${name}`
}

export function named(kind: string, label: string): Pick<Fact, 'kind' | 'name' | 'label'> {
  const name = label.toLowerCase()
  return name === label ? { kind, name } : { kind, name, label }
}

export function factAt(element: Element, kind: string, within?: Fact['within'], blamed: Element = element): Fact {
  return { ...named(kind, element.text), within, ...blamed.place }
}

/** A used target states the facts of its own text. */
export function valuesAt(row: Element, path: string): Element[] {
  return row.select(path).filter(({ text, file }) => text !== '' && file.origin !== 'used')
}

function definitions(rows: readonly Element[], table: string, select: typeof valuesAt): Fact[] {
  const facts: Fact[] = []
  for (const [kind, { table: home, paths, within }] of KINDS) {
    if (home !== table) continue
    for (const row of rows) {
      const owner = within === undefined ? undefined : named(within, row.name)
      for (const path of paths) for (const element of select(row, path)) facts.push(factAt(element, kind, owner))
    }
  }
  return facts
}

export function defineNames(context: TaskContext, table: Table, { table: name }: TableSpec): TableState {
  const facts = definitions(table.rows, name, valuesAt)
  for (const fact of facts) context.define(fact)
  const all = (rows: readonly Element[]): string[] =>
    definitions(rows, name, (row, path) => row.select(path)).map(signature)
  const kept = new Set(table.document.file.origin === 'used' ? all(table.rows) : facts.map(signature))
  const isHome = [...KINDS.values()].some((kind) => kind.table === name)
  const keys = KEY_LISTS.has(name) ? table.rows.map((row) => row.name.toLowerCase()) : undefined
  return { isWhole: table.isWhole, keys, removed: all((isHome && table.base()) || []).filter((one) => !kept.has(one)) }
}

/** Yields each value of a reference, with the element that names the row within which it counts. */
export function* usesIn(row: Element, { path, owner, ownerInStep }: ReferenceSpec): Iterable<[Element, Element?]> {
  if (ownerInStep === undefined) {
    for (const element of row.select(path)) yield [element, owner === undefined ? undefined : element.select(owner)[0]]
    return
  }
  const owners = row.select(ownerInStep)
  for (const list of row.select(path.split('/').slice(0, -2).join('/'))) {
    const [entryTag, tag] = path.split('/').slice(-2)
    const entries = list.select(entryTag)
    // Lists of two lengths break a rule, and pairing them up would only add a false fault for each later entry.
    if (entries.length !== owners.length) continue
    for (const [index, entry] of entries.entries()) {
      for (const element of entry.select(tag)) yield [element, owners[index].select(owner ?? '')[0]]
    }
  }
}

/** A broken reference in the game's own text is not reported, unless the mod took the name away. */
export async function referToRows(
  context: TaskContext,
  table: Table,
  spec: ReferenceSpec,
  stateOf: StateOf,
  game: GameId,
): Promise<void> {
  const { kind, note } = spec
  const { table: home, within } = KINDS.get(kind) as Kind
  const files = filesOf(home)
  const states: (TableState | undefined)[] = []
  for (const file of files) {
    // A note points back at a table that points here, so it must not wait for that one.
    states.push(note ? { isWhole: context.find(file) !== undefined, removed: [] } : await stateOf(file))
  }
  const isUnread = (index: number): boolean =>
    (index === 0 || context.find(files[index]) !== undefined) && !states[index]?.isWhole
  const missing = files.find((_, index) => isUnread(index) && !(note && index > 0))
  const removed = new Set(states.flatMap((state) => state?.removed ?? []))
  // An unknown name may lie in DLC. With the game's own table at hand it is more likely a slip, and gets a warning.
  const absent = within === undefined && DLC_TABLES.has(home) ? absentDlc(context, files[0], game) : []
  const isUnknowable = absent.length > 0 && context.find(files[0], { beneath: true }) === undefined
  for (const row of table.rows) {
    for (const [element, owner] of usesIn(row, spec)) {
      if (element.text === '' || (within !== undefined && !owner?.text)) continue
      const fact = factAt(element, kind, within === undefined ? undefined : named(within, owner?.text ?? ''))
      const culprit = table.blame(element) ?? (owner && table.blame(owner))
      if (!culprit && element.file.origin === 'used') continue
      if (note) {
        const problem = { code: `xtbl/${note.code}`, message: note.message.replace('{value}', () => element.text) }
        if (culprit && missing === undefined) context.refer({ ...fact, severity: 'info', problem })
        continue
      }
      const isOwners = owner && removed.has(signature(named(within ?? '', owner.text)))
      const isRemoved = removed.has(signature(fact)) && !isOwners
      const severity = isRemoved || (culprit && absent.length === 0) ? 'error' : culprit ? 'warning' : 'off'
      const blamed = culprit && culprit !== element ? factAt(element, kind, fact.within, culprit) : fact
      context.refer({ ...blamed, severity, missing: missing ?? (isUnknowable ? absent.join(', ') : undefined) })
    }
  }
}
