import type { Vector } from '@modbuild/nwscript/vm'
import type { Actions, World, WorldCall } from '../world.ts'

const DEGREE = Math.PI / 180

/** Gives a number below `limit`. The state counts up by a fixed step and is scrambled, so every seed is good. */
export function roll(world: World, limit: number): number {
  world.seed = (world.seed + 0x9e3779b9) | 0
  let bits = Math.imul(world.seed ^ (world.seed >>> 16), 0x85ebca6b)
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35)
  return limit > 0 ? Math.floor((((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32) * limit) : 0
}

export function randomUuid(world: World): string {
  const digit = (sign: string): string => (sign === 'x' ? roll(world, 16) : 8 + roll(world, 4)).toString(16)
  return 'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, digit)
}

const MAX_DICE = 100_000

function dice(sides: number): Actions[string] {
  return ({ world }: WorldCall, count: number): number => {
    if (count > MAX_DICE) throw new Error(`${count} dice are more than the limit of ${MAX_DICE}.`)
    let sum = 0
    for (let left = Math.max(count, 1); left > 0; left--) sum += 1 + roll(world, sides)
    return sum
  }
}

export const mathActions: Actions = {
  ...Object.fromEntries([2, 3, 4, 6, 8, 10, 12, 20, 100].map((sides) => [`d${sides}`, dice(sides)])),
  Random: ({ world }, limit: number): number => roll(world, limit),
  abs: (_, value: number): number => Math.abs(value),
  fabs: (_, value: number): number => Math.abs(value),
  cos: (_, degrees: number): number => Math.cos(degrees * DEGREE),
  sin: (_, degrees: number): number => Math.sin(degrees * DEGREE),
  tan: (_, degrees: number): number => Math.tan(degrees * DEGREE),
  acos: (_, value: number): number => Math.acos(value) / DEGREE || 0,
  asin: (_, value: number): number => Math.asin(value) / DEGREE || 0,
  atan: (_, value: number): number => Math.atan(value) / DEGREE,
  log: (_, value: number): number => (value > 0 ? Math.log(value) : 0),
  pow: (_, value: number, exponent: number): number => (value === 0 && exponent < 0 ? 0 : value ** exponent),
  sqrt: (_, value: number): number => (value > 0 ? Math.sqrt(value) : 0),
  IntToFloat: (_, value: number): number => value,
  // What does not fit becomes the lowest int, as on x86.
  FloatToInt: (_, value: number): number => (Math.abs(value) < 2 ** 31 ? Math.trunc(value) : -(2 ** 31)),
  FeetToMeters: (_, feet: number): number => feet * 0.3048,
  YardsToMeters: (_, yards: number): number => yards * 0.9144,
  RoundsToSeconds: (_, rounds: number): number => rounds * 6,
  TurnsToSeconds: (_, turns: number): number => turns * 60,
  Vector: (_, x: number, y: number, z: number): Vector => [x, y, z],
  VectorMagnitude: (_, vector: Vector): number => Math.hypot(...vector),
  VectorNormalize: (_, vector: Vector): number[] => vector.map((part) => part / (Math.hypot(...vector) || 1)),
  AngleToVector: (_, degrees: number): Vector => [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE), 0],
  VectorToAngle: (_, [x, y]: Vector): number => (Math.atan2(y, x) / DEGREE + 360) % 360,
}
