// Chooses the toolset, the language and the `every` statements that leave a conversation with the fewest annotations.
import { groupBy } from '@modbuild/contract'
import type { ByteString } from '@modbuild/io'
import type { GffField, LocText } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { meaningOf } from './annotation-writer.ts'
import type { Arrangement, Item } from './arrange.ts'
import { type Conventions, usualOf } from './header.ts'
import { TOOLSET_NAMES, type Toolset } from './toolsets.ts'
import { type Fields, KINDS, type Kind, textsOf, type Usual } from './vocabulary.ts'

/** An `every` statement must save this many annotations. */
const LEAST_GAIN = 3

/** Counts the values that each label has in the structs of one kind. */
class Tally {
  readonly size: number
  readonly #options: TextOptions
  readonly #values = new Map<ByteString, Map<string, { count: number; fields: GffField[] }>>()

  constructor(items: readonly Item[], options: TextOptions) {
    this.size = items.length
    this.#options = options
    for (const [label, fields] of items.flatMap((item: Item) => [...item.fields])) {
      const [values, meaning] = [this.#values.get(label) ?? new Map(), meaningOf(fields, options)]
      this.#values.set(label, values.set(meaning, { count: (values.get(meaning)?.count ?? 0) + 1, fields }))
    }
  }

  labels(usual: Fields): Set<ByteString> {
    return new Set([...usual.keys(), ...this.#values.keys()])
  }

  count(label: ByteString, fields: readonly GffField[] = []): number {
    const values = this.#values.get(label)
    if (fields.length > 0) return values?.get(meaningOf(fields, this.#options))?.count ?? 0
    return [...(values?.values() ?? [])].reduce((left: number, { count }): number => left - count, this.size)
  }

  /** Gives the commonest value, if it is so much commoner than `current` that it should be the usual one. */
  better(label: ByteString, current: GffField[] | undefined, takesAny: boolean): GffField[] | undefined {
    const values = [...(this.#values.get(label)?.values() ?? [])].filter(
      ({ fields }) => takesAny || fields.every(isRoutine),
    )
    const best = values.reduce((a, b) => (b.count > a.count ? b : a), { count: this.count(label), fields: [] })
    return label !== 'Text' && best.count - this.count(label, current) >= LEAST_GAIN ? best.fields : undefined
  }
}

/** A writer who adds a line would not want it to get a script, a quest or a sound unasked. */
function isRoutine({ label, value }: GffField): boolean {
  if (label === 'QuestEntry') return value === 0
  return typeof value === 'string' || Array.isArray(value) ? value.length === 0 : true
}

type Tallies = Readonly<Record<Kind, Tally>>

function talliesOf({ root, items }: Arrangement, options: TextOptions): Tallies {
  const byKind = groupBy([root, ...items.values()], ({ kind }: Item): Kind => kind)
  return Object.fromEntries(KINDS.map((kind: Kind) => [kind, new Tally(byKind.get(kind) ?? [], options)])) as Tallies
}

function bestToolset(tallies: Tallies): Toolset {
  const costs = TOOLSET_NAMES.map((toolset: Toolset): number => {
    let cost = 0
    for (const kind of KINDS) {
      const [tally, usual] = [tallies[kind], usualOf(toolset)[kind]]
      for (const label of tally.labels(usual)) {
        const better = tally.better(label, usual.get(label), false)
        cost += (better ? 1 : 0) + tally.size - tally.count(label, better ?? usual.get(label))
      }
    }
    return cost
  })
  return TOOLSET_NAMES[costs.indexOf(Math.min(...costs))]
}

function bestLanguage({ items }: Arrangement): number {
  const texts = [...items.values()].flatMap(({ struct }: Item) => textsOf(struct))
  const masculine = texts.filter(({ language, text }: LocText): boolean => language % 2 === 0 && text !== '')
  const groups = [...groupBy(masculine, ({ language }: LocText): number => language)]
  return groups.sort(([a, ofA], [b, ofB]): number => ofB.length - ofA.length || a - b)[0]?.[0] ?? 0
}

/** With an `earlier` state of the file, its author's choices stay, except where the change itself speaks against them. */
export function chooseConventions(
  arrangement: Arrangement,
  options: TextOptions,
  earlier?: { readonly arrangement: Arrangement; readonly conventions: Conventions },
): Conventions {
  const [tallies, before] = [talliesOf(arrangement, options), earlier && talliesOf(earlier.arrangement, options)]
  const best = bestToolset(tallies)
  const kept =
    earlier && before && (best === earlier.conventions.toolset || best === bestToolset(before))
      ? earlier.conventions
      : undefined
  const toolset = kept?.toolset ?? best
  const entries = KINDS.map((kind: Kind): [Kind, Fields] => {
    const base = usualOf(toolset)[kind]
    const usual = new Map(kept?.usual[kind] ?? base)
    for (const label of tallies[kind].labels(usual)) {
      const current = usual.get(label)
      const takesAny = current !== base.get(label) && !current?.every(isRoutine)
      const better = tallies[kind].better(label, current, takesAny)
      const wasBetter =
        kept && before && better && before[kind].count(label, better) > before[kind].count(label, current)
      if (better && !wasBetter) usual.set(label, better)
    }
    return [kind, usual]
  })
  const language = earlier?.conventions.language ?? bestLanguage(arrangement)
  return { toolset, language, usual: Object.fromEntries(entries) as Usual }
}
