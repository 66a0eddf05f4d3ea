import { extensionOf, type Place, SourceText, stemOf, unlessFaulty } from '@modbuild/contract'
import { profileOf } from '@modbuild/games'
import { type GffField, type GffForm, optionsToLocate, parseGffName, readGff, walkFields } from '@modbuild/gff'
import { SHAPES, shapeOf } from '../gff/shapes.ts'
import { walkTree } from '../gff/walk-tree.ts'
import { bareKind, isRowKind, type Kind, STRREF } from '../kinds.ts'
import type { Draft, FoundSlot } from './slots.ts'

/** An area takes long to read, and is asked about many times between two edits. */
let last: (Draft & { readonly slots: readonly FoundSlot[] }) | undefined

export function slotInGff(draft: Draft, offset: number): FoundSlot | undefined {
  if (last?.path !== draft.path || last.text !== draft.text) last = { ...draft, slots: slotsOf(draft) }
  return last.slots.find(({ start, end, kind }) => start <= offset && offset <= end && appliesTo(draft, kind))
}

/** The other games have the same fields, and other tables. */
function appliesTo({ settings }: Draft, kind: Kind): boolean {
  return !isRowKind(kind) || !!profileOf(settings).features.nwnRules
}

function slotsOf({ path, text, settings }: Draft): FoundSlot[] {
  const { resource, form } = parseGffName(path) as { resource: string; form: GffForm }
  const places = new Map<GffField, Place>()
  const listener = { places, resolve: (): number => 0 }
  const bytes = Buffer.from(text.replace(/(?<=^<\?xml[^>]*)encoding\s*=\s*\S+?["']/, (all) => ' '.repeat(all.length)))
  const options = optionsToLocate(path, settings)
  const gff = form === 'binary' ? undefined : unlessFaulty(() => readGff(bytes, form, options, listener))
  if (!gff) return []
  const source = new SourceText(text)
  const slots: FoundSlot[] = []
  const add = (kind: Kind, value: string | number, field: GffField, owner?: string): void => {
    const { line, column = 1, length = 0, endLine, endColumn = 1 } = places.get(field) ?? {}
    if (line === undefined) return
    const from = source.offsetOf(line, column)
    const to = endLine === undefined ? from + length : source.offsetOf(endLine, endColumn)
    // XML has a strref in the tag before the value.
    const searched = kind === STRREF ? source.offsetOf(line, 1) : from
    // YAML may have a row's label in place of its number.
    const takesLabel = form === 'yaml' && isRowKind(kind)
    const word = takesLabel ? text.slice(from, to).replace(/^["']|["']$/g, '') : String(value)
    const index = text.slice(searched, to).toLowerCase().lastIndexOf(word.toLowerCase())
    const start = searched + index
    if (index >= 0 && (word || form !== 'yaml' || to > from))
      slots.push({ kind: bareKind(kind).replace(/^=/, ''), owner, start, end: start + word.length, takesLabel })
  }
  const parent = unlessFaulty(() => options.blueprint?.parentIn(bytes))
  if (parent) {
    const field: GffField = { label: '', type: 'resref', value: '' }
    places.set(field, parent.place)
    add(extensionOf(resource).slice(1), stemOf(parent.resource), field)
  }
  for (const { kind, offset, length } of options.blueprint?.rowKeysIn(bytes) ?? [])
    slots.push({ kind, start: offset, end: offset + length, takesLabel: true })
  const shape = shapeOf(resource)
  const visit = (kind: Kind, name: string | number, field: GffField): void => {
    const [, quest, entry] = (kind.endsWith('quest entry') && /^(.*):(\d+)$/.exec(String(name))) || []
    if (kind !== STRREF) add(kind, entry ?? name, field, quest)
  }
  if (shape) walkTree(gff.root, shape, visit)
  walkFields(gff.root, (field: GffField): void => {
    if (field.type === 'cexolocstring') add(STRREF, field.value.strref, field)
    else if (field.type === 'strref' || (field.type === 'dword' && /strref$/i.test(field.label)))
      add(STRREF, field.value as number, field)
  })
  return slots
}

/** A patch has only parts of a tree, so the label before the value must tell. It does if it has one meaning. */
export function slotInPatch(draft: Draft, offset: number): FoundSlot | undefined {
  const { text } = draft
  const from = text.lastIndexOf('\n', offset - 1) + 1
  const [, label, typed] = /(\w+)"?:\s+["']?([\w-]*)$/.exec(text.slice(Math.max(from, offset - 200), offset)) ?? []
  const kinds = new Set(SHAPES.flatMap(({ rules }) => rules.get(label)?.kind.replace(/^[=?!]/, '') ?? []))
  const [kind] = label === 'strref' ? [STRREF] : kinds
  if (kind === undefined || kinds.size > 1 || /^[@+]/.test(kind) || !appliesTo(draft, kind)) return undefined
  const end = offset + (/^[\w-]*/.exec(text.slice(offset, offset + 200))?.[0].length ?? 0)
  return { kind, start: offset - typed.length, end }
}
