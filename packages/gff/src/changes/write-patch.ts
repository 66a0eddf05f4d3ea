import { showPath } from '@modbuild/changes'
import type { Change, Tree } from '@modbuild/contract'
import { type Printed, printJson, printYaml } from '@modbuild/io'
import { BASE64 } from './tree.ts'

/** These types follow from a field's name. */
const IMPLIED: readonly string[] = ['', 'id', 'name', 'text']

/** Writes changes as a patch. A value whose type is empty takes that of the field that it replaces. */
export function writeGffPatch(changes: readonly Change[], form: 'yaml' | 'json'): Buffer {
  const patch = new Map<string, Printed>()
  for (const { op, path, value, old, before } of changes) {
    const last = path.at(-1) as Change['path'][number]
    if (op === 'delete') patch.set(`${showPath(path)} (delete)`, null)
    else if (typeof last !== 'string' && op !== 'set') {
      const list = path.slice(0, -1)
      const key = before ? `${showPath([...list, before])} (insert)` : `${showPath(list)} (add)`
      const item = value ? printed(value) : showPath([last])
      if (!(patch.get(key) as Printed[] | undefined)?.push(item)) patch.set(key, [item])
    } else if (value) {
      const keepsType = old?.type === value.type && value.value !== undefined && !value.type.endsWith(BASE64)
      patch.set(keepsType ? showPath(path) : withType(showPath(path), value), printed(value))
    }
  }
  return Buffer.from(form === 'json' ? printJson(patch) : printYaml(patch))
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
