import { type Diagnostic, InputError, unlessFaulty } from '@modbuild/contract'
import { checkGr2, readGr2, type Skeleton } from '../gr2/read-gr2.ts'
import { asWarning, type Surroundings } from '../model.ts'
import type { MeshPacket, PacketFile } from '../nwn2/packets.ts'
import {
  ATTACHMENT_POINT,
  chooseSkeleton,
  highestBone,
  isHead,
  missingBone,
  numberedBones,
  skeletonFiles,
} from '../nwn2/skins.ts'
import type { Scene, SceneNode, Skin } from './scene.ts'
import { IDENTITY, relativeTo } from './transform.ts'

/** A real model names one, or two if it has a cloak. */
const MAX_SKELETONS = 16
/** A scene has no node with this index, so a weight for it is dropped. */
const NO_NODE = 0xffffffff

/** Adds the bones to `nodes`. */
function addBones(nodes: SceneNode[], { bones }: Skeleton): void {
  const first = nodes.length
  for (const bone of bones) {
    const outer = bone.parent === undefined ? IDENTITY : bones[bone.parent]
    const parent = bone.parent === undefined ? undefined : first + bone.parent
    const role = ATTACHMENT_POINT.test(bone.name) ? ({ mark: 'attachment' } as const) : {}
    nodes.push({ ...relativeTo(outer, bone), name: bone.name, parent, meshes: [], isBone: true, ...role })
  }
}

export function skeletonScene(bytes: Uint8Array, stem: string, { warn }: Surroundings): Scene {
  const file = readGr2(bytes)
  for (const finding of checkGr2(file)) warn?.(finding)
  if (file.skeletons.length === 0) {
    const hint = 'Animations are not converted. "modbuild inspect" lists what this one moves.'
    throw new InputError('gr2/no-skeleton', 'The file holds no skeleton', { hint })
  }
  const nodes: SceneNode[] = []
  for (const skeleton of file.skeletons) addBones(nodes, skeleton)
  return { name: stem, kind: 'NWN2 skeleton', isArea: false, nodes, animations: [], remarks: [] }
}

export interface Rig {
  /** These must be the first nodes of the scene. */
  readonly bones: readonly SceneNode[]
  readonly skins: ReadonlyMap<MeshPacket, Skin>
  readonly remarks: readonly string[]
}

/** Finds the skeletons of a model's skins, and binds each skin to the nodes of its own. */
export function readRig(model: PacketFile, { find, warn }: Surroundings): Rig {
  const rig = { bones: [] as SceneNode[], skins: new Map<MeshPacket, Skin>(), remarks: [] as string[] }
  const meshes = model.packets.flatMap((packet) => (packet.type === 'SKIN' && packet.skeleton ? packet : []))
  const names = new Set(meshes.map(({ skeleton }) => skeleton.toLowerCase()))
  if (names.size > MAX_SKELETONS)
    throw new InputError('mdb/too-large', `The model names over ${MAX_SKELETONS} skeletons`)
  const hint = 'The model is shown without its bones.'
  for (const name of names) {
    const files = skeletonFiles(name)
    const fileName = files.find((candidate) => find?.(candidate))
    const file = fileName && find?.(fileName)
    if (!file) {
      warn?.({ severity: 'info', code: 'gr2/not-found', message: `The skeleton "${files[0]}" was not found.`, hint })
      continue
    }
    const report = (fault: Diagnostic): void => warn?.({ ...asWarning(fault), file: file.path, hint })
    const read = unlessFaulty(() => readGr2(file.bytes), report)
    if (!read) continue
    for (const finding of checkGr2(read)) warn?.({ ...finding, file: file.path })
    const skeleton = chooseSkeleton(read, name)
    const first = rig.bones.length
    if (skeleton) addBones(rig.bones, skeleton)
    const joints = skeleton?.bones.map((_, index) => first + index)
    const numbered = skeleton && numberedBones(skeleton, isHead(model)).map((index) => first + index)
    for (const mesh of meshes.filter((mesh) => mesh.skeleton.toLowerCase() === name)) {
      const message = missingBone(mesh.name, highestBone(mesh), fileName, numbered?.length)
      if (message) {
        warn?.({ severity: 'warning', code: 'mdb/missing-bone', message })
        rig.remarks.push(message)
      }
      if (!numbered || !mesh.skin) continue
      const bones = mesh.skin.bones.map((number) => numbered[number] ?? NO_NODE)
      rig.skins.set(mesh, { bones, weights: mesh.skin.weights, joints })
    }
  }
  return rig
}
