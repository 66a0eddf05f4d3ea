import { type DiagnosticList, type Place, SourceText } from '@modbuild/contract'
import { cutAtHash, decodeText, type JsonMember, type JsonNode, parseYaml } from '@modbuild/io'
import { BLANK } from '../model.ts'
import { parseHeading, type SourceColumn, type SourceRow, type TableSource } from './table-source.ts'

const SHAPE = 'A patch lists rows, and under each its cells:  "12: { Label: lantern, Cost: 5 }".'

/** Reads a patch: a map from each row's number or name to a map from columns to cells. */
export function readYamlPatch(bytes: Uint8Array, findings: DiagnosticList, file?: string): TableSource {
  const source = new SourceText(decodeText(bytes))
  const placeOf = ({ offset }: JsonNode): Place => ({ file, ...source.locate(offset) })
  const membersOf = (node: JsonNode, what: string): JsonMember[] => {
    if (node.kind === 'object') return node.members
    if (node.kind === 'null') return []
    throw source.error('2da/bad-patch', `${what} must be a map`, node.offset, { hint: SHAPE })
  }

  const columns: SourceColumn[] = []
  const indexes = new Map<string, number>()
  const rows = membersOf(parseYaml(source), 'A patch').map(({ key, value }: JsonMember): SourceRow => {
    const cells: (string | undefined)[] = []
    const nodes: JsonNode[] = []
    for (const cell of membersOf(value, `The row "${key.value}"`)) {
      const column = parseHeading(cell.key.value, placeOf(cell.key))
      const index = indexes.get(column.name.toLowerCase()) ?? columns.length
      indexes.set(column.name.toLowerCase(), index)
      if (index === columns.length || column.isNew) columns[index] = column
      if (cell.value.kind === 'object' || cell.value.kind === 'array') {
        throw source.error('2da/bad-patch', `The cell "${column.name}" must be plain text`, cell.value.offset, {
          hint: SHAPE,
        })
      }
      if (nodes[index]) throw source.error('2da/bad-patch', `This row sets "${column.name}" twice`, cell.key.offset)
      const text = (cell.value.kind === 'string' && cell.value.value) || BLANK
      const cut = cutAtHash(source.text, cell.value.offset, cell.value.length, text.includes(' '))
      if (cut && !/^-?[\d.]+$/.test(text))
        findings.warn(cut.code, cut.message, { file, ...source.locate(cut.offset) }, cut.hint)
      cells[index] = text
      nodes[index] = cell.value
    }
    return { key: key.value, cells, place: (column: number = -1): Place => placeOf(nodes[column] ?? key) }
  })
  return { columns, rows }
}
