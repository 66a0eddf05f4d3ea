import { OBJECT_INVALID, type Vector } from '@modbuild/nwscript/vm'

/** These are the values of the game's `OBJECT_TYPE_` constants. Modules and areas have none. */
// biome-ignore format: a table
export const TYPES = {
  other: 0, creature: 1, item: 2, trigger: 4, door: 8, waypoint: 32, placeable: 64, store: 128, encounter: 256,
} as const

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
}

/** This is all that exists in one world. An id is never used twice. */
export class Objects {
  readonly #all = new Map<number, GameObject>()
  #count = 0

  create(fields: Partial<Omit<GameObject, 'id'>> = {}): GameObject {
    const blank = { type: TYPES.other, tag: '', name: '', resref: '', isPlayer: false, isArea: false }
    const id = this.#count++
    const object = { ...blank, location: NOWHERE, possessor: OBJECT_INVALID, locals: new Map(), ...fields, id }
    this.#all.set(id, object)
    return object
  }

  get(id: number): GameObject | undefined {
    return this.#all.get(id)
  }

  /** Destroys an object and its inventory. */
  destroy(id: number): void {
    if (!this.#all.delete(id)) return
    for (const item of this.where(({ possessor }) => possessor === id)) this.destroy(item.id)
  }

  /** The oldest object comes first. */
  where(test: (object: GameObject) => boolean): GameObject[] {
    return [...this.#all.values()].filter(test)
  }
}
