// Effects and item properties last for a time. They end by the clock, but queue nothing, so no test waits for them.
import type { World } from '../world.ts'
import { perWorld } from './per-world.ts'

/** These are the game's `DURATION_TYPE_` constants. */
export const DURATION = { none: -1, instant: 0, temporary: 1, permanent: 2 } as const

export interface Lasting {
  /** What is applied later has a higher number. */
  readonly serial: number
  readonly durationType: number
  readonly seconds: number
  /** This is the clock's time in milliseconds. */
  readonly endsAt: number
}

export const NOT_APPLIED: Lasting = {
  serial: 0,
  durationType: DURATION.none,
  seconds: 0,
  endsAt: Number.POSITIVE_INFINITY,
}

const countersOf = perWorld(() => ({ last: 0 }))

export function nextSerial(world: World): number {
  return ++countersOf(world).last
}

export function startLasting(world: World, durationType: number, seconds: number): Lasting {
  const start = { ...NOT_APPLIED, serial: nextSerial(world), durationType }
  if (durationType !== DURATION.temporary) return start
  return { ...start, seconds, endsAt: Math.round((world.clock.seconds + seconds) * 1000) }
}

export function lasts({ clock }: World, { endsAt }: Lasting): boolean {
  return Math.round(clock.seconds * 1000) < endsAt
}

export function secondsLeft({ clock }: World, { durationType, endsAt }: Lasting): number {
  return durationType === DURATION.temporary ? Math.max(0, endsAt - Math.round(clock.seconds * 1000)) / 1000 : 0
}
