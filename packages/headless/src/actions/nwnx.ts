// NWNX is a server's extension. Its calls are recorded as `Plugin_Function`, and a test gives their results.
import { OBJECT_INVALID, ScriptError } from '@modbuild/nwscript/vm'
import { callsOf } from '../state/calls.ts'
import { perWorld } from '../state/per-world.ts'
import { capitalized, VALUE_TYPES } from '../test-include.ts'
import type { Actions, WorldCall } from '../world.ts'

type Handler = Actions[string]

/** A test's result for an NWNX function is kept under this key, since one function may give values of several types. */
export function resultKey(name: string, type: string): string {
  return `${name} ${type}`
}

const TYPES = [...VALUE_TYPES, 'location', 'effect', 'itemproperty', 'json', 'event', 'talent', 'sqlquery', 'cassowary']

const stackOf = perWorld(() => ({ name: '', about: OBJECT_INVALID, pushed: [] as [type: string, value: unknown][] }))

function push({ world }: WorldCall, type: string, value: unknown): void {
  // The last argument is pushed first.
  stackOf(world).pushed.unshift([type, value])
}

function run({ world, self }: WorldCall, plugin: string, name: string): void {
  const stack = stackOf(world)
  const pushed = stack.pushed.splice(0)
  stack.name = `${plugin}_${name}`
  stack.about = (pushed.find(([type]) => type === 'object')?.[1] as number | undefined) ?? self
  const [types, args] = [pushed.map(([type]) => type), pushed.map(([, value]) => value)]
  callsOf(world).record(stack.name, self, args, types)
}

function pop({ world }: WorldCall, type: string): unknown {
  const { name, about } = stackOf(world)
  const supplied = callsOf(world).take(resultKey(name, type), [about])
  if (supplied) return supplied.value
  const advice = `Give it with Supply${capitalized(type)}("${name}", …) from modbuild_world.`
  throw new ScriptError('vm/missing-action', `The script needs the result of ${name || 'an NWNX call'}. ${advice}`)
}

export const nwnxActions: Actions = {
  NWNXCall: run,
  ...Object.fromEntries(
    TYPES.flatMap((type): [string, Handler][] => {
      const noun = type === 'sqlquery' ? 'Sqlquery' : capitalized(type)
      return [
        [`NWNXPush${noun}`, (call, value: unknown): void => push(call, type, value)],
        [`NWNXPop${noun}`, (call): unknown => pop(call, type)],
      ]
    }),
  ),
}

const OLD_MARK = 'NWNXEE!'
const OLD_CARRIERS = /^(?:[GS]etLocal(Int|Float|String|Object|Json)|Tag(Effect|ItemProperty)|PlaySound)$/

/** Before the game had actions for NWNX, its includes passed a marked string to ordinary actions. */
export function withOldNwnx(name: string, ordinary: Handler | undefined): Handler | undefined {
  const carrier = OLD_CARRIERS.exec(name)
  if (!carrier || !ordinary) return ordinary
  const [, local, tagged] = carrier
  const type = (local ?? tagged)?.toLowerCase()
  return (call, ...args: unknown[]): unknown => {
    const text = args[type ? 1 : 0]
    if (typeof text !== 'string' || !text.startsWith(OLD_MARK)) return ordinary(call, ...args)
    const [plugin, called, operation] = text.split('!').slice(-3)
    if (!type) return run(call, plugin, called)
    if (operation === 'POP') return pop(call, type)
    push(call, type, args[local ? 2 : 0])
    return args[0]
  }
}
