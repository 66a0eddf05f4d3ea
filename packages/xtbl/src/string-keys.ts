import type { Reference, TaskContext } from '@modbuild/contract'
import { hashKey, KNOWN_STRINGS_TASK, type KnownStrings, STRING_KEY } from '@modbuild/games'
import { factAt, named, type StateOf, valuesAt } from './facts.ts'
import { filesOf, KEY_LISTS, type TableSpec } from './schema.ts'
import type { Table } from './table.ts'

/** Real keys are single words with underscores. Anything else is more likely a text that is meant to be shown. */
export const KEY_LIKE: RegExp = /^(?=.*_)\w+$/
/** The keys of some colours have a hyphen too. */
const COLOUR_KEY_LIKE = /^(?=.*_)[\w-]+$/

async function keysOfLists(stateOf: StateOf): Promise<Map<string, ReadonlySet<string>>> {
  const lists = new Map<string, ReadonlySet<string>>()
  for (const list of KEY_LISTS) {
    const state = await stateOf(filesOf(list)[0])
    if (state?.isWhole) lists.set(list, new Set(state.keys))
  }
  return lists
}

/**
 * What the game needs of a key is its hash in a string table. Where those are not at hand, the editor's lists of keys
 * stand in for them.
 */
export async function referToStrings(
  context: TaskContext,
  table: Table,
  spec: TableSpec,
  stateOf: StateOf,
): Promise<void> {
  const isList = KEY_LISTS.has(spec.table)
  if (!isList && spec.strings.length === 0) return
  const known = await context.get<KnownStrings>(KNOWN_STRINGS_TASK, '')
  const homes = new Map<number, string>()
  for (const { file, hashes } of known?.tables ?? []) for (const hash of hashes) homes.set(hash, file)
  const defineIfStored = (key: string): boolean => {
    const file = homes.get(hashKey(key))
    if (file !== undefined) context.define({ ...named(STRING_KEY, key), file })
    return file !== undefined
  }
  if (isList) {
    for (const element of table.rows.flatMap((row) => valuesAt(row, 'Name'))) {
      if (known?.missing !== undefined || defineIfStored(element.text)) context.define(factAt(element, STRING_KEY))
    }
    return
  }

  const lists = await keysOfLists(stateOf)
  const ofMod = new Set(known?.ofMod)
  for (const { path, list = '', plain, severity: declared } of spec.strings) {
    const listed = lists.get(list)
    const missing = known ? (listed ? undefined : known.missing) : 'a string table that can be read'
    for (const element of table.rows.flatMap((row) => valuesAt(row, path))) {
      const fact = factAt(element, STRING_KEY)
      const isStored = defineIfStored(element.text)
      const isKey = isStored || (declared ? COLOUR_KEY_LIKE : KEY_LIKE).test(element.text)
      if (plain && !isKey) continue
      const severity: Reference['severity'] = table.blame(element) ? (declared ?? (isKey ? 'error' : 'warning')) : 'off'
      context.refer({ ...fact, severity, missing })
      if (severity === 'off' || !listed || listed.has(fact.name) || ofMod.has(hashKey(fact.name))) continue
      if (known?.missing === undefined ? isStored : [...lists.values()].some((keys) => keys.has(fact.name))) {
        const message = `"${element.text}" is a key of the game, but not one that ${list}.xtbl lists for this field.`
        context.report({ ...element.place, severity: 'warning', code: 'xtbl/unlisted-key', message })
      }
    }
  }
}
