// A vertex names its bones by number, and the numbers are not the places of the bones in the skeleton.

import type { Gr2File, Skeleton } from '../gr2/read-gr2.ts'
import type { MeshPacket, PacketFile } from './packets.ts'

/** A weapon or an effect hangs on such a bone. It bends no mesh. */
export const ATTACHMENT_POINT: RegExp = /^ap_/i
const FACE_BONE = /^f_/i
const LAST_BONE = /^ribcage$/i
const HEAD = /_head\d*(_l0\d)?$/i

/** Gives the files that may hold a skeleton. A mesh has the skeleton's own name, and some leave out the `_skel`. */
export function skeletonFiles(skeleton: string): string[] {
  return ['.gr2', '_skel.gr2'].map((ending) => skeleton.toLowerCase() + ending)
}

/** An export can hold stray objects as skeletons of one bone, and a copied file keeps the skeleton's old name. */
export function chooseSkeleton({ skeletons }: Gr2File, name: string): Skeleton | undefined {
  const largestFirst = [...skeletons].sort((a, b) => b.bones.length - a.bones.length)
  return largestFirst.find((skeleton) => skeleton.name.toLowerCase() === name.toLowerCase()) ?? largestFirst[0]
}

/** The eyes and the beard are in the head's file, and count as part of it. */
export function isHead({ packets }: PacketFile): boolean {
  return packets.some((packet) => packet.type === 'SKIN' && HEAD.test(packet.name))
}

/**
 * Gives the index of the bone that each number stands for. The body's bones are numbered in order, but the ribcage comes
 * last. For a head, the bones of the face take over the first numbers.
 */
export function numberedBones({ bones }: Skeleton, forHead: boolean): number[] {
  const named = (pattern: RegExp): number[] => [...bones.keys()].filter((index) => pattern.test(bones[index].name))
  const others = new Set([ATTACHMENT_POINT, FACE_BONE, LAST_BONE].flatMap(named))
  const body = [...[...bones.keys()].filter((index) => !others.has(index)), ...named(LAST_BONE)]
  const face = forHead ? named(FACE_BONE) : []
  return [...face, ...body.slice(face.length)]
}

/** A slot with no weight may hold any number, so it does not count. A mesh with no weights gives -1. */
export function highestBone({ skin }: MeshPacket): number {
  return skin?.bones.reduce((highest, bone, at) => (skin.weights[at] > 0 ? Math.max(highest, bone) : highest), -1) ?? -1
}

/** Says what is wrong if a mesh needs more bones than the `count` that its skeleton has numbers for. */
export function missingBone(
  mesh: string,
  highest: number,
  file: string,
  count: number | undefined,
): string | undefined {
  if (count === undefined) return `The mesh "${mesh}" needs a skeleton, and "${file}" holds none.`
  if (highest < count) return undefined
  return `The mesh "${mesh}" uses bone ${highest}, counted from 0, and "${file}" has only ${count} that can bend it.`
}
