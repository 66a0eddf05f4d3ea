// What applying and removing an effect does to the world.
import { spawn } from '../blueprints.ts'
import { type GameObject, type Location, TYPES } from '../objects.ts'
import type { World } from '../world.ts'
import { NotModelled } from './calls.ts'
import { hitPointsOf, maxHitPointsOf, wornProperties } from './creatures.ts'
import { type Effect, type EffectPart, effectsOfKind, effectsOn, numbersOf, setEffects } from './effects.ts'
import { runIfPresent, SPELL_GETTERS } from './events.ts'
import { ASSOCIATE, associatesOf, setMaster } from './factions.ts'
import { numberOf } from './fields.ts'
import { isImmuneTo } from './immunity.ts'
import { DURATION, lasts, secondsLeft, startLasting } from './lasting.ts'
import { perWorld } from './per-world.ts'

const DEAD = -11
const MAGICAL = 8
const VISUALS = ['VisualEffect', 'Beam', 'Icon']
const DEFENCES = ['DamageResistance', 'DamageReduction', 'DamageImmunityIncrease', 'DamageImmunityDecrease']
const DEFENCE_PROPERTIES = [20, 22, 23, 24]

/** Says which effect has started the running script, and why. */
export const scriptedEffectOf: (world: World) => { running?: readonly [Effect, reason: number] } = perWorld(() => ({}))
/** Each effect that has made an object takes it along when it ends. The key is the effect's serial number. */
const madeBy = perWorld(() => new Map<number, number>())
const endedEarly = perWorld(() => new Set<number>())

function setHitPoints(target: GameObject, points: number): void {
  target.state.set('hitPoints', Math.min(points, maxHitPointsOf(target)))
}

function heal(target: GameObject, points: number): void {
  if (hitPointsOf(target) > (target.isPlayer ? -10 : 0)) setHitPoints(target, hitPointsOf(target) + points)
}

function damage(world: World, target: GameObject, effect: Effect): void {
  if (numberOf(target, 'Plot')) return
  const hasDefence =
    effectsOfKind(world, target.id, ...DEFENCES).length > 0 ||
    wornProperties(world, target.id).some(({ type }) => DEFENCE_PROPERTIES.includes(type))
  if (hasDefence || numberOf(target, 'Hardness') > 0)
    throw new NotModelled('The target resists damage, and the test world lacks the rules of combat.')
  let [left] = numbersOf(effect)
  const afterBlow = effectsOn(world, target.id).flatMap((other): Effect[] => {
    if (other.parts[0].kind !== 'TemporaryHitpoints') return [other]
    const points = numbersOf(other)[0] - left
    left = Math.max(0, -points)
    return points > 0 ? [{ ...other, parts: [{ ...other.parts[0], args: [points] }] }] : []
  })
  setEffects(world, target.id, afterBlow)
  setHitPoints(target, Math.max(hitPointsOf(target) - left, numberOf(target, 'IsImmortal') ? 1 : DEAD))
  target.state.set('GetLastDamager', effect.creator).set('GetTotalDamageDealt', numbersOf(effect)[0])
  if (hitPointsOf(target) <= 0) target.state.set('GetLastKiller', effect.creator)
}

/** These happen at once, and leave no effect behind. */
const AT_ONCE: Readonly<Record<string, (world: World, target: GameObject, effect: Effect) => void>> = {
  Damage: damage,
  Heal: (_, target, effect): void => heal(target, numbersOf(effect)[0]),
  Death: (_, target, { creator }): void => {
    if (numberOf(target, 'Plot') || numberOf(target, 'IsImmortal')) return
    target.state.set('hitPoints', DEAD).set('GetLastKiller', creator)
  },
  Resurrection: (_, target): void => {
    if (hitPointsOf(target) <= 0 && target.state.get('isRaiseable') !== 0) setHitPoints(target, 1)
  },
}

function isOn(world: World, id: number, { serial }: Effect): boolean {
  return effectsOn(world, id).some((other) => other.serial === serial)
}

function repeat(world: World, id: number, effect: Effect, seconds: number, work: () => void): void {
  if (seconds <= 0) return
  world.clock.after(seconds, (): void => {
    if (!isOn(world, id, effect)) return
    work()
    repeat(world, id, effect, seconds, work)
  })
}

