import { type NameReference, STRING_SPACE, stringBase } from '@modbuild/games'
import type { TargetView } from '@modbuild/workspace'

/** The number that a source's name for a row or a string stands for, if the lock file has it. */
export function lockedNumber(view: TargetView, { space, name }: NameReference): number | undefined {
  const number = view.numberOf(space, name)
  return number === undefined || space !== STRING_SPACE
    ? number
    : number + stringBase(view.scope.settings.game as string)
}
