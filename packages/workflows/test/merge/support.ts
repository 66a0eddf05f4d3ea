import { formatsOf } from '@modbuild/workspace'
import { resolved } from '../../../tools/src/merges/facts.ts'

export const field = (type, value) => ({ type, value })
export const json = (value) => `${JSON.stringify(value, null, 2)}\n`

export const chest = (tag, x, more = {}) => ({
  __struct_id: 9,
  LocName: field('cexolocstring', { 0: 'Chest' }),
  OpenLockDC: field('byte', 18),
  Tag: field('cexostring', tag),
  TemplateResRef: field('resref', 'chest'),
  X: field('float', x),
  Y: field('float', 2.5),
  ...more,
})
export const area = (...objects) => json({ __data_type: 'GIT ', 'Placeable List': field('list', objects) })
export const comments = (...texts) =>
  json({
    __data_type: 'GIC ',
    'Placeable List': field(
      'list',
      texts.map((text) => ({ __struct_id: 9, Comment: field('cexostring', text) })),
    ),
  })

/** Merges with the format's own merger. `keep` gives the text with one side of each conflict. */
export async function merged(path, ...versions) {
  const merger = (await Promise.all(formatsOf([]).map((format) => format.merger?.(path)))).find(Boolean)
  const files = versions.map((content) => ({ path, bytes: Buffer.from(content) }))
  const { bytes, conflicts } = await merger(files, { warn() {} })
  const keep = (...sides) => String(resolved(bytes, (at) => sides[at % sides.length]))
  return { bytes, text: String(bytes), names: conflicts.map(({ name }) => name), keep }
}
