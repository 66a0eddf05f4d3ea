import type { World } from '../world.ts'

/** Gives each world one value of its own, which is made on first use. */
export function perWorld<Value>(make: (world: World) => Value): (world: World) => Value {
  const made = new WeakMap<World, Value>()
  return (world: World): Value => {
    if (!made.has(world)) made.set(world, make(world))
    return made.get(world) as Value
  }
}
