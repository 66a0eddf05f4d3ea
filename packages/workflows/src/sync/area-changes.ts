import { align } from '@modbuild/changes'
import { type Diagnostic, firstFew } from '@modbuild/contract'
import {
  changesFrom,
  type FieldChange,
  findField,
  type GffField,
  type GffStruct,
  type ItemEdit,
  pathText,
  placedObjects,
  showStruct,
  showValue,
} from '@modbuild/gff'
import type { Blueprints } from './blueprints.ts'
import type { Choice } from './choice.ts'

/** One field of one object, as it is reported. */
export interface Change {
  readonly file: string
  /** An example is `Creature List[3]`. */
  readonly object: string
  readonly type: string
  readonly tag: string
  readonly blueprint: string
  readonly field: string
  /** `null` if the field is new. For a list, how many items it has. */
  readonly from: string | null
  readonly to: string
  /** For a list, these are the items that go and the items that come. */
  readonly removed?: readonly string[]
  readonly added?: readonly string[]
}

/** What comparing areas with their blueprints has found so far. */
export class AreaComparison {
  readonly changes: Change[] = []
  compared = 0
  /** How many objects each blueprint has that is not at hand. */
  readonly withoutBlueprint: Map<string, number> = new Map()
  /** Changed fields whose wider twin, which NWN:EE reads in their place, differs too and is not chosen. */
  readonly outranked: Set<string> = new Set()
}

/** Adds to `comparison`, and gives the edits that would make the changes. */
export function compareArea(
  file: string,
  root: GffStruct,
  blueprints: Blueprints,
  choice: Choice,
  comparison: AreaComparison,
): ItemEdit[] {
  const edits: ItemEdit[] = []
  for (const object of placedObjects(root)) {
    const { type, path, struct, blueprint } = object
    if (blueprint === undefined || !choice.hasType(type) || !choice.blueprints.admits(blueprint)) continue
    const model = blueprints.get(blueprint)
    if (!model) {
      comparison.withoutBlueprint.set(blueprint, (comparison.withoutBlueprint.get(blueprint) ?? 0) + 1)
      continue
    }
    comparison.compared++
    const changes = changesFrom(model, object, choice.hasField)
    if (changes.length === 0) continue
    edits.push({ path, fields: changes.map(({ after }) => after) })
    const tag = blueprints.options.encoding.decode(
      Buffer.from(findField(struct, 'Tag', 'cexostring')?.value ?? '', 'latin1'),
    )
    for (const change of changes) {
      const field = change.after.label
      comparison.changes.push({
        file,
        object: pathText(path),
        type,
        tag,
        blueprint,
        field,
        ...describe(change, blueprints),
      })
      const twin = findField(struct, `x${field}`, 'word')
      if (twin && twin.value !== change.after.value && !choice.hasField(twin.label)) comparison.outranked.add(field)
    }
  }
  return edits
}

function describe(
  { before, after }: FieldChange,
  { options, names }: Blueprints,
): Pick<Change, 'from' | 'to' | 'removed' | 'added'> {
  const show = (field: GffField): string => {
    const value =
      field.type === 'list'
        ? `${field.value.length} item${field.value.length === 1 ? '' : 's'}`
        : showValue(field, options, names)
    return before && before.type !== after.type ? `${value} (${field.type})` : value
  }
  const summary = { from: before ? show(before) : null, to: show(after) }
  if (after.type !== 'list') return summary
  const itemsOf = (field?: GffField): string[] =>
    field?.type === 'list' ? field.value.map((item) => showStruct(item, options)) : []
  const [old, next] = [itemsOf(before), itemsOf(after)]
  const origins = align(old, next).map((origin, index) =>
    origin !== undefined && old[origin] === next[index] ? origin : undefined,
  )
  const kept = new Set(origins)
  return {
    ...summary,
    removed: old.filter((_, index) => !kept.has(index)),
    added: next.filter((_, index) => origins[index] === undefined),
  }
}

export function warningsOf({ outranked, withoutBlueprint }: AreaComparison, wereNamed: boolean): Diagnostic[] {
  const twins = [...outranked].map(
    (label): Diagnostic => ({
      severity: 'warning',
      code: 'sync/outranked',
      message: `NWN:EE reads x${label} in place of ${label}, and that is not among the fields.`,
      hint: `Choose both, with "*${label}".`,
    }),
  )
  const names = wereNamed ? [...withoutBlueprint.keys()].sort() : []
  if (names.length === 0) return twins
  const message = `These blueprints are placed, but could not be read: ${firstFew(names)}.`
  return [
    ...twins,
    { severity: 'warning', code: 'sync/no-blueprint', message, hint: "For the game's own, add --game-data." },
  ]
}
