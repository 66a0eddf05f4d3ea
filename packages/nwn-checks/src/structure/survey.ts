// Walks a GFF file beside its schema. The quick way only says whether some field is odd; the tree says which, and why.
import { isOneSlip, memoize } from '@modbuild/contract'
import {
  type FieldSchema,
  GFF_TYPES,
  type GffField,
  type GffStruct,
  type StructSchema,
  TYPE_ID,
  type WasmInstance,
  WasmProgram,
} from '@modbuild/gff'
import { CODE } from '../generated/assembly.ts'

/** A field that the checks look at. The value of a list is its length. */
export interface Watched {
  readonly label: string
  readonly value: number | string
  /** The field of the root that it stands under. For a field of the root, that is its own label. */
  readonly top: string
  /** The item of that field which it stands in. */
  readonly item: number
  /** Only a walk of the tree gives the field. */
  readonly field?: GffField
}

/** A field whose type is wrong, or whose label is nearly that of `meant`. */
export interface OddField {
  readonly field: GffField
  readonly meant: FieldSchema
  readonly struct: StructSchema
}

export interface Survey {
  readonly watched: readonly Watched[]
  readonly odd: readonly OddField[]
}

const WATCHED_AT_ROOT = /^(Width|Height|(Template)?ResRef|(Palette)?ID|Mod_Entry_(Area|X|Y)|Mod_CustomTlk)$/

function isWatched({ label, types }: FieldSchema, isRoot: boolean): boolean {
  return label === 'Index' || (isRoot && (types[0] === 'list' || WATCHED_AT_ROOT.test(label)))
}

/** Real files have fields that we do not know, in series such as `Param2` beside `Param1` and `ZOrientation`. */
const withoutSeries = (label: string): string => label.replace(/\d/g, '').replace(/^[XYZ](?=[A-Z])/, '')

/** Gives the known fields that an unknown label may be a slip for. */
const slipsIn = memoize(({ fields }: StructSchema) =>
  memoize((label: string): FieldSchema[] =>
    [...fields.values()].filter((known: FieldSchema): boolean => {
      if (known.label.toLowerCase() === label.toLowerCase()) return true
      const isSeries = withoutSeries(known.label) === withoutSeries(label)
      return known.label.length > 3 && !isSeries && isOneSlip(known.label.toLowerCase(), label.toLowerCase())
    }),
  ),
)

export function surveyTree(root: GffStruct, schema: StructSchema): Survey {
  const [watched, odd]: [Watched[], OddField[]] = [[], []]
  const visit = ({ fields }: GffStruct, struct: StructSchema, top: string | undefined, item: number): void => {
    for (const field of fields) {
      const { label } = field
      const known = struct.fields.get(label)
      if (!known?.types.includes(field.type)) {
        const meant = known ?? slipsIn(struct)(label).find((one) => fields.every((other) => other.label !== one.label))
        if (meant) odd.push({ field, meant, struct })
        continue
      }
      if (isWatched(known, top === undefined))
        watched.push({ label, value: plainValue(field), top: top ?? label, item, field })
      if (!known.inner || (field.type !== 'list' && field.type !== 'struct')) continue
      for (const [index, inner] of [field.value].flat().entries()) {
        visit(inner, known.inner, top ?? label, top === undefined ? index : item)
      }
    }
  }
  visit(root, schema, undefined, 0)
  return { watched, odd }
}

/** No check reads the text of a string. */
function plainValue({ type, value }: GffField): number | string {
  if (type === 'list') return value.length
  if (type === 'float') return typeof value === 'number' ? value : Number.NaN
  return type === 'cexostring' ? '' : (value as number | string)
}

/** `assembly/fields.ts` describes these. */
interface Exports {
  readonly mentions: { readonly value: number }
  addLabel(at: number, length: number): number
  addRule(shape: number, label: number, way: number, value: number): void
  checkFields(size: number, shape: number): number
}

const [IS_KNOWN, IS_WATCHED, HOLDS_STRUCTS] = [1, 2, 4]
const [UNKNOWN_LABEL, WRONG_TYPE] = [254, 255]

/** The schemas that one instance has been told of. It knows each struct and each label by its index here. */
class Rules {
  readonly shapes: StructSchema[] = []
  readonly labels: string[] = []
  readonly #numbers = new Map<string, number>()
  readonly #instance: WasmInstance<Exports>

  constructor(instance: WasmInstance<Exports>) {
    this.#instance = instance
  }

  /** `scratch` is an address that labels may be written to. */
  shapeOf(schema: StructSchema, scratch: number, isRoot: boolean = false): number {
    if (this.shapes.includes(schema)) return this.shapes.indexOf(schema)
    const { exports, memory } = this.#instance
    const shape = this.shapes.push(schema) - 1
    for (const field of schema.fields.values()) {
      const { label, types, inner } = field
      const number = this.#numbers.get(label) ?? exports.addLabel(scratch, memory.write(label, scratch, 'latin1'))
      this.#numbers.set(label, number)
      this.labels[number] = label
      const way = IS_KNOWN | (isWatched(field, isRoot) ? IS_WATCHED : 0) | (inner ? HOLDS_STRUCTS : 0)
      const allowed = types.reduce((bits, type) => bits | (1 << GFF_TYPES.indexOf(type)), 0)
      exports.addRule(shape, number, way, allowed | ((inner ? this.shapeOf(inner, scratch) : 0) << 16))
    }
    return shape
  }
}

const rulesOf = new WeakMap<object, Rules>()
const walker = new WasmProgram<Exports>(CODE, {}, (instance): void => void rulesOf.set(instance, new Rules(instance)))

/** Walks the binary where it lies. It gives nothing if the file is damaged, or if a field may be odd. */
export function surveyInPlace(bytes: Uint8Array, schema: StructSchema): Survey | undefined {
  return walker.run(bytes, (instance: WasmInstance<Exports>): Survey | undefined => {
    const { exports, memory } = instance
    const rules = rulesOf.get(instance) as Rules
    const start = exports.mentions.value
    const end = exports.checkFields(bytes.length, rules.shapeOf(schema, start, true))
    const view = new DataView(memory.buffer)
    const watched: Watched[] = []
    for (let at = start; at < end; at += 16) {
      const type = memory[at]
      const word = view.getUint32(at + 12, true)
      if (type === WRONG_TYPE) return undefined
      if (type === UNKNOWN_LABEL) {
        const [label] = memory.toString('latin1', word, word + 16).split('\0')
        if (slipsIn(rules.shapes[memory[at + 1]])(label).length > 0) return undefined
        continue
      }
      watched.push({
        label: rules.labels[view.getUint16(at + 2, true)],
        value:
          type === TYPE_ID.resref
            ? memory.toString('latin1', word + 1, word + 1 + memory[word])
            : wordAs(type, view, at + 12),
        top: rules.labels[view.getUint32(at + 4, true)],
        item: view.getUint32(at + 8, true),
      })
    }
    return { watched, odd: [] }
  })
}

/** Watched numbers are floats, ints, or have no sign. */
function wordAs(type: number, view: DataView, at: number): number | string {
  if (type === TYPE_ID.cexostring) return ''
  if (type === TYPE_ID.float) return view.getFloat32(at, true)
  if (type === TYPE_ID.int) return view.getInt32(at, true)
  return type === 0 ? view.getUint8(at) : type === 2 ? view.getUint16(at, true) : view.getUint32(at, true)
}
