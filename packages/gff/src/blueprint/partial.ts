import type { SourceText, Step } from '@modbuild/contract'
import type { JsonMember } from '@modbuild/io'
import type { WrittenTree } from '../changes/read-patch.ts'
import type { BareChange } from './named-items.ts'
import type { Shape } from './shapes.ts'
import { leaf } from './typed-values.ts'

/**
 * Without the parent, a path through an item leads nowhere. So such a change becomes new items that hold just the
 * values on its path and its own. Each name that the source spells then has a field, with its meaning and its place.
 */
export function asNewItems(change: BareChange, { key }: JsonMember, shape: Shape, { text }: SourceText): BareChange[] {
  const { path, before, value, range } = change
  const chooses = (step: Step | undefined): boolean => typeof step === 'object' && Object.keys(step).length > 0
  if (!key.value.includes('[') || ![...path, before].some(chooses)) return [change]
  const written = text.slice(key.offset, key.offset + key.length)
  const chosenBy = (step: Step | undefined, holder: Shape): [string, WrittenTree][] =>
    Array.from((typeof step === 'object' && step.key?.matchAll(/(\w+)=([^,]*)/g)) || [], ([whole, label, name]) => {
      const at = written.indexOf(whole)
      const place = at < 0 ? range : { offset: key.offset + at + label.length + 1, length: name.length }
      return [label, leaf(holder.field(label).schema?.types[0] ?? 'cexostring', name, place)]
    })
  const struct = (fields: Iterable<[string, WrittenTree]>): WrittenTree => ({
    type: '',
    range,
    fields: new Map(fields),
  })
  /** Gives the items of the list whose label is the step at `depth`. */
  const itemsAt = (depth: number, holder: Shape): WrittenTree[] => {
    const { inner } = holder.field(path[depth] as string)
    const [chosen, next, deeper] = [chosenBy(path[depth + 1], inner), path[depth + 2], path[depth + 3]]
    if (typeof next !== 'string') return [struct([...chosen, ...chosenBy(before, inner)]), ...(value ? [value] : [])]
    const own = typeof deeper === 'object' ? { type: 'list', range, items: itemsAt(depth + 2, inner) } : value
    return [struct(chosen), struct(own ? [[next, own]] : [])]
  }
  return itemsAt(0, shape).map(
    (item: WrittenTree): BareChange => ({ op: 'add', path: [path[0], {}], value: item, range }),
  )
}