/** `reason` is 1 when the effect is applied, 2 when it is removed and 3 at an interval, as is the order of its scripts. */
function runScriptOf(world: World, id: number, effect: Effect, reason: number): void {
  const scripted = scriptedEffectOf(world)
  const outer = scripted.running
  scripted.running = [effect, reason]
  world.because({}, () => runIfPresent(world, effect.parts[0].args[reason - 1] as string, id, 'EffectRunScript'))
  scripted.running = outer
}

function createAreaOfEffect(world: World, { parts, creator }: Effect, location: Location): GameObject {
  const [shape, ...scripts] = parts[0].args
  const object = world.objects.create({ type: TYPES.areaOfEffect, location })
  object.state.set('shape', shape).set('creator', creator)
  for (const [index, label] of ['OnEnter', 'Heartbeat', 'OnExit'].entries()) {
    if (scripts[index]) object.state.set(label, scripts[index])
  }
  for (const getter of SPELL_GETTERS) object.state.set(getter, world.objects.get(creator)?.state.get(getter))
  return object
}

/** A creature has one summoned creature at a time. */
function summon(world: World, { parts }: Effect, master: number, location: Location): GameObject | undefined {
  const creature = spawn(world, TYPES.creature, parts[0].args[0] as string)
  if (!creature) return undefined
  for (const { id } of associatesOf(world, master, ASSOCIATE.summoned)) world.objects.destroy(id)
  setMaster(creature, master, ASSOCIATE.summoned)
  return Object.assign(creature, { location })
}

function makeObject(world: World, effect: Effect, master: number, location: Location): void {
  const { kind } = effect.parts[0]
  const made =
    kind === 'AreaOfEffect'
      ? createAreaOfEffect(world, effect, location)
      : kind === 'SummonCreature' && summon(world, effect, master, location)
  if (!made) return
  madeBy(world).set(effect.serial, made.id)
  if (effect.durationType === DURATION.temporary)
    world.clock.after(effect.seconds, () => world.objects.destroy(made.id))
}

function start(world: World, target: GameObject, effect: Effect): void {
  const { id } = target
  const [{ kind, args }] = effect.parts
  AT_ONCE[kind]?.(world, target, effect)
  if (kind in AT_ONCE) return
  if (effect.durationType !== DURATION.instant && lasts(world, effect))
    setEffects(world, id, [...effectsOn(world, id), effect])
  makeObject(world, effect, id, target.location)
  if (kind === 'Regenerate') repeat(world, id, effect, args[1] as number, () => heal(target, args[0] as number))
  if (kind !== 'RunScript') return
  runScriptOf(world, id, effect, 1)
  if (args[2]) repeat(world, id, effect, args[3] as number, () => runScriptOf(world, id, effect, 3))
  if (effect.durationType !== DURATION.temporary) return
  world.clock.after(secondsLeft(world, effect), (): void => {
    if (world.objects.get(id) && !endedEarly(world).has(effect.serial)) runScriptOf(world, id, effect, 2)
  })
}

function unlinked(world: World, effect: Effect, parts: readonly EffectPart[], type: number, seconds: number): Effect[] {
  return parts.map((part) => ({ ...effect, ...startLasting(world, type, seconds), parts: [part] }))
}

/** A link fails as a whole if the target is immune to all of it but what is only seen. */
export function applyTo(world: World, target: GameObject, effect: Effect, durationType: number, seconds: number): void {
  const isStopped = ({ kind }: EffectPart): boolean =>
    (kind !== 'Death' || effect.subtype === MAGICAL) && isImmuneTo(world, target, kind, effect.creator)
  const parts = effect.parts.filter((part) => !isStopped(part))
  if (parts.length < effect.parts.length && parts.every(({ kind }) => VISUALS.includes(kind))) return
  for (const one of unlinked(world, effect, parts, durationType, seconds)) start(world, target, one)
}

export function applyAt(world: World, location: Location, effect: Effect, durationType: number, seconds: number): void {
  for (const one of unlinked(world, effect, effect.parts, durationType, seconds)) {
    makeObject(world, one, effect.creator, location)
  }
}

export function removeEffects(world: World, id: number, test: (effect: Effect) => boolean): void {
  const all = effectsOn(world, id)
  const kept = all.filter((effect) => !test(effect))
  setEffects(world, id, kept)
  for (const effect of all.filter(test)) {
    world.objects.destroy(madeBy(world).get(effect.serial) ?? -1)
    if (effect.parts[0].kind !== 'RunScript') continue
    endedEarly(world).add(effect.serial)
    runScriptOf(world, id, effect, 2)
  }
}
