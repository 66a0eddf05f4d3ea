import fc from 'fast-check'
import { openBlueprint } from '../src/blueprint/blueprint.ts'
import { blueprintShape, NAMED_IDS, startOf, usualId, withFields } from '../src/blueprint/shapes.ts'
import { writeGff } from '../src/convert.ts'
import { structData } from '../src/data.ts'
import { usualStruct } from '../src/field-schemas.ts'
import { NONE } from '../src/model.ts'
import { textOptions } from '../src/options.ts'
import { field, struct } from './support.ts'

const TABLES = {
  'baseitems.2da': ['shortsword', 'longsword', 'DELETED', 'DELETED', '12', 'no'],
  'classes.2da': ['Barbarian', 'Bard', 'Cleric', 'Druid', 'Fighter'],
  'feat.2da': ['Alertness', 'Ambidex', 'Cleave', 'Dodge', 'Power, "Attack"'],
  'skills.2da': ['Empathy', 'Concentration', 'Hide'],
}

/** Opens a source. `others` holds more sources, or trees, by their file names. */
export async function open(resource, text, others = {}) {
  const bytes = text === undefined ? undefined : Buffer.from(text)
  const lookup = {
    async resource(name) {
      if (others[name]) return { path: name, bytes: writeGff(others[name]) }
      return others[`${name}.yaml`] && { path: `${name}.yaml`, bytes: Buffer.from(others[`${name}.yaml`]) }
    },
    rowLabels: async (table) => TABLES[table],
  }
  const options = await openBlueprint({ resource, bytes, willWrite: true }, textOptions(), lookup)
  const resolve = ({ name }) => 1000 + name.length
  const warnings = []
  const warn = ({ line, column, code }) => warnings.push(`${line}:${column} ${code}`)
  const read = (source = bytes, more = {}) =>
    options.blueprint.read(Buffer.from(source), options, { warn, resolve, ...more })
  return {
    warnings,
    read,
    data: () => structData(read().root, options),
    write: (gff) => options.blueprint.write(gff, options).toString(),
    update: (gff, source = bytes) =>
      options.blueprint.update(Buffer.from(source), gff, { options, resolve }).toString(),
  }
}

const TRAPS = [
  'no',
  'null',
  '~',
  '007',
  '1e3',
  '5',
  '1.5',
  'a #b',
  'a: b',
  '- x',
  '[0]',
  '&a b',
  '! a',
  'tlk:x',
  'a, b',
]
const text = fc.oneof(
  fc.constantFrom(
    '',
    'a',
    'b',
    'A b',
    'one\ntwo',
    'one\n\n  two\n',
    'x\r\ny',
    '\t',
    '\x93hi\x94',
    '<c\x01\x81 >',
    ...TRAPS,
  ),
  fc.string({ maxLength: 5 }),
)
const VALUES = {
  float: fc.constantFrom(0, 0.5, -0, Math.fround(0.1)),
  cexostring: text,
  resref: text,
  cexolocstring: fc.record({
    strref: fc.constantFrom(NONE, NONE, 7),
    texts: fc.uniqueArray(fc.record({ language: fc.constantFrom(0, 0, 1, 4, 10, 77), text }), {
      selector: ({ language }) => language,
      maxLength: 2,
    }),
  }),
}

/** Gives a function that changes a few fields of a struct, in the ways that real files differ. */
function edits(shape) {
  const labels = [...(shape.schema?.fields.keys() ?? [])]
  const editOf = (label) => {
    const known = shape.field(label)
    const types = known.schema.types.filter((type) => type !== 'struct')
    if (types[0] !== 'list') {
      const typed = types.map((type) => (VALUES[type] ?? fc.nat(5)).map((value) => field(label, type, value)))
      return fc.oneof(...typed).map((fresh) => (old) => withFields(old, [fresh]))
    }
    const ids = NAMED_IDS[label] && [...NAMED_IDS[label].values()].slice(0, 5)
    const step = fc.tuple(fc.constantFrom('add', 'add', 'change', 'delete', 'move'), fc.nat(30), edits(known.inner))
    return fc.array(step, { maxLength: 3 }).map((steps) => (old) => {
      const items = [...(old.fields.find((each) => each.label === label && each.type === 'list')?.value ?? [])]
      for (const [kind, number, edit] of steps) {
        const at = number % (items.length + 1)
        const id = ids?.[number % 5] ?? usualId(known, at)
        if (kind === 'add') items.splice(at, 0, edit(usualStruct(known.inner.schema, id)))
        else if (kind === 'change' && items[at]) items[at] = edit(items[at])
        else items.push(...items.splice(at, 1).slice(kind === 'move' ? 0 : 1))
      }
      const numbered =
        label === 'ItemList' && steps.length < 3 ? items.map(({ fields }, id) => struct(id, ...fields)) : items
      return withFields(old, [field(label, 'list', numbered)])
    })
  }
  if (labels.length === 0) return fc.constant((old) => old)
  const lists = labels.filter((label) => shape.field(label).schema.types[0] === 'list')
  const twins = labels.filter((label) => /ModelPart|Head|Name$/.test(label))
  const groups = [labels, lists, lists, twins].filter((group) => group.length > 0)
  const drop = fc
    .constantFrom(...labels)
    .map((label) => (old) => struct(old.id, ...old.fields.filter((each) => each.label !== label)))
  const one = fc.oneof(...groups.map((group) => ({ weight: 3, arbitrary: fc.oneof(...group.map(editOf)) })), {
    weight: 1,
    arbitrary: drop,
  })
  return fc
    .array(one, { minLength: 1, maxLength: 4 })
    .map((all) => (old) => all.reduce((each, edit) => edit(each), old))
}

/** Gives a type and three blueprints, each of which is an edit of the one before. */
export const families = fc.oneof(
  ...['utc', 'utc', 'uti', 'utm', 'utp', 'uts'].map((type) => {
    const edit = edits(blueprintShape(`a.${type}`))
    return fc.tuple(edit, edit, edit, edit).map((all) => {
      let gff = startOf(`a.${type}`, undefined, 'V3.2')
      const members = all.map((each) => {
        gff = { ...gff, root: each(gff.root) }
        return gff
      })
      return [type, ...members.slice(1)]
    })
  }),
)
