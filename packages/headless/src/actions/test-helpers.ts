// The actions behind the includes for tests, in every game.
import { didYouMean } from '@modbuild/contract'
import { type ActionSignature, OBJECT_INVALID, ScriptError } from '@modbuild/nwscript/vm'
import { dumpValue } from '../json-value.ts'
import type { Location } from '../objects.ts'
import { type Call, callsOf, typeOfSlots } from '../state/calls.ts'
import type { Effect } from '../state/effects.ts'
import { capitalized, VALUE_TYPES } from '../test-include.ts'
import type { Actions, World } from '../world.ts'
import type { Json } from './json.ts'
import { resultKey } from './nwnx.ts'

const STRUCTURES = ['effect', 'event', 'location', 'talent', 'itemproperty', 'sqlquery', 'cassowary', 'json']

export function testFailure(world: World, message: string): ScriptError {
  return new ScriptError('test/failed', world.decode(message))
}

/** Gives nothing for a function of NWNX, which is declared nowhere. */
function signatureOf(world: World, name: string): ActionSignature | undefined {
  const all = [...world.scripts.api.actions.values()]
  const found = all.find((action) => action.name === name)
  if (found || name.startsWith('NWNX_')) return found
  const hint = didYouMean(
    name,
    Array.from(all, (action) => action.name),
  )
  throw testFailure(world, `"${name}" is no action of the game, and no function of NWNX. ${hint ?? ''}`.trim())
}

function supply(world: World, name: string, type: string | undefined, value: unknown, about: number): void {
  const signature = signatureOf(world, name)
  const wanted = signature ? typeOfSlots(world, signature.result) : type
  if (wanted !== type) {
    const right = wanted ? `Supply${capitalized(wanted)}` : 'IgnoreAction'
    throw testFailure(world, `${name} gives ${wanted ? `a result of type ${wanted}` : 'no result'}. Use ${right}.`)
  }
  callsOf(world).supply(signature ? name : resultKey(name, String(type)), value, about)
}

/** Without this, a count of zero would say nothing. */
function checkRecorded(world: World, name: string): void {
  if (signatureOf(world, name) && !callsOf(world).isKept(name))
    throw testFailure(world, `The calls of ${name} are not recorded. Check what it does, or give its result first.`)
}

function callOf(world: World, name: string, nth: number): Call {
  checkRecorded(world, name)
  const call = callsOf(world).call(name, nth)
  if (call) return call
  const count = callsOf(world).count(name)
  throw testFailure(
    world,
    count ? `${name} has no recorded call ${nth}. The first is call 0.` : `${name} was not called.`,
  )
}

function plain(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(plain).join(', ')}]`
  return typeof value === 'number' && !Number.isInteger(value) ? String(Number(value.toPrecision(7))) : String(value)
}

const FORMATS: Readonly<Record<string, (value: never) => string>> = {
  int: plain,
  float: plain,
  string: plain,
  vector: plain,
  object: (id: number): string => id.toString(16),
  json: ({ value }: Json): string => dumpValue(value),
  location: ({ area, position, facing }: Location): string =>
    `${area.toString(16)} ${plain(position)} ${plain(facing)}`,
  effect: (effect: Effect | null): string =>
    effect?.parts.map(({ kind, args }) => `Effect${kind}(${args.map(plain).join(', ')})`).join(' + ') ?? '',
}

export const testHelpers: Actions = {
  Modbuild_Fail: ({ world }, note: string, found: string, wanted: string): never => {
    const difference = found && `Expected ${wanted}, but found ${found}.`
    throw testFailure(world, [note, difference].filter(Boolean).join(': ') || 'The test failed.')
  },
  Modbuild_Describe: ({ world, invalid }, id: number): string =>
    id === invalid ? 'OBJECT_INVALID' : `object ${id.toString(16)} (${world.objects.get(id)?.tag ?? 'destroyed'})`,
  Modbuild_Advance: ({ world }, seconds: number): void => world.advance(seconds),
  Modbuild_Seed: ({ world }, seed: number): void => {
    world.seed = seed
  },
  ...Object.fromEntries(
    [...VALUE_TYPES, ...STRUCTURES].map((type): [string, Actions[string]] => [
      `Modbuild_Supply${capitalized(type)}`,
      ({ world }, name: string, value: unknown, about: number): void => supply(world, name, type, value, about),
    ]),
  ),
  Modbuild_IgnoreAction: ({ world }, name: string): void => supply(world, name, undefined, undefined, OBJECT_INVALID),
  Modbuild_CountCalls: ({ world }, name: string): number => {
    checkRecorded(world, name)
    return callsOf(world).count(name)
  },
  Modbuild_GetCaller: ({ world }, name: string, nth: number): number => callOf(world, name, nth).self,
  Modbuild_GetCallArgument: ({ world }, name: string, index: number, nth: number): string => {
    const { args, types } = callOf(world, name, nth)
    if (!(index in args)) throw testFailure(world, `${name} has no argument ${index}. The first is argument 0.`)
    const type =
      types?.[index] ?? typeOfSlots(world, signatureOf(world, name)?.parameters[index].slots ?? []) ?? 'action'
    if (!FORMATS[type]) throw testFailure(world, `An argument of type ${type} cannot be given as text.`)
    return FORMATS[type](args[index] as never)
  },
}
