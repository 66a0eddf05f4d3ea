import type { Diagnostic, Place } from '@modbuild/contract'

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
  name?: Word
  /** In lower case. */
  classification?: string
  supermodel?: Word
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

/** A fault in a model or a texture stops nothing, so it is passed on as a warning. */
export function asWarning(fault: Diagnostic): Diagnostic {
  return { ...fault, severity: 'warning' }
}

/** The largest outdoor area of NWN2 has under 5 million, with its water and walkmesh. */
export const MAX_TRIANGLES = 10_000_000
/** In metres. NWN2 puts some walkmesh vertices a million metres down. */
export const MAX_COORDINATE = 1e9

export function isCoordinate(value: number): boolean {
  return Math.abs(value) <= MAX_COORDINATE
}

export function orZero(value: number): number {
  return isCoordinate(value) ? value : 0
}

/** Past this a file is not a model that anyone is mending by hand. */
export const MAX_FINDINGS = 200

/** What a conversion can reach beyond the model's own bytes. */
export interface Surroundings {
  /** A walkmesh or texture, by its lower-case name with extension. `path` is only for messages. */
  find?(name: string): { readonly path: string; readonly bytes: Uint8Array } | undefined
  /** Hears of what was left out, and why. */
  warn?(diagnostic: Diagnostic): void
}

/** What a model is made of and what it needs. It has no geometry. */
export interface ModelOutline {
  readonly isCompiled: boolean
  /** The walkmesh of a placeable or a door has none. */
  readonly name?: string
  readonly classification?: string
  readonly supermodel?: string
  /** `type` is `dummy`, `trimesh`, `light` and so on. */
  readonly nodes: readonly { readonly name: string; readonly type: string; readonly parent?: string }[]
  readonly animations: readonly string[]
  /** What the game loads for it, without extensions. */
  readonly textures: readonly string[]
  readonly materials: readonly string[]
}
