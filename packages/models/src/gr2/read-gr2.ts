import type { Diagnostic, Facts } from '@modbuild/contract'
import { isCoordinate } from '../model.ts'
import { cross, dot, fromAxes, IDENTITY, type Vector, vectorAt } from '../scene/transform.ts'
import { badData, Container } from './container.ts'
import { type Item, Objects } from './objects.ts'

/** Skeletons are in centimetres, though the meshes that they bend are in metres. */
const UNITS_IN_A_METRE = 100

export interface Bone {
  readonly name: string
  /** This is the index of an earlier bone. A root has none. */
  readonly parent?: number
  /** The bone rests here in the model, in metres with Z up. */
  readonly position: readonly [x: number, y: number, z: number]
  /** This quaternion turns the model's axes into the bone's. */
  readonly rotation: readonly [x: number, y: number, z: number, w: number]
}

export interface Skeleton {
  readonly name: string
  readonly bones: readonly Bone[]
}

export interface SkeletonAnimation {
  /** Exporters often put the path of the artist's file here. The game goes by the name of the `.gr2`. */
  readonly name: string
  readonly seconds: number
  /** It has tracks for these bones of these skeletons. */
  readonly moves: readonly { readonly skeleton: string; readonly bones: readonly string[] }[]
}

export interface Gr2File {
  readonly isCompressed: boolean
  /** Says whether the content has the checksum that the header gives. */
  readonly isIntact: boolean
  readonly skeletons: readonly Skeleton[]
  readonly animations: readonly SkeletonAnimation[]
}

export function readGr2(bytes: Uint8Array): Gr2File {
  const file = new Container(bytes)
  const objects = new Objects(file)
  const skeletons = objects.list(objects.root, 'Skeletons').map((skeleton) => ({
    name: objects.text(skeleton, 'Name'),
    bones: objects.list(skeleton, 'Bones').map((bone, index) => readBone(objects, bone, index)),
  }))
  const animations = objects.list(objects.root, 'Animations').map((animation) => ({
    name: objects.text(animation, 'Name'),
    seconds: objects.floats(animation, 'Duration', 1)[0],
    moves: objects.list(animation, 'TrackGroups').map((group) => ({
      skeleton: objects.text(group, 'Name'),
      bones: objects.list(group, 'TransformTracks').map((track) => objects.text(track, 'Name')),
    })),
  }))
  return { isCompressed: file.isCompressed, isIntact: file.isIntact, skeletons, animations }
}

function readBone(objects: Objects, bone: Item, index: number): Bone {
  const name = objects.text(bone, 'Name')
  const parent = objects.integer(bone, 'ParentIndex')
  if (parent < -1 || parent >= index) throw badData(`The parent of the bone "${name}" is not a bone before it`)
  // This matrix is what binds a skin, so it is the pose at rest even where the bone's own transform is another.
  const matrix = objects.floats(bone, 'InverseWorldTransform', 16)
  if (!matrix.every(isCoordinate)) throw badData(`The bone "${name}" has no proper place`)
  return { name, parent: parent < 0 ? undefined : parent, ...poseOf(matrix) }
}

/** Inverts a matrix that is given column by column, and drops its scale. A bone of no size is put at the origin. */
function poseOf(inverse: readonly number[]): Pick<Bone, 'position' | 'rotation'> {
  const [a, b, c, shift] = [0, 4, 8, 12].map((start) => vectorAt(inverse.slice(start), 0))
  const volume = dot(a, cross(b, c))
  const rows = [cross(b, c), cross(c, a), cross(a, b)]
  const apply = (vector: Vector, factor: number): Vector =>
    vectorAt(
      rows.map((row) => (dot(row, vector) / volume) * factor),
      0,
    )
  const position = apply(shift, -1 / UNITS_IN_A_METRE)
  if (!position.every(isCoordinate)) return { position: IDENTITY.position, rotation: IDENTITY.rotation }
  return { position, rotation: fromAxes(apply([1, 0, 0], 1), apply([0, 0, 1], 1)) }
}

/** A file with a wrong checksum is still read, since a name may have been changed with a hex editor. */
export function checkGr2({ isIntact }: Gr2File): Diagnostic[] {
  if (isIntact) return []
  const hint = 'The file is damaged, or was edited after its export.'
  return [{ severity: 'warning', code: 'gr2/checksum', message: 'The content does not match its checksum.', hint }]
}

/** The result is flat, so that each bone takes one line. */
export function describeGr2({ isCompressed, skeletons, animations }: Gr2File): Facts {
  const rounded = (value: number): number => Number(value.toFixed(4)) + 0
  return {
    format: 'gr2',
    compression: isCompressed ? 'oodle1' : 'none',
    skeletons: skeletons.map(({ name, bones }) => ({ name, bones: bones.length })),
    bones: skeletons.flatMap(({ bones }) =>
      bones.map(({ name, parent, position }) => {
        const [x, y, z] = position.map(rounded)
        return { name, parent: parent === undefined ? null : bones[parent].name, x, y, z }
      }),
    ),
    animations: animations.map(({ name, seconds }) => ({ name, seconds: rounded(seconds) })),
    tracks: animations.flatMap(({ moves }) =>
      moves.flatMap(({ skeleton, bones }) => bones.map((bone) => ({ skeleton, bone }))),
    ),
  }
}
