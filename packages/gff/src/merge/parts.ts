// Joins the values of a GFF source with its text, into the parts that a merge works on.
import { firstLineEnd, gapsOf, type Inside, leaf, type Part, POSITION_HOLE, textsAround } from '@modbuild/changes'
import { groupBy, once, type Step, type Tree } from '@modbuild/contract'
import { decodeString } from '@modbuild/io'
import { fieldTree, gffTree, itemTree, nameOfLabel, ruleOf, STRREF, type TreeOptions } from '../changes/tree.ts'
import { SYNTAXES } from '../edit/edit-source.ts'
import type { Piece, Span } from '../edit/syntax.ts'
import { findField, type Gff, type GffField, type GffStruct, type LocString, NONE } from '../model.ts'
import type { TextOptions } from '../options.ts'
import { NAME_ENCODING } from '../text/strings.ts'
import { GRID, withoutGrids } from '../wording/fields.ts'
import { isBlank } from '../wording/items.ts'

export type PartForm = keyof typeof SYNTAXES

/** A stretch of the source that the merge sees as this text instead. */
export interface Mask extends Span {
  readonly text: string
}

/** What the rules of one kind of file say about a struct or a list. */
export interface Special extends Partial<Pick<Part, 'ids' | 'ifDeleted' | 'tree' | 'name' | 'kind'>> {
  readonly list?: Pick<Inside, 'slots' | 'keepsTwins' | 'isOrdered'>
}

/** The shape of a trigger is one value. */
const OUTLINES = /^Geometry$/
/** The toolset sets these fields by itself, so two values are no conflict. */
const OWN_TO_TOOLSET: Readonly<Record<string, string | undefined>> = {
  'ARE ': 'Version',
  'IFO ': 'Mod_ID',
  'DLG ': 'NumWords',
}
const BLUEPRINT_LABELS = ['TemplateResRef', 'EquippedRes']

/** One version of a file. */
export class GffDocument {
  readonly gff: Gff
  readonly root: Piece
  readonly tree: () => Tree
  /** These are in the order of the text. */
  masks: readonly Mask[] = []
  /** The keys are structs, and the arrays of lists. */
  readonly specials = new Map<object, Special>()
  readonly #text: string
  readonly #lineEnd: string
  readonly #form: PartForm
  readonly #options: TreeOptions
  readonly #nameOf: (path: readonly Step[], tree: Tree) => string

