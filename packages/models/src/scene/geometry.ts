import type { Model } from '../model.ts'
import type { Animation, Color, Shape } from './scene.ts'
import type { Transform } from './transform.ts'

/** What the checks pass over in a node. */
export interface NodeGeometry extends Transform {
  shape?: Shape
  /** For each face, a row of `surfacemat.2da`. */
  surfaces?: ArrayLike<number>
  color?: Color
  alpha?: number
}

/** The same from both forms of model. */
export interface ModelGeometry {
  readonly model: Model
  /** One for each of the model's nodes. */
  readonly nodes: readonly NodeGeometry[]
  readonly parents: readonly (number | undefined)[]
  readonly animations: readonly Animation[]
}

/** From a lower-case name to the first node that has it. */
export function indexByName({ nodes }: Model): Map<string, number> {
  return new Map(nodes.map(({ name }, index): [string, number] => [name.text.toLowerCase(), index]).reverse())
}
