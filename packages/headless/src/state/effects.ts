// What effects are, and which ones an object has. `apply-effect.ts` has what they do.
import { OBJECT_INVALID } from '@modbuild/nwscript/vm'
import type { World } from '../world.ts'
import { type Lasting, lasts, NOT_APPLIED } from './lasting.ts'

export interface EffectPart {
  /** This is the name of the action that made it, without `Effect`. */
  readonly kind: string
  readonly args: readonly unknown[]
  /** It counts only against these: a race, a side of each axis of alignment, or traps. */
  readonly versus?: { readonly race?: number; readonly law?: number; readonly good?: number; readonly trap?: true }
}

/** An object has one of these for each part of a link. They share their `link`. */
export interface Effect extends Lasting {
  readonly parts: readonly EffectPart[]
  readonly link: number
  readonly subtype: number
  readonly tag: string
  readonly creator: number
  readonly spell: number
  readonly casterLevel: number
}

export const NO_EFFECT: Effect = {
  ...NOT_APPLIED,
  parts: [],
  link: 0,
  subtype: 0,
  tag: '',
  creator: OBJECT_INVALID,
  spell: -1,
  casterLevel: 0,
}

export function effectsOn(world: World, id: number): Effect[] {
  const all = world.objects.get(id)?.state.get('effects') as readonly Effect[] | undefined
  return all?.filter((effect) => lasts(world, effect)) ?? []
}

export function effectsOfKind(world: World, id: number, ...kinds: string[]): Effect[] {
  return effectsOn(world, id).filter(({ parts }) => kinds.includes(parts[0].kind))
}

export function setEffects(world: World, id: number, effects: readonly Effect[]): void {
  world.objects.get(id)?.state.set('effects', effects)
}

export function numbersOf({ parts }: Effect): readonly number[] {
  return (parts[0]?.args ?? []) as number[]
}
