// An installer works from the top down, and a token has no value until its row has been added.
import type { Entry } from '../ini.ts'
import type { Patch, RowStep, TableStep } from '../instructions/model.ts'
import type { Draft } from './draft.ts'

type TablePatch = Patch<TableStep>

/** Puts each table after those whose rows it names. A cell that still names a later row is set in a second step. */
export function inWorkingOrder(draft: Draft, tables: readonly TablePatch[]): TablePatch[] {
  const owners = new Map<string, TablePatch>()
  for (const table of tables) for (const { key } of table.steps.flatMap(({ stores }) => stores)) owners.set(key, table)
  const [seen, ordered] = [new Set<TablePatch>(), [] as TablePatch[]]
  const visit = (table: TablePatch | undefined): void => {
    if (!table || seen.has(table)) return
    seen.add(table)
    for (const { value } of table.steps.flatMap(({ cells }) => cells)) visit(owners.get(value))
    ordered.push(table)
  }
  // Of the tables in a circle, the one that is visited first needs no second steps.
  const isHardToFind = (step: TableStep): boolean =>
    step.kind !== 'AddColumn' &&
    step.stores.length > 0 &&
    !step.exclusive &&
    !labelOf(step) &&
    step.cells.some(({ value }) => owners.has(value))
  for (const table of [...tables.filter(({ steps }) => steps.some(isHardToFind)), ...tables]) visit(table)

  const ready = new Set<string>()
  const isEarly = ({ value }: Entry): boolean => owners.has(value) && !ready.has(value)
  const again: TablePatch[] = []
  const first = ordered.map((table): TablePatch => {
    const later: RowStep[] = []
    const steps = table.steps.map((step): TableStep => {
      if (step.kind === 'AddColumn') return step
      const [early, cells] = [step.cells.filter(isEarly), step.cells.filter((cell) => !isEarly(cell))]
      const now = { ...step, cells, stores: step.stores.filter(({ key }) => draft.tokens.isUsed(key)) }
      for (const { key } of step.stores) ready.add(key)
      if (early.length === 0) return now
      const [opening, closing] = inTwoSteps(draft, now, early)
      later.push(closing)
      return opening
    })
    const waiting = later.filter(({ cells }) => cells.some(isEarly))
    if (waiting.length > 0) again.push({ ...table, steps: waiting })
    return { ...table, steps: [...steps, ...later.filter(({ cells }) => !cells.some(isEarly))] }
  })
  return [...first, ...again]
}

function labelOf({ cells }: RowStep): Entry | undefined {
  return cells.find(({ key }) => key === 'label')
}

/** The second step must find the row again, and HoloPatcher stops at a row that is chosen by a token. */
function inTwoSteps(draft: Draft, step: RowStep, early: readonly Entry[]): [RowStep, RowStep] {
  const { exclusive, place } = step
  const second = { kind: 'ChangeRow', row: step.row, cells: early, stores: [], place } as const
  const [label, unique] = [labelOf(step), step.cells.find(({ key }) => key === exclusive?.value)]
  if (unique) return [step, { ...second, kind: 'AddRow', row: undefined, exclusive, cells: [unique, ...early] }]
  if (step.kind === 'ChangeRow' && !(label && step.row?.key === 'LabelIndex')) return [step, second]
  if (!label) {
    const message = 'This row names a row that is added after it, so the installer must be able to find it again'
    draft.refuse(
      message,
      early[0].place,
      'Give it a cell in the column "label", or give its table an exclusive column.',
    )
    return [step, second]
  }
  // Until the second step, the row has a label that no other row has.
  const value = `unfinished_${draft.tokens.spare().toLowerCase()}`
  const cells = step.cells.map((cell) => (cell === label ? { ...cell, value } : cell))
  return [
    { ...step, cells },
    { ...second, row: { key: 'LabelIndex', value }, cells: [label, ...early] },
  ]
}
