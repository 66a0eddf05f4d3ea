import type { Situation } from '@modbuild/nwscript/vm'
import { act, clearActions, isCommandable, wait } from '../state/action-queue.ts'
import { runIfPresent } from '../state/events.ts'
import type { Actions } from '../world.ts'

export const commandActions: Actions = {
  DelayCommand: ({ world, self }, seconds: number, command: Situation): void => world.queue(seconds, command, self),
  AssignCommand: ({ world }, actor: number, command: Situation): void => world.queue(0, command, actor),
  ActionDoCommand: (call, command: Situation): void => act(call, () => call.world.resume(command, call.self)),
  ActionWait: wait,
  ClearAllActions: ({ world, self }, _alsoCombat: number, id: number = self): void => clearActions(world, id),
  GetCommandable: ({ world }, id: number): boolean => isCommandable(world, id),
  SetCommandable: ({ world }, value: number, id: number): void =>
    void world.objects.get(id)?.state.set('Commandable', value),
  ExecuteScript: ({ world }, name: string, self: number): void => runIfPresent(world, name, self, 'ExecuteScript'),
  SetScriptParam: ({ world }, name: string, value: string): void => void world.parameters[0].set(name, value),
  GetScriptParam: ({ world: { parameters } }, name: string): string => parameters.slice(1).at(-1)?.get(name) ?? '',
  GetScriptName: ({ world }, level: number): string => world.machine.running.at(level)?.name ?? '',
  GetScriptRecursionLevel: ({ world }): number => world.machine.running.length - 1,
  GetScriptInstructionsRemaining: ({ world }): number => Math.min(world.machine.instructionsLeft, 2 ** 31 - 1),
  AbortRunningScript: ({ world }, reason: string): void => world.machine.abort(world.decode(reason) || undefined),
}
