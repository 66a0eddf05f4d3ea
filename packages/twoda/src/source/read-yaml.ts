import { type DiagnosticList, InputError, type InputErrorDetails, type Place, SourceText } from '@modbuild/contract'
import { cutAtHash, decodeText, type JsonMember, type JsonNode, parseYaml } from '@modbuild/io'
import { BLANK } from '../model.ts'
import {
  COLUMNS_KEY,
  DEFAULT_KEY,
  parseHeading,
  parseRowKey,
  type SourceColumn,
  type SourceRow,
  type TableSource,
} from './table-source.ts'

const SHAPE = 'A patch lists rows, and under each its cells:  "12: { Label: lantern, Cost: 5 }".'

/** Reads a patch: a map from each row's number or name to a map from columns to cells. */
export function readYamlPatch(bytes: Uint8Array, findings: DiagnosticList, file?: string): TableSource {
  const source = new SourceText(decodeText(bytes))
  const placeOf = ({ offset, length }: JsonNode): Place => ({ file, ...source.place(offset, length) })
  const badPatch = (node: JsonNode, message: string, details: InputErrorDetails): InputError =>
    new InputError('2da/bad-patch', message, { ...placeOf(node), ...details })
  const membersOf = (node: JsonNode, what: string): JsonMember[] => {
    if (node.kind === 'object') return node.members
    if (node.kind === 'null') return []
    throw badPatch(node, `${what} must be a map`, { hint: SHAPE })
  }

  const columns: SourceColumn[] = []
  const indexes = new Map<string, number>()
  const columnOf = (heading: string, node: JsonNode): [SourceColumn, number] => {
    const column = parseHeading(heading, placeOf(node))
    const key = `${column.name.toLowerCase()}${column.isDeleted ? '\0' : ''}`
    const index = indexes.get(key) ?? columns.length
    indexes.set(key, index)
    if (index === columns.length || column.isNew) columns[index] = column
    return [column, index]
  }
  let stated: Pick<TableSource, 'defaultValue' | 'defaultPlace'> = {}
  const rows = membersOf(parseYaml(source), 'A patch').flatMap(({ key, value }: JsonMember): SourceRow | [] => {
    if (key.value === DEFAULT_KEY && value.kind !== 'object' && value.kind !== 'array') {
      stated = { defaultValue: (value.kind === 'string' && value.value) || BLANK, defaultPlace: placeOf(key) }
      return []
    }
    if (key.value === COLUMNS_KEY) {
      for (const item of value.kind === 'array' ? value.items : [value]) {
        if (item.kind === 'string') columnOf(item.value, item)
        else throw badPatch(item, 'This must be a heading, such as "Glow (new)"', {})
      }
      return []
    }
    const cells: (string | undefined)[] = []
    const nodes: JsonNode[] = []
    for (const cell of membersOf(value, `The row "${key.value}"`)) {
      const [column, index] = columnOf(cell.key.value, cell.key)
      if (column.isDeleted) {
        const hint = `To blank this cell, give it no value. To delete the column, list it under "${COLUMNS_KEY}".`
        throw badPatch(cell.key, 'A column cannot be deleted from one row', { hint })
      }
      if (cell.value.kind === 'object' || cell.value.kind === 'array') {
        throw badPatch(cell.value, `The cell "${column.name}" must be plain text`, { hint: SHAPE })
      }
      if (nodes[index]) {
        const related = [{ ...placeOf(nodes[index]), message: 'This is the first value.' }]
        throw badPatch(cell.key, `This row sets "${column.name}" twice`, { related })
      }
      const text = (cell.value.kind === 'string' && cell.value.value) || BLANK
      const cut = cutAtHash(source.text, cell.value.offset, cell.value.length, text.includes(' '))
      if (cut && !/^-?[\d.]+$/.test(text))
        findings.warn(cut.code, cut.message, { file, ...source.locate(cut.offset) }, cut.hint)
      cells[index] = text
      nodes[index] = cell.value
    }
    return { ...parseRowKey(key.value), cells, place: (column: number = -1): Place => placeOf(nodes[column] ?? key) }
  })
  return { columns, rows, ...stated }
}
