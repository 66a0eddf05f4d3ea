import { type LinkContext, type LinkedSource, unlessFaulty } from '@modbuild/contract'
import { readGr2 } from '../gr2/read-gr2.ts'
import type { PacketFile } from './packets.ts'
import { chooseSkeleton, highestBone, isHead, missingBone, numberedBones, skeletonFiles } from './skins.ts'

/** This is what the linker needs to know of a model: for each skeleton, the mesh that asks the most of it. */
export type BoneNeeds = readonly { skeleton: string; mesh: string; highest: number; forHead: boolean }[]

export function boneNeeds(file: PacketFile): BoneNeeds {
  const forHead = isHead(file)
  const needs = file.packets.flatMap((packet) =>
    packet.type === 'SKIN' && packet.skeleton
      ? { skeleton: packet.skeleton.toLowerCase(), mesh: packet.name, highest: highestBone(packet), forHead }
      : [],
  )
  const mostLast = needs.reverse().sort((a, b) => a.highest - b.highest)
  return [...new Map(mostLast.map((need) => [need.skeleton, need])).values()]
}

/** A skeleton that is missing or damaged has a finding of its own, so it gets none here. */
export async function checkBones(context: LinkContext, models: readonly LinkedSource[]): Promise<void> {
  for (const { value, paths } of models) {
    for (const { skeleton, mesh, highest, forHead } of value as BoneNeeds) {
      const name = skeletonFiles(skeleton).find((candidate) => context.resource(candidate))
      const file = name && context.resource(name)
      if (!file) continue
      const found = await context.remember(`bones ${file.hash} ${skeleton} ${forHead}`, () => {
        const read = unlessFaulty(() => readGr2(file.bytes))
        const chosen = read && chooseSkeleton(read, skeleton)
        return read ? { count: chosen && numberedBones(chosen, forHead).length } : null
      })
      const message = found && missingBone(mesh, highest, name, found.count)
      const hint = 'Export the mesh with the skeleton that it names.'
      if (message) context.report({ severity: 'warning', code: 'mdb/missing-bone', message, hint, file: paths[0] })
    }
  }
}
