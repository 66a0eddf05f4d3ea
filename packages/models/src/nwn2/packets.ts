/** Each vertex has an x, y and z in metres, with Z up. Each triangle has three indices. */
export interface Triangles {
  readonly positions: Float32Array
  readonly indices: Uint32Array
}

export interface TexturedTriangles extends Triangles {
  readonly normals: Float32Array
  readonly uvs: Float32Array
}

export interface WalkTriangles extends Triangles {
  /** Each triangle has flags. Bit 0 is set where one can walk, and higher bits choose the sound of steps. */
  readonly surfaces: Uint32Array
}

export interface Material {
  /** The names have no extensions. An empty name means that there is no texture. */
  readonly textures: { readonly diffuse: string; readonly normal: string; readonly tint: string; readonly glow: string }
  /** The colour is red, green and blue, from 0 to 1. */
  readonly color: readonly [number, number, number]
  /** Flag 1 cuts by the texture's alpha, and flag 2 blends by it. */
  readonly flags: number
}

/** This is a mesh that is drawn: rigid, or bent by a skeleton. */
export interface MeshPacket extends TexturedTriangles {
  readonly type: 'RIGD' | 'SKIN'
  readonly name: string
  /** The name is empty for a rigid mesh. */
  readonly skeleton: string
  readonly material: Material
  /** Each vertex of a `SKIN` has the numbers of four bones, and a weight for each. */
  readonly skin?: { readonly bones: Uint32Array; readonly weights: Float32Array }
}

/** Clicks and lines of sight hit these meshes. `COL2` is the coarse one, and `COL3` the fine one. */
export interface CollisionPacket extends Triangles {
  readonly type: 'COL2' | 'COL3'
  readonly name: string
}

export interface WalkPacket extends WalkTriangles {
  readonly type: 'WALK'
  readonly name: string
}

export interface SpheresPacket {
  readonly type: 'COLS'
  readonly spheres: readonly { readonly bone: number; readonly radius: number }[]
}

export interface PointPacket {
  readonly type: 'HOOK' | 'HAIR' | 'HELM'
  readonly name: string
  /** For hair, this says how a helmet shortens it. For a helmet, it says what the helmet hides. */
  readonly mode: number
  readonly position: readonly [number, number, number]
  /** These are the point's own X, Y and Z axes, one after another. */
  readonly axes: readonly number[]
}

export interface AreaSizePacket {
  readonly type: 'TRWH'
  readonly width: number
  readonly height: number
}

export interface TerrainPacket extends Triangles {
  readonly type: 'TRRN'
  readonly name: string
  readonly normals: Float32Array
  readonly textures: readonly string[]
  readonly grass: readonly { readonly name: string; readonly texture: string; readonly blades: number }[]
}

/** Its triangles are those of the square's grid that have water. */
export interface WaterPacket extends Triangles {
  readonly type: 'WATR'
  readonly name: string
  readonly textures: readonly string[]
}

export interface AreaWalkPacket extends WalkTriangles {
  readonly type: 'ASWM'
  /** A baked walkmesh has the tables by which the game finds paths. */
  readonly isBaked: boolean
  /** The game's search for paths sees this many separate parts. */
  readonly islands: number
}

export interface UnknownPacket {
  readonly type: 'unknown'
  /** These four characters stand for the packet's type. */
  readonly tag: string
  readonly size: number
}

export type Packet =
  | MeshPacket
  | CollisionPacket
  | WalkPacket
  | SpheresPacket
  | PointPacket
  | AreaSizePacket
  | TerrainPacket
  | WaterPacket
  | AreaWalkPacket
  | UnknownPacket

export interface PacketFile {
  /** The version is text such as `1.12`. */
  readonly version: string
  readonly packets: readonly Packet[]
}