  constructor(
    gff: Gff,
    text: string,
    form: PartForm,
    options: TextOptions,
    nameOf: (path: readonly Step[], tree: Tree) => string,
  ) {
    this.gff = gff
    this.root = SYNTAXES[form].parse(text)
    this.#text = text
    this.#form = form
    this.#lineEnd = firstLineEnd(text)
    this.#options = { text: options, fileType: gff.fileType, ignoresNumbering: true }
    this.#nameOf = nameOf
    this.tree = once((): Tree => gffTree(gff, this.#options))
  }

  /** Gives the whole text as a part. */
  part(): Part {
    const whole = { ...this.root, start: 0, end: this.#text.length, parts: this.root.parts }
    const inside = (): Inside | undefined => this.#inStruct(this.gff.root, whole, whole, [], [])
    return { ...this.#part(whole, [], [], this.tree, inside), ...this.specials.get(this.gff.root) }
  }

  /** Gives the piece of a struct's field. */
  fieldIn(struct: Piece, label: string): Piece | undefined {
    return struct.parts.find(({ key }: Piece): boolean => key === label)
  }

  itemsIn(struct: Piece, label: string): readonly Piece[] {
    const list = this.fieldIn(struct, label)
    return list ? SYNTAXES[this.#form].itemsOf(list) : []
  }

  /** Gives the place of a field's value. */
  valueOf(field: Piece | undefined): Span | undefined {
    const holder = field && this.#form === 'json' ? this.fieldIn(field, 'value') : field
    return this.#trimmed(holder?.values.value ?? holder?.values.text)
  }

  /** Gives the place of an item's struct id. */
  idOf(item: Piece): Span | undefined {
    return this.#form === 'json'
      ? this.fieldIn(item, '__struct_id')?.values.value
      : this.#trimmed(item.values.id ?? item.values.value)
  }

  #trimmed(span: Span | undefined): Span | undefined {
    return span && { start: span.end - this.#text.slice(span.start, span.end).trimStart().length, end: span.end }
  }

  #cut(start: number, end: number, more: readonly Mask[]): string {
    const { masks } = this
    let [low, high] = [0, masks.length]
    while (low < high) {
      const middle = (low + high) >>> 1
      if (masks[middle].end <= start) low = middle + 1
      else high = middle
    }
    for (high = low; high < masks.length && masks[high].end <= end; ) high++
    const own = more.filter((mask: Mask): boolean => mask.start >= start && mask.end <= end)
    const inner = [...masks.slice(low, high), ...own].sort((a: Mask, b: Mask): number => a.start - b.start)
    const between = textsAround({ start, end }, inner, (from, to): string => this.#text.slice(from, to))
    return between.reduce((text: string, more: string, at: number): string => text + inner[at - 1].text + more)
  }

  #part(piece: Span, path: readonly Step[], masks: readonly Mask[], tree: () => Tree, inside?: Part['inside']): Part {
    const name = (): string => this.#nameOf(path, this.tree())
    return { text: this.#cut(piece.start, piece.end, masks), tree: once(tree), name, inside: inside && once(inside) }
  }

  #inside(whole: Piece, pieces: readonly Piece[], parts: Part[], masks: readonly Mask[]): Inside {
    const between = textsAround(whole, pieces, (start, end): string => this.#cut(start, end, masks))
    return { ...gapsOf(between, { ...SYNTAXES[this.#form], isByLines: this.#form === 'nwnt' }, this.#lineEnd), parts }
  }

  /** JSON keeps the parts of a field in its `value`. */
  #holderIn(field: Piece): Piece {
    return (this.#form === 'json' && this.fieldIn(field, 'value')) || field
  }

  #inStruct(struct: GffStruct, whole: Piece, holder: Piece, path: readonly Step[], masks: readonly Mask[]): Inside {
    const byLabel = groupBy(struct.fields, ({ label }: GffField) => decodeString(label, NAME_ENCODING))
    const parts = holder.parts.map((piece: Piece): Part => {
      const field = byLabel.get(piece.key)?.shift()
      const part = field ? this.#field(field, piece, path) : this.#word(piece, [...path, piece.key ?? ''], masks)
      return { ...part, ids: [piece.key ?? ''] }
    })
    const isIdInHead = this.#form !== 'json' && masks.length === 0 && !this.specials.get(struct)?.ids
    return { ...this.#inside(whole, holder.parts, parts, masks), label: isIdInHead ? String(struct.id) : undefined }
  }

  /** Gives a part that is no field, such as the file's type. Its text is its meaning. */
  #word(piece: Piece, path: readonly Step[], masks: readonly Mask[]): Part {
    const { start, end } = piece.values.value ?? piece
    return this.#part(piece, path, masks, (): Tree => leaf('word', this.#cut(start, end, masks)))
  }

  #field(field: GffField, piece: Piece, above: readonly Step[]): Part {
    const path = [...above, nameOfLabel(field.label)]
    const inside = (): Inside | undefined => {
      if (field.type === 'struct') return this.#inStruct(field.value, piece, this.#holderIn(piece), path, [])
      if (field.type === 'cexolocstring') return this.#inTexts(field.value, piece, path, part.tree())
      return field.type === 'list' && !OUTLINES.test(field.label) ? this.#inList(field, piece, path) : undefined
    }
    const tree = (): Tree =>
      part.text.includes('\0') && field.type !== 'list'
        ? leaf('link', part.text.split('\0')[1])
        : withoutGrids(fieldTree(field, this.#options), field.label)
    const part: Part = this.#part(piece, path, [], tree, inside)
    const isToolsets =
      GRID.test(field.label) || (above.length === 0 && OWN_TO_TOOLSET[this.gff.fileType] === field.label)
    return {
      ...part,
      kind: field.type,
      isBlank: (): boolean => isToolsets || isBlank(part.tree()),
      settle: isToolsets ? (): string => part.text : undefined,
    }
  }

  #inTexts({ strref }: LocString, piece: Piece, path: readonly Step[], tree: Tree): Inside {
    const pieces = this.#holderIn(piece).parts
    const parts = pieces.map((each: Piece): Part => {
      const [key, text] = [each.key ?? '', tree.fields?.get(each.key ?? '')]
      const part = text ? this.#part(each, [...path, key], [], (): Tree => text) : this.#word(each, [...path, key], [])
      return { ...part, ids: [key], isBlank: (): boolean => text?.value === '' }
    })
    // Newer JSON has the strref among the texts. All other forms have it before them.
    const isInHead = strref !== NONE && !pieces.some(({ key }: Piece): boolean => key === STRREF)
    return { ...this.#inside(piece, pieces, parts, []), label: isInHead ? String(strref) : '' }
  }

  #inList({ label, value: structs }: GffField<'list'>, piece: Piece, path: readonly Step[]): Inside | undefined {
    const pieces = SYNTAXES[this.#form].itemsOf(piece)
    if (pieces.length !== structs.length) return undefined
    const rule = ruleOf(this.gff.fileType + label)
    const { list } = this.specials.get(structs) ?? {}
    const isNumbered = (rule.numbered || label === 'FactionList') && structs.every(({ id }, at): boolean => id === at)
    const parts = structs.map((struct: GffStruct, index: number): Part => {
      const [item, steps, special] = [pieces[index], [...path, { index }], this.specials.get(struct)]
      const id = isNumbered && !special?.ids ? this.idOf(item) : undefined
      const masks = id ? [{ ...id, text: POSITION_HOLE }] : []
      const tree = (): Tree => withoutGrids(itemTree(struct, label, this.#options))
      const part = this.#part(item, steps, masks, tree, () => this.#inStruct(struct, item, item, steps, masks))
      // Another item in the same slot has nothing in common with the old one.
      const kind =
        label === 'Equip_ItemList'
          ? BLUEPRINT_LABELS.map((each) => findField(struct, each, 'resref')?.value).join()
          : ''
      const ids = rule.byPosition && !list ? [String(index)] : undefined
      return { ...part, kind, ids, isNewAsWhole: rule.byPosition, ...special }
    })
    const empty =
      this.#form === 'nwnt' ? `${/^[^=]*/.exec(this.#text.slice(piece.start, piece.end))?.[0]}= _` : undefined
    return { ...this.#inside(piece, pieces, parts, []), isOrdered: rule.ordered, empty, ...list }
  }
}
