import type { Document, Node } from '@gltf-transform/core'
import type { Animation, Track } from '../scene/scene.ts'
import { addAccessor } from './accessors.ts'

/** The indices of the keys that glTF allows: times start at 0 or later, and rise. */
function usableKeys({ times }: Track): number[] {
  let last = -1
  return [...times.keys()].filter((key) => {
    const time = Math.fround(times[key])
    if (time < 0 || time <= last) return false
    last = time
    return true
  })
}

/** One that moves no node, as those of emitters and lights do, is left out. */
export function addAnimation(document: Document, { name, tracks }: Animation, nodes: readonly Node[]): void {
  const moving = tracks.filter((track) => usableKeys(track).length > 0)
  if (moving.length === 0) return
  const animation = document.createAnimation(name)
  for (const track of new Map(moving.map((track) => [`${track.node} ${track.path}`, track])).values()) {
    const { node, path, times, values } = track
    const keys = usableKeys(track)
    const output = keys.flatMap((key) => (path === 'scale' ? Array(3).fill(values[key][0]) : values[key]))
    const sampler = document
      .createAnimationSampler()
      .setInput(addAccessor(document, 'SCALAR', Float32Array.from(keys.map((key) => times[key]))))
      .setOutput(addAccessor(document, path === 'rotation' ? 'VEC4' : 'VEC3', Float32Array.from(output)))
    const channel = document.createAnimationChannel().setTargetNode(nodes[node]).setTargetPath(path).setSampler(sampler)
    animation.addSampler(sampler).addChannel(channel)
  }
}
