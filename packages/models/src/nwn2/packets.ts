/** In metres, with Z up. */
export interface Triangles {
  /** x, y and z of each vertex. */
  readonly positions: Float32Array
  /** Three vertices for each triangle. */
  readonly indices: Uint32Array
}

export interface TexturedTriangles extends Triangles {
  readonly normals: Float32Array
  readonly uvs: Float32Array
}

export interface WalkTriangles extends Triangles {
  /** For each triangle. Bit 0 is set where one can walk, and higher ones choose the sound of steps. */
  readonly surfaces: Uint32Array
}

export interface Material {
  /** Names without extensions, and empty for none. */
  readonly textures: { readonly diffuse: string; readonly normal: string; readonly tint: string; readonly glow: string }
  /** Red, green and blue, from 0 to 1. */
  readonly color: readonly [number, number, number]
  /** 1 cuts by the texture's alpha, and 2 blends by it. */
  readonly flags: number
}

/** A mesh that is drawn: rigid, or bent by a skeleton. */
export interface MeshPacket extends TexturedTriangles {
  readonly type: 'RIGD' | 'SKIN'
  readonly name: string
  /** Empty for a rigid mesh. */
  readonly skeleton: string
  readonly material: Material
}

/** What clicks and lines of sight hit: coarse, then fine. */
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

/** Where something is attached. */
export interface PointPacket {
  readonly type: 'HOOK' | 'HAIR' | 'HELM'
  readonly name: string
  /** For hair, how a helmet shortens it; for a helmet, what it hides. */
  readonly mode: number
  readonly position: readonly [number, number, number]
  /** The point's own X, Y and Z axes, one after another. */
  readonly axes: readonly number[]
}

export interface AreaSizePacket {
  readonly type: 'TRWH'
  readonly width: number
  readonly height: number
}

/** One square of outdoor ground. */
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
  /** Whether it has the tables by which the game finds paths. */
  readonly isBaked: boolean
  /** How many parts the game's search for paths sees. */
  readonly islands: number
}

export interface UnknownPacket {
  readonly type: 'unknown'
  /** The four characters that stand for its type. */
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

/** A model (`.mdb`) or an area's terrain (`.trn`, `.trx`) of Neverwinter Nights 2. */
export interface PacketFile {
  /** Such as `1.12`. */
  readonly version: string
  readonly packets: readonly Packet[]
}
