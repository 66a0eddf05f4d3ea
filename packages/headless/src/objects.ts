import type { GffStruct } from '@modbuild/gff'
import { OBJECT_INVALID, type Vector } from '@modbuild/nwscript/vm'

/** These are the values of the game's `OBJECT_TYPE_` constants. Modules and areas have none. */
// biome-ignore format: a table
export const TYPES = {
  other: 0, creature: 1, item: 2, trigger: 4, door: 8, areaOfEffect: 16, waypoint: 32, placeable: 64,
  store: 128, encounter: 256,
} as const

export const ALL_TYPES = 32767

export interface Location {
  readonly area: number
  readonly position: Vector
  /** The angle is in degrees, anticlockwise from east. */
  readonly facing: number
}

export const NOWHERE: Location = { area: OBJECT_INVALID, position: [0, 0, 0], facing: 0 }

export interface GameObject {
  readonly id: number
  type: number
  tag: string
  name: string
  resref: string
  isPlayer: boolean
  isArea: boolean
  location: Location
  possessor: number
  /** Each key is a type and a name, as in `Int:nGold`. */
  readonly locals: Map<string, unknown>
  /** @internal This is its blueprint, or its entry in an area. Worlds share it, so it is never changed. */
  struct?: GffStruct
  /** @internal This has what scripts have changed, under the blueprint's label if there is one. No value is changed in place. */
  readonly state: Map<string, unknown>
}

/** A large mod has 100,000 objects, so these questions must not look at all of them. `undefined` is not filed. */
const INDEXES = {
  tag: ({ tag }: GameObject): unknown => tag,
  location: ({ location }: GameObject): unknown => (location.area === OBJECT_INVALID ? undefined : location.area),
  possessor: ({ possessor }: GameObject): unknown => (possessor === OBJECT_INVALID ? undefined : possessor),
  isPlayer: ({ isPlayer }: GameObject): unknown => isPlayer || undefined,
  isArea: ({ isArea }: GameObject): unknown => isArea || undefined,
}

type Index = keyof typeof INDEXES

const INDEX_NAMES = Object.keys(INDEXES) as Index[]

/** Gives the place of the first object whose id is this one or higher. */
export function placeOfId(objects: readonly GameObject[], id: number): number {
  let low = 0
  for (let high = objects.length; low < high; ) {
    const middle = (low + high) >>> 1
    if (objects[middle].id < id) low = middle + 1
    else high = middle
  }
  return low
}

export function idOf(object: GameObject | undefined): number {
  return object?.id ?? OBJECT_INVALID
}

/** This is all that exists in one world. An id is never used twice. */
export class Objects {
  readonly #all = new Map<number, GameObject>()
  readonly #indexes = new Map(INDEX_NAMES.map((name) => [name, new Map<unknown, GameObject[]>()]))
  #count = 0
  /** Users' handlers may assign to any field, so the indexes follow each assignment. */
  readonly #watcher: ProxyHandler<GameObject> = {
    set: (target: GameObject, key: string, value: unknown): boolean => {
      const object = Object.hasOwn(INDEXES, key) ? this.#all.get(target.id) : undefined
      if (object) this.#unfile(key as Index, object)
      Reflect.set(target, key, value)
      if (object) this.#file(key as Index, object)
      return true
    },
  }

  create(fields: Partial<Omit<GameObject, 'id'>> = {}): GameObject {
    const blank = { type: TYPES.other, tag: '', name: '', resref: '', isPlayer: false, isArea: false }
    const place = { location: NOWHERE, possessor: OBJECT_INVALID }
    const id = this.#count++
    const object = new Proxy({ ...blank, ...place, locals: new Map(), state: new Map(), ...fields, id }, this.#watcher)
    this.#all.set(id, object)
    for (const index of INDEX_NAMES) this.#file(index, object)
    return object
  }

  get(id: number): GameObject | undefined {
    return this.#all.get(id)
  }

  /** Destroys an object and its inventory. */
  destroy(id: number): void {
    const object = this.#all.get(id)
    if (!object) return
    this.#all.delete(id)
    for (const index of INDEX_NAMES) this.#unfile(index, object)
    for (const item of [...this.having('possessor', id)]) this.destroy(item.id)
  }

  /** The oldest object comes first. */
  where(test: (object: GameObject) => boolean): GameObject[] {
    return [...this.#all.values()].filter(test)
  }

  /** @internal The oldest object comes first. For `location` the key is an area. The list changes with the world. */
  having(index: Index, key: string | number | true): readonly GameObject[] {
    return this.#indexes.get(index)?.get(key) ?? []
  }

  #file(index: Index, object: GameObject): void {
    const key = INDEXES[index](object)
    if (key === undefined) return
    const list = this.#indexes.get(index)?.get(key)
    if (list) list.splice(placeOfId(list, object.id), 0, object)
    else this.#indexes.get(index)?.set(key, [object])
  }

  #unfile(index: Index, object: GameObject): void {
    const list = this.#indexes.get(index)?.get(INDEXES[index](object))
    list?.splice(placeOfId(list, object.id), 1)
  }
}
