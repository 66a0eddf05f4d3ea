// Reads what a GFF patch says, without its base. `fit-patch.ts` then holds that against the file that it patches.
import { type Change, type Place, quoted, SourceText, type Step, type Tree } from '@modbuild/contract'
import { cutAtHash, decodeText, type JsonMember, type JsonNode, parseJson, parseYaml } from '@modbuild/io'
import type { TextOptions } from '../options.ts'
import { type Range, type ReadListener, ValueReader } from '../text/value-reader.ts'

/** A value as the patch has it. Its type is empty unless the patch states one, and its text has not been checked. */
export interface WrittenTree extends Tree {
  readonly range: Range
  readonly fields?: ReadonlyMap<string, WrittenTree>
  readonly items?: readonly WrittenTree[]
}

export interface WrittenChange extends Change {
  readonly value?: WrittenTree
  /** This is the key in the patch that asks for the change. */
  readonly by: { readonly place: Place; readonly range: Range }
}

export interface GffPatch {
  readonly changes: readonly WrittenChange[]
  readonly reader: ValueReader
}

const MARKED = /^(.*) \(([\w:]+)\)$/s
const STEP = /\[([^[\]]+)\]|(?:^|\.)([^.[\]]+)/y
const PATH_HINT = 'A path looks like FirstName.0, ItemList[2].Dropable or FeatList[Feat=28].'

/** Gives a key's path, and the word in brackets after it in lower case. */
export function splitKey({ key }: JsonMember): [path: string, mark: string] {
  const [, path = key.value, mark = ''] = MARKED.exec(key.value) ?? []
  return [path, mark.toLowerCase()]
}

export function stepsOf(path: string, range: Range, reader: ValueReader): Step[] {
  const steps: Step[] = []
  for (STEP.lastIndex = 0; steps.length === 0 || STEP.lastIndex < path.length; ) {
    const [found, item, name] = STEP.exec(path) ?? []
    if (found === undefined) throw reader.error('bad-patch', `${quoted(path)} is no path to a field`, range, PATH_HINT)
    steps.push(name ?? (/^\d+$/.test(item) ? { index: Number(item) } : { key: item }))
  }
  return steps
}

export function warnIfCut({ source, findings }: ValueReader, { offset, length }: JsonNode, isProse: boolean): void {
  const cut = cutAtHash(source.text, offset, length, isProse)
  if (cut) findings.warn(cut.code, cut.message, source.locate(cut.offset), cut.hint)
}

/** A name that ends in `.json` means JSON, and any other means YAML. */
export function readGffPatch(bytes: Uint8Array, file: string, options: TextOptions, listener: ReadListener): GffPatch {
  const source = new SourceText(decodeText(bytes))
  const reader = new ValueReader(source, options, listener)
  const changes: WrittenChange[] = []
  const placeOf = ({ offset, length }: Range): Place => ({ file, ...source.place(offset, length) })
  const bad = (message: string, range: Range, hint?: string): Error => reader.error('bad-patch', message, range, hint)

  const treeOf = (node: JsonNode, type: string): WrittenTree => {
    const head = { type, range: node, place: placeOf(node) }
    if (node.kind === 'array') return { ...head, items: node.items.map((item: JsonNode) => treeOf(item, '')) }
    if (node.kind === 'null') {
      throw bad('There is no value here', node, 'Write "" for an empty text, or put " (delete)" after the path.')
    }
    if (node.kind !== 'object') {
      const value = node.kind === 'string' ? node.value : node.text
      warnIfCut(reader, node, value.includes(' '))
      return { ...head, value }
    }
    const fields = new Map<string, WrittenTree>()
    for (const member of node.members) {
      const [name, mark] = splitKey(member)
      if (fields.has(name)) throw reader.error('duplicate-key', `${quoted(name)} is here twice`, member.key)
      fields.set(name, treeOf(member.value, mark))
    }
    return { ...head, fields }
  }

  const readMember = (member: JsonMember, above: readonly Step[]): void => {
    const { key, value } = member
    const [written, mark] = splitKey(member)
    const path = [...above, ...stepsOf(written, key, reader)]
    const by = { place: placeOf(key), range: key }
    if (mark === 'delete') changes.push({ op: 'delete', path, by })
    else if (mark === 'add' || mark === 'insert') {
      const before = mark === 'insert' ? path.pop() : undefined
      if (typeof before === 'string') {
        throw bad(
          '"(insert)" needs the item that the new ones go in front of',
          key,
          `To append, write "${written} (add)".`,
        )
      }
      for (const item of value.kind === 'array' ? value.items : [value]) {
        const [moved, more] = item.kind === 'string' ? stepsOf(item.value, item, reader) : []
        const itemBy = { place: placeOf(item), range: item }
        if (item.kind === 'object')
          changes.push({ op: 'add', path: [...path, {}], value: treeOf(item, ''), before, by: itemBy })
        else if (typeof moved === 'object' && !more)
          changes.push({ op: 'move', path: [...path, moved], before, by: itemBy })
        else throw bad('This must be the fields of a new item, or an old item to move here, such as "[2]"', item)
      }
    } else if (mark === '' && value.kind === 'object') for (const inner of value.members) readMember(inner, path)
    else changes.push({ op: 'set', path, value: treeOf(value, mark), by })
  }

  const root = /\.json$/i.test(file) ? parseJson(source) : parseYaml(source)
  if (root.kind === 'object') for (const member of root.members) readMember(member, [])
  else if (root.kind !== 'null') throw bad('A patch lists paths with their values, as in "Tag: chest"', root)
  return { changes, reader }
}
