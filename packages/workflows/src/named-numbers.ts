import { InputError, LOCK_FILE, type Place } from '@modbuild/contract'
import { type NameReference, type NameResolver, STRING_SPACE, stringBase } from '@modbuild/games'
import type { TargetView } from '@modbuild/workspace'

/** The number that a source's name for a row or a string stands for, if the lock file has it. */
export function lockedNumber(view: TargetView, { space, name }: NameReference): number | undefined {
  const number = view.numberOf(space, name)
  return number === undefined || space !== STRING_SPACE
    ? number
    : number + stringBase(view.scope.settings.game as string)
}

/** Resolves names for a command that does not build, and so can give out no new number. */
export function lockedResolver(view: TargetView): NameResolver {
  return ({ space, name }: NameReference, place: Place): number => {
    const number = lockedNumber(view, { space, name })
    if (number !== undefined) return number
    const hint = 'Build the project first: that gives new names their numbers.'
    throw new InputError('sync/no-number', `"${space}:${name}" has no number in ${LOCK_FILE}`, { ...place, hint })
  }
}
