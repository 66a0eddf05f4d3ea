import type { Skin } from '../scene/scene.ts'

/** What glTF asks of weights: no bone twice, none negative, and a sum of 1. */
export interface Binding {
  /** Indices of nodes. */
  readonly joints: readonly number[]
  /** Indices into `joints`. */
  readonly slots: Uint16Array
  readonly weights: Float32Array
}

/** A vertex with no bone follows `own`, the mesh's node. */
export function bind({ bones, weights }: Skin, own: number, nodeCount: number): Binding {
  const joints = new Map<number, number>()
  const binding = { slots: new Uint16Array(bones.length), weights: new Float32Array(bones.length) }
  for (let start = 0; start < bones.length; start += 4) {
    const shares = new Map<number, number>()
    for (let at = start; at < start + 4; at++) {
      const isUsed = weights[at] > 1e-6 && weights[at] < 1e6 && bones[at] < nodeCount
      if (isUsed) shares.set(bones[at], (shares.get(bones[at]) ?? 0) + weights[at])
    }
    if (shares.size === 0) shares.set(own, 1)
    const sum = [...shares.values()].reduce((a, b) => a + b)
    for (const [slot, [node, share]] of [...shares].entries()) {
      if (!joints.has(node)) joints.set(node, joints.size)
      binding.slots[start + slot] = joints.get(node) ?? 0
      binding.weights[start + slot] = share / sum
    }
  }
  return { joints: [...joints.keys()], ...binding }
}
