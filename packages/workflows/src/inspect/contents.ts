import { compareText } from '@modbuild/contract'
import {
  CARRIED,
  findField,
  type GffStruct,
  NONE,
  type PlacedObject,
  placedObjects,
  readGff,
  shortFloat,
  type TextOptions,
} from '@modbuild/gff'
import { readModel, usesOf } from '@modbuild/models'
import { type Appearances, numberIn } from './appearances.ts'
import type { Layers } from './layers.ts'

export interface ObjectFacts {
  readonly type: string
  readonly tag: string
  readonly name: string
  /** The name includes its extension. */
  readonly blueprint?: string
  readonly position?: readonly number[]
  readonly model?: string
  /** The blueprints of what it carries, at any depth. */
  items?: string[]
}

export interface AreaFacts {
  readonly resref: string
  readonly name: string
  readonly tag: string
  readonly tileset?: string
  readonly width?: number
  readonly height?: number
  /** The keys are types of object. */
  readonly counts: Readonly<Record<string, number>>
  readonly objects: readonly ObjectFacts[]
}

export interface ModelFacts {
  readonly name: string
  /** The layer that the game takes it from; `null` for one that is used, and that no layer has. */
  readonly from: string | null
  /** How many objects, tiles and other models in use name it. */
  readonly uses: number
}

const NAME_LABELS = [['FirstName', 'LastName'], ['LocName'], ['LocalizedName'], ['Name'], ['Mod_Name'], ['DisplayName']]

/** Reads the areas of a module, and keeps count of the models that they use. */
export class Contents {
  readonly #layers: Layers
  readonly #appearances: Appearances
  readonly #options: TextOptions
  readonly #uses = new Map<string, number>()

  constructor(layers: Layers, appearances: Appearances, options: TextOptions) {
    this.#layers = layers
    this.#appearances = appearances
    this.#options = options
  }

  /** Gives nothing if the area has no .are that can be read. */
  area(resref: string): AreaFacts | undefined {
    const rootOf = (extension: string): GffStruct | undefined =>
      this.#layers.read(`${resref}.${extension}`, (bytes) => readGff(bytes).root)
    const area = rootOf('are')
    if (!area) return undefined
    const tileset = this.text(area, 'Tileset').toLowerCase() || undefined
    for (const model of tileset ? this.#appearances.ofTiles(area, tileset) : []) this.#use(model)
    const objects: ObjectFacts[] = []
    const counts: Record<string, number> = {}
    for (const object of placedObjects(rootOf('git') ?? { id: NONE, fields: [] })) {
      if (object.type === CARRIED) {
        const holder = objects[objects.length - 1]
        holder.items ??= []
        holder.items.push(object.blueprint ?? '')
      } else {
        objects.push(this.#object(object))
        counts[object.type] = (counts[object.type] ?? 0) + 1
      }
    }
    const [width, height] = [numberIn(area, 'Width'), numberIn(area, 'Height')]
    return { resref, name: this.name(area), tag: this.text(area, 'Tag'), tileset, width, height, counts, objects }
  }

  /** Every model that the game could load, and those in use that it could not. Call it after the areas. */
  models(): ModelFacts[] {
    const { modelExtension: extension } = this.#appearances
    // The map grows while it is walked, and so the models of models are followed.
    for (const name of extension === 'mdl' ? this.#uses.keys() : []) {
      const model = this.#layers.read(name, (bytes) => (bytes.length > 0 ? readModel(bytes, extension) : undefined))
      const others = model ? [model.supermodel ?? [], usesOf(model).filter(({ kind }) => kind === 'model')].flat() : []
      for (const { text } of others) this.#use(`${text.toLowerCase()}.mdl`)
    }
    const found = this.#layers.list(extension)
    const names = [...new Set([...found.keys(), ...this.#uses.keys()])].sort(compareText)
    return names.map((name) => ({ name, from: found.get(name) ?? null, uses: this.#uses.get(name) ?? 0 }))
  }

  /** Gives a string field's text. A localised one gives its first text, English if it has that, or else its strref. */
  text({ fields }: GffStruct, wanted: string): string {
    const field = fields.find(({ label }) => label === wanted)
    const decode = (bytes: string, language = 0): string =>
      this.#options.languageEncoding(language).decode(Buffer.from(bytes, 'latin1'))
    if (field?.type === 'cexostring' || field?.type === 'resref') return decode(field.value)
    if (field?.type !== 'cexolocstring') return ''
    const [first] = field.value.texts.toSorted((a, b) => a.language - b.language)
    return first
      ? decode(first.text, first.language)
      : field.value.strref === NONE
        ? ''
        : `(string ${field.value.strref})`
  }

  name(struct: GffStruct): string {
    const join = (labels: string[]): string =>
      labels
        .map((label) => this.text(struct, label))
        .join(' ')
        .trim()
    return NAME_LABELS.map(join).find(Boolean) ?? ''
  }

  #object(object: PlacedObject): ObjectFacts {
    const { type, struct, blueprint } = object
    const model = this.#appearances.ofObject(object)
    if (model) this.#use(model)
    return {
      type,
      tag: this.text(struct, 'Tag'),
      name: this.name(struct),
      blueprint,
      position: positionOf(struct),
      model,
    }
  }

  #use(model: string): void {
    this.#uses.set(model, (this.#uses.get(model) ?? 0) + 1)
  }
}

/** Each type of object has one of three ways to say it. */
function positionOf(struct: GffStruct): number[] | undefined {
  const inner = findField(struct, 'Position', 'struct')?.value
  const along = (axis: string): number | undefined =>
    numberIn(struct, `${axis}Position`) ?? numberIn(struct, axis) ?? (inner && numberIn(inner, axis.toLowerCase()))
  const position = ['X', 'Y', 'Z'].map(along)
  return position.includes(undefined) ? undefined : position.map((value) => shortFloat(value as number) as number)
}
