import { showPath } from '@modbuild/changes'
import type { Change, Step, Tree } from '@modbuild/contract'
import { type Printed, printJson, printYaml } from '@modbuild/io'
import { BASE64 } from './tree.ts'

/** These types follow from a field's name. */
const IMPLIED: readonly string[] = ['', 'id', 'name', 'text']

/** Says how a source spells the parts of a change. */
export interface Spelling {
  path(path: readonly Step[]): string
  /** Gives the key and the value of a change that sets a field or replaces an item. */
  set(change: Change, value: Tree): [key: string, value: Printed]
  newItem(list: readonly Step[], item: Tree): Printed
}

const PATCH: Spelling = {
  path: showPath,
  set({ path, old }: Change, value: Tree): [string, Printed] {
    const keepsType = old?.type === value.type && value.value !== undefined && !value.type.endsWith(BASE64)
    return [keepsType ? showPath(path) : withType(showPath(path), value), printed(value)]
  },
  newItem: (_: readonly Step[], item: Tree): Printed => printed(item),
}

/** Writes changes as a patch. A value whose type is empty takes that of the field that it replaces. */
export function writeGffPatch(changes: readonly Change[], form: 'yaml' | 'json'): Buffer {
  const patch = spellChanges(changes, PATCH)
  return Buffer.from(form === 'json' ? printJson(patch) : printYaml(patch))
}

export function spellChanges(changes: readonly Change[], spelling: Spelling): Map<string, Printed> {
  const patch = new Map<string, Printed>()
  for (const change of changes) {
    const { op, path, value, before } = change
    const last = path.at(-1) as Step
    if (op === 'delete') patch.set(`${spelling.path(path)} (delete)`, null)
    else if (typeof last !== 'string' && op !== 'set') {
      const list = path.slice(0, -1)
      const key = before ? `${spelling.path([...list, before])} (insert)` : `${spelling.path(list)} (add)`
      const item = value ? spelling.newItem(list, value) : showPath([last])
      if (!(patch.get(key) as Printed[] | undefined)?.push(item)) patch.set(key, [item])
    } else if (value) patch.set(...spelling.set(change, value))
  }
  return patch
}

function withType(name: string, { type }: Tree): string {
  return IMPLIED.includes(type) ? name : `${name} (${type})`
}

function printed({ type, value, fields, items }: Tree): Printed {
  if (items) return items.map(printed)
  if (!fields) return value ?? ''
  const keyOf = (name: string, field: Tree): string =>
    type === 'cexolocstring' && field.type === 'strref' ? name : withType(name, field)
  return new Map(Array.from(fields, ([name, field]): [string, Printed] => [keyOf(name, field), printed(field)]))
}
