import type { Diagnostic, Place } from '@modbuild/contract'

export interface Word {
  readonly text: string
  readonly place: Place
}

/** A node names this resource. The name has no extension. */
export interface Use extends Word {
  readonly kind: 'texture' | 'material' | 'model'
}

export interface ModelNode {
  readonly name: Word
  /** The type is in lower case: `dummy`, `trimesh`, `light` and so on. */
  readonly type: string
  /** The root has no parent. */
  parent: Word | undefined
  /** The angle is in radians, about whatever axis. */
  rotation: number
  isDrawn: boolean
  readonly uses: Use[]
}

/** This holds what the checks need of a model or walkmesh. It has no vertices, faces or animation keys. */
export interface Model {
  readonly form: 'ascii' | 'binary'
  /** A walkmesh of a placeable or door has no name. */
  name?: Word
  /** The classification is in lower case. */
  classification?: string
  supermodel?: Word
  /** These are the nodes of the geometry, in the order of the file. */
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
export const PACKETS_NAME: RegExp = /\.(mdb|trn|trx)$/
export const GR2_NAME: RegExp = /\.gr2$/
/** These are the first bytes of a GR2 file of NWN2, one to a character. */
export const GR2_START = '\xb8\x67\xb0\xca\xf8\x6d\xb1\x0f\x84\x72\x8c\x7e\x5e\x19\x00\x1e'

/** A fault in a model or a texture stops nothing, so it is passed on as a warning. */
export function asWarning(fault: Diagnostic): Diagnostic {
  return { ...fault, severity: 'warning' }
}

/** The largest outdoor area of NWN2 has under 5 million, with its water and walkmesh. */
export const MAX_TRIANGLES = 10_000_000
/** The limit is in metres. NWN2 puts some walkmesh vertices a million metres down. */
export const MAX_COORDINATE = 1e9

export function isCoordinate(value: number): boolean {
  return Math.abs(value) <= MAX_COORDINATE
}

export function orZero(value: number): number {
  return isCoordinate(value) ? value : 0
}

/** Past this a file is not a model that anyone is mending by hand. */
export const MAX_FINDINGS = 200

export interface Surroundings {
  /** Finds a walkmesh, skeleton or texture by its lower-case name with extension. `path` is only for messages. */
  find?(name: string): { readonly path: string; readonly bytes: Uint8Array } | undefined
  /** Hears of what was left out, and why. */
  warn?(diagnostic: Diagnostic): void
}

/** An outline says what a model is made of and what it needs. It has no geometry. */
export interface ModelOutline {
  readonly isCompiled: boolean
  /** The walkmesh of a placeable or a door has no name. */
  readonly name?: string
  readonly classification?: string
  readonly supermodel?: string
  /** `type` is `dummy`, `trimesh`, `light` and so on. */
  readonly nodes: readonly { readonly name: string; readonly type: string; readonly parent?: string }[]
  readonly animations: readonly string[]
  /** The game loads these for the model. The names have no extensions. */
  readonly textures: readonly string[]
  readonly materials: readonly string[]
}
