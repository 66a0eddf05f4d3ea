export type Vector = readonly [x: number, y: number, z: number]
/** A quaternion here always has the length 1. */
export type Quaternion = readonly [x: number, y: number, z: number, w: number]

/** A transform scales, then rotates, and then moves. */
export interface Transform {
  position: Vector
  rotation: Quaternion
  scale: number
}

export const IDENTITY: Readonly<Transform> = { position: [0, 0, 0], rotation: [0, 0, 0, 1], scale: 1 }

export function vectorAt(values: ArrayLike<number>, index: number): Vector {
  return [values[index * 3], values[index * 3 + 1], values[index * 3 + 2]]
}

export function plus(a: Vector, b: Vector, times: number = 1): Vector {
  return [a[0] + b[0] * times, a[1] + b[1] * times, a[2] + b[2] * times]
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/** A vector that has no direction is turned straight up. */
export function unit([x, y, z]: Vector): Vector {
  const length = Math.sqrt(x * x + y * y + z * z)
  return length > 0 && length < Number.POSITIVE_INFINITY ? [x / length, y / length, z / length] : [0, 0, 1]
}

export function quaternion(x: number, y: number, z: number, w: number): Quaternion {
  const length = Math.hypot(x, y, z, w)
  return length > 0 ? [x / length, y / length, z / length, w / length] : IDENTITY.rotation
}

/** Models write both `0 0 0 0` and `1 0 0 0` for no rotation. */
export function fromAxisAngle(x: number, y: number, z: number, angle: number): Quaternion {
  const length = Math.hypot(x, y, z)
  if (length === 0) return IDENTITY.rotation
  const sine = Math.sin(angle / 2)
  return [(x / length) * sine, (y / length) * sine, (z / length) * sine, Math.cos(angle / 2)]
}

/** Keeps Z and X. Y follows from them, as some exporters write a mirrored set, which no rotation gives. */
export function fromAxes(xAxis: Vector, zAxis: Vector): Quaternion {
  const z = unit(zAxis)
  const y = unit(cross(z, xAxis))
  const x = cross(y, z)
  // Each row is the answer times one of its own parts, so the longest is the most exact.
  const rows: [number, number, number, number][] = [
    [1 + x[0] - y[1] - z[2], x[1] + y[0], x[2] + z[0], y[2] - z[1]],
    [x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1], z[0] - x[2]],
    [x[2] + z[0], y[2] + z[1], 1 - x[0] - y[1] + z[2], x[1] - y[0]],
    [y[2] - z[1], z[0] - x[2], x[1] - y[0], 1 + x[0] + y[1] + z[2]],
  ]
  return quaternion(...rows.sort((a, b) => Math.hypot(...b) - Math.hypot(...a))[0])
}

export function turn([x, y, z, w]: Quaternion, vector: Vector): Vector {
  const axis: Vector = [x, y, z]
  return plus(vector, cross(axis, plus(cross(axis, vector), vector, w)), 2)
}

export function place({ position, rotation, scale }: Transform, point: Vector): Vector {
  return plus(position, turn(rotation, point), scale)
}

export function compose(outer: Transform, inner: Transform): Transform {
  const [a, b] = [vectorAt(outer.rotation, 0), vectorAt(inner.rotation, 0)]
  const [aw, bw] = [outer.rotation[3], inner.rotation[3]]
  const rotation = quaternion(...plus(plus(cross(a, b), a, bw), b, aw), aw * bw - dot(a, b))
  return { position: place(outer, inner.position), rotation, scale: outer.scale * inner.scale }
}

type Pose = Readonly<Omit<Transform, 'scale'>>

/** Gives the transform that, inside `outer`, leads to `inner`. */
export function relativeTo({ position, rotation: [x, y, z, w] }: Pose, inner: Pose): Transform {
  const back: Transform = { ...IDENTITY, rotation: [-x, -y, -z, w] }
  return compose(back, { position: plus(inner.position, position, -1), rotation: inner.rotation, scale: 1 })
}

/** Gives the matrix column by column, as glTF has it. */
export function inverseMatrix({ position, rotation: [x, y, z, w], scale }: Transform): number[] {
  const factor = Math.abs(scale) < 1e-9 ? 1 : 1 / scale
  const back = (vector: Vector, sign: number): number[] =>
    turn([-x, -y, -z, w], vector).map((value) => value * factor * sign)
  return [...back([1, 0, 0], 1), 0, ...back([0, 1, 0], 1), 0, ...back([0, 0, 1], 1), 0, ...back(position, -1), 1]
}

export function mapVectors(values: Float32Array, change: (vector: Vector) => Vector): Float32Array {
  const changed = new Float32Array(values.length)
  for (let i = 0; i < values.length / 3; i++) {
    const [x, y, z] = change(vectorAt(values, i))
    changed[i * 3] = x
    changed[i * 3 + 1] = y
    changed[i * 3 + 2] = z
  }
  return changed
}
