import { InputError, type Place, type SourceText } from '@modbuild/contract'
import { cutAtHash, describeJson, type JsonMember, type JsonNode, quoteJson } from '@modbuild/io'
import {
  type Document,
  type Fields,
  knownKey,
  type PresentField,
  presentFields,
  type ReadContext,
  type Shape,
  type Value,
  type WrittenDocument,
  type WrittenFields,
} from './document.ts'

/** Reads parsed JSON or YAML. The records are a list, or a map from each one's number or name. */
export function readTree(root: JsonNode, source: SourceText, context: ReadContext): Document {
  const { shape, findings, file } = context
  const placeOf = (node: JsonNode) => (): Place => ({ file, ...source.place(node.offset, node.length) })
  const wrongType = (node: JsonNode, what: string, wanted: string): Error =>
    new InputError(`${shape.kind}/wrong-type`, `${what} must be ${wanted}, not ${describeJson(node)}`, placeOf(node)())
  const scalarOf = (node: JsonNode, key: string): Value | undefined => {
    if (node.kind === 'object' || node.kind === 'array') throw wrongType(node, `"${key}"`, 'text or a number')
    const cut = shape.prose?.includes(key) && cutAtHash(source.text, node.offset, node.length)
    if (cut) findings.warn(cut.code, cut.message, { file, ...source.locate(cut.offset) }, cut.hint)
    const text = node.kind === 'string' ? node.value : node.kind === 'null' ? '' : node.text
    return text === '' ? undefined : { text, place: placeOf(node) }
  }
  const membersOf = (node: JsonNode, what: string, known: readonly string[]): Map<string, JsonNode> => {
    if (node.kind !== 'object') throw wrongType(node, what, `an object with keys such as "${known.at(-1)}"`)
    const members = new Map<string, JsonNode>()
    for (const { key: written, value } of node.members) {
      const key = knownKey(written.value, known, placeOf(written), context)
      if (key === undefined) continue
      const earlier = members.get(key)
      if (earlier) {
        const related = [{ ...placeOf(earlier)(), message: 'This value is ignored.' }]
        const message = `"${key}" is here twice; only this one counts`
        findings.warn(`${shape.kind}/duplicate-key`, message, { ...placeOf(written)(), related })
      }
      members.set(key, value)
    }
    return members
  }
  const fieldsOf = (members: ReadonlyMap<string, JsonNode>, node: JsonNode): Fields => {
    const values: Record<string, Value | undefined> = {}
    for (const [key, value] of members) values[key] = scalarOf(value, key)
    return { values, place: placeOf(node) }
  }
  const keyed = ({ key, value }: JsonMember): Fields => {
    const members =
      value.kind === 'object' ? membersOf(value, 'An entry', shape.keys) : new Map([[shape.content, value]])
    return fieldsOf(members.set(/^[-\d]/.test(key.value) ? 'id' : shape.nameKey, key), key)
  }

  const top = membersOf(root, 'The file', [...shape.settings, shape.list])
  const list = top.get(shape.list)
  if (!list) throw source.error(`${shape.kind}/missing-key`, `The file has no "${shape.list}"`, root.offset)
  top.delete(shape.list)
  const settings = fieldsOf(top, root)
  if (list.kind === 'null') return { settings, records: [] }
  if (list.kind === 'object') return { settings, records: list.members.map(keyed) }
  if (list.kind !== 'array') throw wrongType(list, `"${shape.list}"`, 'a list')
  const listed = (item: JsonNode): Fields => fieldsOf(membersOf(item, 'An entry', shape.keys), item)
  return { settings, records: list.items.map(listed) }
}

/** Writes JSON with the layout of nwn_tlk. */
export function writeJson({ settings, records }: WrittenDocument, shape: Shape): string {
  const member = ({ key, text, isBare }: PresentField): string => `"${key}": ${isBare ? text : quoteJson(text)}`
  const lines = (fields: WrittenFields, indent: string): string[] =>
    presentFields(fields).map((field: PresentField): string => indent + member(field))
  const items = records.map((fields: WrittenFields): string => `    {\n${lines(fields, '      ').join(',\n')}\n    }`)
  const list = `  "${shape.list}": ${items.length === 0 ? '[]' : `[\n${items.join(',\n')}\n  ]`}`
  return `{\n${[...lines(settings, '  '), list].join(',\n')}\n}\n`
}
