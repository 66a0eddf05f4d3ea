import type { TaskContext } from '@modbuild/contract'
import type { Element } from './document.ts'
import type { NumberSpec } from './schema.ts'
import type { Table } from './table.ts'

const AUTO = 'auto'

/** Puts a number in place of each `auto`. A name keeps its number through the lock file, since saved games hold it. */
export function fillNumbers(
  context: TaskContext,
  table: Table,
  space: string,
  { path, from, namedBy, shared }: NumberSpec,
): void {
  const asking: { element: Element; name: string }[] = []
  const given = new Map<string, number>()
  const repeats = new Map<string, number>()
  let lowest = from
  for (const row of table.rows) {
    for (const element of row.select(path)) {
      const label = namedBy === undefined ? undefined : element.select(namedBy)[0]?.text
      const isShared = shared && label
      const name = (isShared ? label : [row.name, label].filter(Boolean).join('/')).toLowerCase()
      if (/^\d{1,9}$/.test(element.text)) {
        lowest = Math.max(lowest, Number(element.text) + 1)
        if (isShared && !given.has(name)) given.set(name, Number(element.text))
      } else if (element.text.toLowerCase() === AUTO && element.file.origin === 'mod') {
        const count = isShared ? 1 : (repeats.get(name) ?? 0) + 1
        repeats.set(name, count)
        asking.push({ element, name: count > 1 ? `${name}/${count}` : name })
      }
    }
  }
  const fresh = asking.filter(({ name }) => !given.has(name))
  if (fresh.length > 0) {
    const names = fresh.map(({ element, name }) => ({ ...element.place, name }))
    const numbers = context.numbers(`${space}.${path.slice(path.lastIndexOf('/') + 1)}`, names, { from: lowest })
    for (const [index, { name }] of fresh.entries()) given.set(name, numbers[index])
  }
  for (const { element, name } of asking) element.setText(String(given.get(name)))
}
