// Each object does its actions in order. Only `ActionWait` takes time.
import type { World, WorldCall } from '../world.ts'
import { perWorld } from './per-world.ts'

/** Clearing an object's actions drops its queue, which those that wait then notice. */
const queuesOf = perWorld(() => new Map<number, { freeAt: number }>())

export function isCommandable({ objects }: World, id: number): boolean {
  const object = objects.get(id)
  return object !== undefined && object.state.get('Commandable') !== 0
}

function queueOf({ world, self }: WorldCall): { freeAt: number } | undefined {
  if (!isCommandable(world, self)) return undefined
  const queue = queuesOf(world).get(self) ?? { freeAt: 0 }
  queue.freeAt = Math.max(queue.freeAt, world.clock.seconds)
  queuesOf(world).set(self, queue)
  return queue
}

export function act(call: WorldCall, action: () => void): void {
  const { world, self } = call
  const queue = queueOf(call)
  if (!queue) return
  world.clock.after(queue.freeAt - world.clock.seconds, (): void => {
    if (queuesOf(world).get(self) === queue && world.objects.get(self)) action()
  })
}

export function wait(call: WorldCall, seconds: number): void {
  const queue = queueOf(call)
  if (queue) queue.freeAt += Math.max(seconds, 0)
}

export function clearActions(world: World, id: number): void {
  if (isCommandable(world, id)) queuesOf(world).delete(id)
}
