// The three files of an area. Tiles are known by where they lie, and a comment belongs to the object with its position.
import { type Inside, type Part, type Slot, Stitcher, slotsOf } from '@modbuild/changes'
import { unlessFaulty, type Versions } from '@modbuild/contract'
import { readSource } from '../edit/edit-source.ts'
import { placedType } from '../instances/placed-objects.ts'
import { findField, type GffField, type GffStruct } from '../model.ts'
import type { GffForm } from '../names.ts'
import { textOptions } from '../options.ts'
import { differsOnlyInNoise } from '../wording/fields.ts'
import type { GffDocument } from './parts.ts'

type Documents = readonly (GffDocument | undefined)[]

function listIn(document: GffDocument | undefined, label: string): GffStruct[] | undefined {
  return document && findField(document.gff.root, label, 'list')?.value
}

/** Says how many objects of each kind a `.git` or a `.gic` has. The two are in step if this is equal. */
export function objectCounts(form: GffForm, bytes: Buffer): string | undefined {
  const source = { form, options: textOptions({ lenient: true }), resolve: (): number => 0 }
  const countOf = ({ label, type, value }: GffField): string | [] =>
    type === 'list' && placedType(label) && value.length > 0 ? `${label} ${value.length}` : []
  return unlessFaulty((): string => readSource(bytes, source).root.fields.flatMap(countOf).sort().join())
}

export function prepareTiles(documents: Documents): void {
  const sizes = documents.map((each) =>
    ['Width', 'Height'].map((label) => (each && findField(each.gff.root, label, 'int')?.value) || 1),
  )
  for (const [side, document] of documents.entries()) {
    const [width] = sizes[side]
    for (const [at, tile] of listIn(document, 'Tile_List')?.entries() ?? []) {
      const spot = `tile in column ${at % width}, row ${Math.floor(at / width)}`
      document?.specials.set(tile, { ids: [spot] })
    }
    // Two new sizes give no grid that has all the tiles of both.
    if (new Set(sizes.map(String)).size === 3) document?.specials.set(document.gff.root, { kind: String(sizes[side]) })
  }
}

/** Gives the comments the order that the merge of the area's `.git` gives its objects. */
export function prepareComments(comments: Documents, objects: Documents | undefined): { opensAll: boolean } {
  const roots = objects?.map((document) => document?.part().inside?.())
  const stitcher = new Stitcher({ isAlike: differsOnlyInNoise })
  const labels = new Set(comments.flatMap((document) => document?.gff.root.fields.map(({ label }) => label) ?? []))
  for (const label of [...labels].filter(placedType)) {
    const lists = comments.map((document) => listIn(document, label))
    const placed = roots?.map((root) => root?.parts.find(({ ids }: Part): boolean => ids?.[0] === label)?.inside?.())
    const isInStep = placed?.every(
      (inside, side): boolean => (inside?.parts.length ?? 0) === (lists[side]?.length ?? 0),
    )
    const [slots] = placed && isInStep ? slotsOf(placed as unknown as Versions<Inside>) : []
    for (const slot of slots ?? ([] as Slot[])) {
      const side = slot[1] === undefined ? 2 : 1
      const [old, kept] = [0, side].map((each: number) => placed?.[each]?.parts[slot[each] ?? -1])
      const comment = lists[side]?.[slot[side] as number] as GffStruct
      const isDeleted = old && kept && slot.includes(undefined)
      const ifDeleted = isDeleted && stitcher.fateOf(old, kept) === 'conflicts' ? 'conflicts' : undefined
      comments[side]?.specials.set(comment, { ifDeleted })
      if (old)
        comments[0]?.specials.set(lists[0]?.[slot[0] as number] as GffStruct, {
          name: () => `the comment on ${old.name()}`,
        })
    }
    for (const [side, list] of lists.entries())
      if (list) comments[side]?.specials.set(list, { list: { slots, keepsTwins: true } })
  }
  return { opensAll: objects !== undefined }
}
