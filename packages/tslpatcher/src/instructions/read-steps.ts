// Reads the sections that say what to change inside one table or GFF file.
import { InputError, quoted } from '@modbuild/contract'
import { type Entry, entryOf, type Section } from '../ini.ts'
import { FIELD_TYPES, type FieldStep, type NewField, type RowStep, type TableStep, tokenOf } from './model.ts'
import type { SectionReader } from './sections.ts'

const TABLE_STEPS = ['AddRow', 'ChangeRow', 'CopyRow', 'AddColumn'] as const
const SELECTORS = ['RowIndex', 'RowLabel', 'LabelIndex']
/** Real files stay under ten. */
const DEPTH_LIMIT = 40

function startsWith({ key }: Entry, word: string): boolean {
  return key.toLowerCase().startsWith(word.toLowerCase())
}

/** Says whether a key in the section of a row is an instruction, and so cannot name a column. */
export function isRowKeyword(key: string): boolean {
  return /^(rowindex|rowlabel|labelindex|newrowlabel|exclusivecolumn)$/i.test(key) || tokenOf(key) !== undefined
}

export function readTableSteps(table: Section, reader: SectionReader): TableStep[] {
  return table.entries.flatMap((entry): TableStep | [] => {
    const kind = TABLE_STEPS.find((word) => startsWith(entry, word))
    if (!kind) reader.unknown(entry, table)
    const section = kind && reader.followExactly(entry)
    if (!section) return []
    return (kind === 'AddColumn' ? readColumn(section, reader) : readRow(kind, section, reader)) ?? []
  })
}

function readRow(kind: RowStep['kind'], section: Section, reader: SectionReader): TableStep | undefined {
  const selectors = SELECTORS.flatMap((key): Entry[] => {
    const entry = entryOf(section, key)
    return entry && kind !== 'AddRow' ? [{ ...entry, key }] : []
  })
  if (kind !== 'AddRow' && selectors.length === 0) return reader.missing(section, 'RowIndex, RowLabel or LabelIndex')
  const [row] = selectors
  if (row?.key === 'RowIndex' && !tokenOf(row.value) && reader.number(row.value, row.place) === undefined) return
  const ownLabel = kind === 'AddRow' ? entryOf(section, 'RowLabel') : undefined
  const exclusive = kind === 'ChangeRow' ? undefined : entryOf(section, 'ExclusiveColumn')
  return {
    kind,
    row,
    label: kind === 'ChangeRow' ? undefined : (ownLabel ?? entryOf(section, 'NewRowLabel')),
    exclusive: exclusive?.value ? exclusive : undefined,
    cells: section.entries.filter(({ key }) => !isRowKeyword(key)),
    stores: section.entries.filter(({ key }) => tokenOf(key)),
    place: section.place,
  }
}

function readColumn(section: Section, reader: SectionReader): TableStep | undefined {
  const column = entryOf(section, 'ColumnLabel')?.value
  if (!column) return reader.missing(section, 'ColumnLabel')
  const rest = section.entries.filter(({ key }) => !/^(columnlabel|defaultvalue)$/i.test(key) && !tokenOf(key))
  const isCell = ({ key }: Entry): boolean => /^(i\d{1,9}|l.+)$/i.test(key)
  for (const entry of rest) if (!isCell(entry)) reader.unknown(entry, section)
  return {
    kind: 'AddColumn',
    column,
    defaultValue: entryOf(section, 'DefaultValue')?.value ?? '',
    cells: rest.filter(isCell),
    stores: section.entries.filter(({ key }) => tokenOf(key)),
    place: section.place,
  }
}

/** `above` holds the sections of the new fields that this one is inside. */
export function readFieldSteps(section: Section, reader: SectionReader, above: readonly Section[] = []): FieldStep[] {
  return section.entries.flatMap((entry): FieldStep | [] => {
    if (startsWith(entry, 'AddField')) return readNewField(entry, reader, above) ?? []
    if (tokenOf(entry.key) && (above.length > 0 || /^!fieldpath$/i.test(entry.value)))
      return { ...entry, kind: 'store' }
    if (above.length === 0) return { ...entry, kind: 'set' }
    if (!/^(fieldtype|label|path)$/i.test(entry.key) && !isFieldValue(entry)) reader.unknown(entry, section)
    return []
  })
}

function isFieldValue({ key }: Entry): boolean {
  return /^(value|typeid|strref|lang\d{1,3})$/i.test(key)
}

function readNewField(entry: Entry, reader: SectionReader, above: readonly Section[]): NewField | undefined {
  const section = reader.followExactly(entry)
  if (!section) return undefined
  if (above.includes(section) || above.length >= DEPTH_LIMIT) {
    const fault = above.includes(section) ? 'is inside itself' : `is more than ${DEPTH_LIMIT} fields deep`
    throw new InputError('installer/too-deep', `The field [${section.name}] ${fault}`, entry.place)
  }
  const steps = readFieldSteps(section, reader, [...above, section])
  const written = entryOf(section, 'FieldType')
  if (!written) return reader.missing(section, 'FieldType')
  const types = Object.keys(FIELD_TYPES) as NewField['type'][]
  const type = types.find((one) => FIELD_TYPES[one]?.toLowerCase() === written.value.toLowerCase())
  if (!type) {
    const hint = `The types are ${Object.values(FIELD_TYPES).join(', ')}.`
    reader.findings.error('installer/bad-value', `${quoted(written.value)} is no type of field`, written.place, hint)
    return undefined
  }
  const label = entryOf(section, 'Label')?.value ?? ''
  if (label === '' && type !== 'struct') return reader.missing(section, 'Label')
  if (!['struct', 'list', 'cexolocstring'].includes(type) && !entryOf(section, 'Value')) {
    return reader.missing(section, 'Value')
  }
  const path = entryOf(section, 'Path')?.value ?? ''
  return { kind: 'add', type, path, label, values: section.entries.filter(isFieldValue), steps, place: section.place }
}
