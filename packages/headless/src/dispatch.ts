// Decides what answers a call of an action: a result that the test gave, a user's handler, the model, or the record.
import { memoize, nearest } from '@modbuild/contract'
import {
  type ActionCall,
  type ActionHandler,
  type ActionSignature,
  ScriptError,
  VirtualMachine,
} from '@modbuild/nwscript/vm'
import { catalogOf } from './actions/catalog.ts'
import { withOldNwnx } from './actions/nwnx.ts'
import { callsOf, NotModelled, typeOfSlots } from './state/calls.ts'
import { capitalized } from './test-include.ts'
import type { World, WorldCall, WorldOptions } from './world.ts'

/** Tells of a handler that was probably meant for this action. */
function misspeltHandler(world: World, action: string, { actions = {} }: WorldOptions): string {
  const known = new Set(Array.from(world.scripts.api.actions.values(), ({ name }) => name))
  const near = Object.keys(actions).find((name) => !known.has(name) && nearest(action, [name]))
  return near ? `A handler is named ${near}, which is no action. ` : ''
}

function missing(world: World, { name, result }: ActionSignature, reason: string): ScriptError {
  const type = typeOfSlots(world, result)
  const remedy = type ? `Give its result with Supply${capitalized(type)}("${name}", …)` : `Call IgnoreAction("${name}")`
  const advice = `${remedy} from modbuild_world, or write it with mockActions() in modbuild.config.ts.`
  return new ScriptError('vm/missing-action', `The script calls ${name}. ${reason} ${advice}`)
}

function handlerFor(world: World, signature: ActionSignature, options: WorldOptions): ActionHandler {
  const { name } = signature
  const { modelled, helpers, recorded, alsoRecorded } = catalogOf(world.scripts.settings.game)
  const calls = callsOf(world)
  const record = (call: WorldCall, ...args: unknown[]): void => calls.record(name, call.self, args)
  const model = modelled.get(name) ?? helpers.get(name)
  const builtIn: ActionHandler<WorldCall> | undefined =
    model && alsoRecorded.has(name)
      ? (call, ...args: unknown[]): unknown => {
          record(call, ...args)
          return model(call, ...args)
        }
      : (model ?? (recorded.has(name) ? record : undefined))
  const handler = options.actions?.[name] ?? options.actions?.[signature.ordinal] ?? withOldNwnx(name, builtIn)
  return ({ self, invalid }: ActionCall, ...args: unknown[]): unknown => {
    const call = { world, self, invalid }
    const supplied = calls.suppliedFor(signature, self, args)
    if (supplied) {
      record(call, ...args)
      return supplied.value
    }
    if (!handler)
      throw missing(world, signature, `${misspeltHandler(world, name, options)}The test world lacks that action.`)
    try {
      return handler(call, ...args)
    } catch (error) {
      throw error instanceof NotModelled ? missing(world, signature, error.message) : error
    }
  }
}

/** A handler is made when its action is first called, so a world costs the same however many actions there are. */
export function machineFor(world: World, options: WorldOptions): VirtualMachine {
  const { structures, recorded, alsoRecorded } = catalogOf(world.scripts.settings.game)
  callsOf(world).isRecorded = (name: string): boolean => recorded.has(name) || alsoRecorded.has(name)
  const machine = new VirtualMachine({ ...options, api: world.scripts.api, actions: {}, structures })
  machine.handlerOf = memoize((signature: ActionSignature) => handlerFor(world, signature, options))
  return machine
}
