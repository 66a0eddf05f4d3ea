// NUI windows are not drawn, but scripts read back which ones are open and what is bound in them.
import type { JsonValue } from '../../json-value.ts'
import { nextSerial } from '../../state/lasting.ts'
import { perWorld } from '../../state/per-world.ts'
import type { Actions, World } from '../../world.ts'
import { type Json, json } from '../json.ts'

interface Window {
  readonly token: number
  readonly player: number
  readonly id: string
  readonly binds: Map<string, JsonValue>
  readonly watched: Set<string>
  userData: JsonValue
}

const windowsOf = perWorld(() => new Map<number, Window>())

function windowOf(world: World, player: number, token: number): Window | undefined {
  const window = windowsOf(world).get(token)
  return window?.player === player ? window : undefined
}

function openTo(world: World, player: number): Window[] {
  return [...windowsOf(world).values()].filter((window) => window.player === player)
}

function tokenOf(world: World, player: number, id: string): number {
  return openTo(world, player).find((window) => id !== '' && window.id === id)?.token ?? 0
}

/** A new window takes the place of one with the same id. */
const create: Actions[string] = ({ world }, player: number, _layout: unknown, id: string): number => {
  if (!world.objects.get(player)?.isPlayer) return 0
  const token = nextSerial(world)
  windowsOf(world).delete(tokenOf(world, player, id))
  windowsOf(world).set(token, { token, player, id, binds: new Map(), watched: new Set(), userData: null })
  return token
}

export const nuiActions: Actions = {
  NuiCreate: create,
  NuiCreateFromResRef: create,
  NuiDestroy: ({ world }, player: number, token: number): void =>
    void (windowOf(world, player, token) && windowsOf(world).delete(token)),
  NuiFindWindow: ({ world }, player: number, id: string): number => tokenOf(world, player, id),
  NuiGetNthWindow: ({ world }, player: number, nth: number): number => openTo(world, player)[nth]?.token ?? 0,
  NuiGetWindowId: ({ world }, player: number, token: number): string => windowOf(world, player, token)?.id ?? '',
  NuiSetBind: ({ world }, player: number, token: number, name: string, { value }: Json): void =>
    void windowOf(world, player, token)?.binds.set(name, value),
  NuiGetBind: ({ world }, player: number, token: number, name: string): Json =>
    json(windowOf(world, player, token)?.binds.get(name), 'There is no such bind.'),
  NuiSetBindWatch: ({ world }, player: number, token: number, name: string, isWatched: number): boolean => {
    const window = windowOf(world, player, token)
    window?.watched[isWatched ? 'add' : 'delete'](name)
    return window !== undefined
  },
  NuiGetNthBind: ({ world }, player: number, token: number, isWatched: number, nth: number): string => {
    const window = windowOf(world, player, token)
    return [...((isWatched ? window?.watched : window?.binds.keys()) ?? [])][nth] ?? ''
  },
  NuiSetUserData: ({ world }, player: number, token: number, { value }: Json): void =>
    void Object.assign(windowOf(world, player, token) ?? {}, { userData: value }),
  NuiGetUserData: ({ world }, player: number, token: number): Json =>
    json(windowOf(world, player, token)?.userData, 'There is no such window.'),
}
