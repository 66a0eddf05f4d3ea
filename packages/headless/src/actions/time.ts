// The game's time is the virtual clock, which starts at midnight, plus what scripts have skipped.
import { numberOf } from '../state/fields.ts'
import { perWorld } from '../state/per-world.ts'
import type { Actions, World } from '../world.ts'

const DAYS_IN_MONTH = 28
const DAYS_IN_YEAR = 12 * DAYS_IN_MONTH

const skippedOf = perWorld(() => ({ milliseconds: 0 }))

function setting(world: World, label: string): number {
  return numberOf(world.objects.get(world.module), label)
}

function hourLength(world: World): number {
  return (setting(world, 'Mod_MinPerHour') || 2) * 60_000
}

function now(world: World): number {
  return Math.round(world.clock.seconds * 1000) + skippedOf(world).milliseconds
}

function hourOf(world: World): number {
  return Math.floor(now(world) / hourLength(world)) % 24
}

function dayNumber(year: number, month: number, day: number): number {
  return year * DAYS_IN_YEAR + (month - 1) * DAYS_IN_MONTH + day - 1
}

function today(world: World): number {
  const [year, month, day] = ['Year', 'Month', 'Day'].map((part) => setting(world, `Mod_Start${part}`))
  return dayNumber(year, month || 1, day || 1) + Math.floor(now(world) / (24 * hourLength(world)))
}

/** Dawn and dusk each last for one hour. */
function partOfDay(world: World): string {
  const [hour, dawn, dusk] = [hourOf(world), setting(world, 'Mod_DawnHour'), setting(world, 'Mod_DuskHour')]
  if (dawn === dusk) return 'Day'
  if (hour === dawn || hour === dusk) return hour === dawn ? 'Dawn' : 'Dusk'
  return (hour - dawn + 24) % 24 < (dusk - dawn + 24) % 24 ? 'Day' : 'Night'
}

export const timeActions: Actions = {
  HoursToSeconds: ({ world }, hours: number): number => (hours * hourLength(world)) / 1000,
  GetTimeHour: ({ world }): number => hourOf(world),
  GetTimeMinute: ({ world }): number => Math.floor((now(world) % hourLength(world)) / 60_000),
  GetTimeSecond: ({ world }): number => Math.floor(now(world) / 1000) % 60,
  GetTimeMillisecond: ({ world }): number => now(world) % 1000,
  GetMicrosecondCounter: ({ world }): number => Math.round(world.clock.seconds * 1e6),
}

export const calendarActions: Actions = {
  GetCalendarYear: ({ world }): number => Math.floor(today(world) / DAYS_IN_YEAR),
  GetCalendarMonth: ({ world }): number => Math.floor((today(world) % DAYS_IN_YEAR) / DAYS_IN_MONTH) + 1,
  GetCalendarDay: ({ world }): number => (today(world) % DAYS_IN_MONTH) + 1,
  SetCalendar: ({ world }, year: number, month: number, day: number): void => {
    skippedOf(world).milliseconds += Math.max(dayNumber(year, month, day) - today(world), 0) * 24 * hourLength(world)
  },
  SetTime: ({ world }, hour: number, minute: number, second: number, millisecond: number): void => {
    const day = 24 * hourLength(world)
    const ahead = hour * hourLength(world) + minute * 60_000 + second * 1000 + millisecond - (now(world) % day)
    skippedOf(world).milliseconds += ahead < 0 ? Math.max(ahead + day, 0) : ahead
  },
  ...Object.fromEntries(
    ['Day', 'Night', 'Dawn', 'Dusk'].map((part): [string, Actions[string]] => [
      `GetIs${part}`,
      ({ world }): boolean => partOfDay(world) === part,
    ]),
  ),
}
