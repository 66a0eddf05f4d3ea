import type { Place } from '@modbuild/contract'

/** A name as it is written. In a binary file it has no place. */
export interface Word {
  readonly text: string
  readonly place: Place
}

/** A resource that a node names, without its extension. */
export interface Use extends Word {
  readonly kind: 'texture' | 'material' | 'model'
}

export interface ModelNode {
  readonly name: Word
  /** In lower case: `dummy`, `trimesh`, `light` and so on. */
  readonly type: string
  /** The root has none. */
  parent: Word | undefined
  /** In radians, about whatever axis. */
  rotation: number
  isDrawn: boolean
  readonly uses: Use[]
}

/** What checks need of a model or walkmesh. Vertices, faces and animation keys are passed over. */
export interface Model {
  readonly form: 'ascii' | 'binary'
  /** A walkmesh of a placeable or door has none. */
  name: Word | undefined
  /** In lower case. */
  classification: string | undefined
  supermodel: Word | undefined
  /** Those of the geometry, in the order of the file. */
  readonly nodes: ModelNode[]
  readonly animations: string[]
  /** An ASCII file ends between two nodes or animations, without its last line. */
  isCutShort: boolean
}

/** Models write `NULL`, in any case, for "none". */
export function unlessNull(word: Word | undefined): Word | undefined {
  return word && word.text !== '' && word.text.toLowerCase() !== 'null' ? word : undefined
}

export function keyOf(word: Word): string {
  return word.text.toLowerCase()
}

export const MODEL_NAME: RegExp = /\.(mdl|pwk|dwk|wok)$/
/** The models and terrain of Neverwinter Nights 2. */
export const PACKETS_NAME: RegExp = /\.(mdb|trn|trx)$/
