// An object's state is its blueprint's fields, under the changes that scripts have made.
import { findField, type GffStruct, NONE } from '@modbuild/gff'
import type { GameObject } from '../objects.ts'
import type { World } from '../world.ts'

/** The state holds this for a number that the game would choose by a rule that the world lacks. */
export const UNKNOWN: number = Number.NaN

/** Gives the first of these fields that is there. The kinds of object name the same thing differently. */
export function valueIn(struct: GffStruct | undefined, ...labels: string[]): unknown {
  return struct?.fields.find(({ label }) => labels.includes(label))?.value
}

export function numberIn(struct: GffStruct | undefined, ...labels: string[]): number {
  return Number(valueIn(struct, ...labels) ?? 0)
}

export function listIn(struct: GffStruct | undefined, label: string): GffStruct[] {
  return (struct && findField(struct, label, 'list')?.value) ?? []
}

/** Gives `undefined` only if the text is in a talk table that was not found. */
export function textIn(world: World, struct: GffStruct | undefined, label: string): string | undefined {
  const text = struct && findField(struct, label, 'cexolocstring')?.value
  return text ? (text.texts[0]?.text ?? (text.strref === NONE ? '' : world.data.text(text.strref))) : ''
}

/** A change is kept under the first label. */
export function fieldOf(object: GameObject | undefined, ...labels: string[]): unknown {
  return object?.state.get(labels[0]) ?? valueIn(object?.struct, ...labels)
}

export function numberOf(object: GameObject | undefined, ...labels: string[]): number {
  return Number(fieldOf(object, ...labels) ?? 0)
}

/** Gives a part of the state that `read` takes from the blueprint when it is first needed. */
export function partOf<Value>(object: GameObject, key: string, read: (struct: GffStruct | undefined) => Value): Value {
  if (!object.state.has(key)) object.state.set(key, read(object.struct))
  return object.state.get(key) as Value
}

/** Gives the object if it exists and has one of these types, which are bits. */
export function ofType({ objects }: World, id: number, types: number): GameObject | undefined {
  const object = objects.get(id)
  return object && object.type & types ? object : undefined
}

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.min(Math.max(value, lowest), highest)
}
