import { gffTreesEqual } from '../diff.ts'
import { findField, type Gff, type GffField, type GffStruct } from '../model.ts'
import { INVENTORIES, type PlacedObject } from './placed-objects.ts'

const PLACEMENT =
  /^([XYZ]|[XYZ]?Position|[XYZ]?Orientation|Bearing|Geometry|SpawnPointList|Repos_Pos[XY]|(Position|Height)Lock)$/i
const IDENTITY = /^(TemplateResRef|ResRef|GUID|ObjectId|GeneratedType)$/i
const TOOLSET = /^(Comment|PaletteID|ID)$/i

/** These fields are usually set for each object by itself, so a pattern does not choose them. */
const OWN =
  /^(Tag|LinkedTo|LinkedToFlags|StackSize|Dropable|Pickpocketable|Infinite|VisTransformList|VisualTransform|(Model)?Scale)$/i

/** Gives the reason why a field is never taken from a blueprint, if there is one. */
export function whyNeverCopied(label: string): string | undefined {
  if (PLACEMENT.test(label)) return 'it says where an object stands'
  if (IDENTITY.test(label)) return 'it says which object this is'
  if (TOOLSET.test(label)) return 'only blueprints have it'
  const isInventory = INVENTORIES.some((name: string): boolean => name.toLowerCase() === label.toLowerCase())
  return isInventory ? 'a blueprint only names its items, and a placed object holds whole copies' : undefined
}

export function isUsuallyOwn(label: string): boolean {
  return OWN.test(label)
}

export interface FieldChange {
  /** This is undefined if the object lacks the field. */
  readonly before: GffField | undefined
  readonly after: GffField
}

/** Lists the fields to set for an object to agree with its blueprint. No field is ever removed from the object. */
export function changesFrom(
  blueprint: GffStruct,
  { struct, type }: PlacedObject,
  isChosen: (label: string) => boolean,
): FieldChange[] {
  const firstOf = ({ fields }: GffStruct, wanted: string): GffField | undefined =>
    fields.find(({ label }: GffField): boolean => label === wanted)
  return blueprint.fields.flatMap((field: GffField): FieldChange[] => {
    if (!isChosen(field.label) || firstOf(blueprint, field.label) !== field) return []
    const before = firstOf(struct, field.label)
    // The toolset leaves an empty list out; and scenery has only a few of the fields of the placeable that it was.
    if (!before && (type === 'environment' || (field.type === 'list' && field.value.length === 0))) return []
    const after = field.label === 'VarTable' ? withOwnVariables(field, before) : field
    return before && isSame(before, after) ? [] : [{ before, after }]
  })
}

/** The blueprint's variables are set by name. The object's others stay, and so does their order. */
function withOwnVariables(table: GffField, own: GffField | undefined): GffField {
  if (table.type !== 'list' || own?.type !== 'list') return table
  const nameOf = (variable: GffStruct): string => {
    return `${findField(variable, 'Type', 'dword')?.value} ${findField(variable, 'Name', 'cexostring')?.value}`
  }
  const wanted = new Map(table.value.map((variable: GffStruct): [string, GffStruct] => [nameOf(variable), variable]))
  const present = new Set(own.value.map(nameOf))
  const kept = own.value.map((variable: GffStruct): GffStruct => {
    return { id: variable.id, fields: (wanted.get(nameOf(variable)) ?? variable).fields }
  })
  const added = [...wanted].flatMap(([name, variable]) => (present.has(name) ? [] : variable))
  return { ...table, value: [...kept, ...added] }
}

function isSame(a: GffField, b: GffField): boolean {
  if (typeof a.value !== 'object') return a.type === b.type && a.value === b.value
  const alone = (field: GffField): Gff => ({ fileType: '', version: 'V3.2', root: { id: 0, fields: [field] } })
  return gffTreesEqual(alone(a), alone(b))
}
