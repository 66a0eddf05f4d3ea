import { findField } from '@modbuild/gff'
import { ScriptError, type Situation } from '@modbuild/nwscript/vm'
import { TYPES } from '../objects.ts'
import type { Actions, World } from '../world.ts'

function secondsPerHour({ data }: World): number {
  const [info] = data.gffs(['module.ifo'])
  return ((info && findField(info, 'Mod_MinPerHour', 'byte')?.value) || 2) * 60
}

export const commandActions: Actions = {
  DelayCommand: ({ world, self }, seconds: number, command: Situation): void => world.queue(seconds, command, self),
  AssignCommand: ({ world }, actor: number, command: Situation): void => world.queue(0, command, actor),
  ActionDoCommand: ({ world, self }, command: Situation): void => world.queue(0, command, self),
  ExecuteScript: ({ world }, name: string, self: number): void => {
    // Mods run scripts that may not exist, such as one for each item's tag, and the game passes over those.
    const script = world.scripts.load(name)
    if (script) world.run(script, { self })
    else if (name) world.print(`(ExecuteScript: there is no script "${name}")`)
  },
  SetScriptParam: ({ world }, name: string, value: string): void => void world.parameters[0].set(name, value),
  GetScriptParam: ({ world: { parameters } }, name: string): string => parameters.slice(1).at(-1)?.get(name) ?? '',
  GetScriptName: ({ world }, level: number): string => world.machine.running.at(level)?.name ?? '',
  GetScriptRecursionLevel: ({ world }): number => world.machine.running.length - 1,
  GetScriptInstructionsRemaining: ({ world }): number => Math.min(world.machine.instructionsLeft, 2 ** 31 - 1),
  AbortRunningScript: ({ world }, reason: string): void => world.machine.abort(world.decode(reason) || undefined),

  HoursToSeconds: ({ world }, hours: number): number => hours * secondsPerHour(world),
  GetTimeHour: ({ world }): number => Math.floor(world.clock.seconds / secondsPerHour(world)) % 24,
  GetTimeMinute: ({ world }): number => Math.floor((world.clock.seconds % secondsPerHour(world)) / 60),
  GetTimeSecond: ({ world }): number => Math.floor(world.clock.seconds % 60),
  GetTimeMillisecond: ({ world }): number => Math.round(world.clock.seconds * 1000) % 1000,
  GetMicrosecondCounter: ({ world }): number => Math.round(world.clock.seconds * 1e6),

  Modbuild_Fail: ({ world }, note: string, found: string, wanted: string): never => {
    const difference = found && `Expected ${wanted}, but found ${found}.`
    const message = [note, difference].filter(Boolean).join(': ') || 'The test failed.'
    throw new ScriptError('test/failed', world.decode(message))
  },
  Modbuild_Describe: ({ world, invalid }, id: number): string =>
    id === invalid ? 'OBJECT_INVALID' : `object ${id.toString(16)} (${world.objects.get(id)?.tag ?? 'destroyed'})`,
  Modbuild_Advance: ({ world }, seconds: number): void => world.advance(seconds),
  Modbuild_Seed: ({ world }, seed: number): void => {
    world.seed = seed
  },
  Modbuild_CreatePlayer: ({ world }, name: string): number =>
    world.objects.create({ type: TYPES.creature, name, isPlayer: true }).id,
}
