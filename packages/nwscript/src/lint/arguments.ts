import data from '../../../../schemas/script-lints.json' with { type: 'json' }
import type { FunctionDeclaration } from '../syntax/ast.ts'
import type { CallSite } from './function-scan.ts'
import { argumentAt, type Check, type LintContext, parameterName, positionsIn } from './values.ts'

/** These are the default and CLASS_TYPE_INVALID. */
const NO_CLASS: readonly unknown[] = [-1, 255]
/** These are METAMAGIC_NONE and METAMAGIC_ANY. */
const NO_METAMAGIC: readonly unknown[] = [0, 255]

export function positiveChecks(callee: FunctionDeclaration): Check[] {
  return positionsIn(data.positive, callee).map((position) => ({ call }: CallSite, lint: LintContext): void => {
    const argument = call.args[position - 1]
    const value = lint.values.constant(argument)
    if (typeof value !== 'number' || value > 0) return
    const message = `${parameterName(callee, position)} of ${callee.id.name.text} must be above 0, and is ${value}.`
    lint.warn('not-positive', argument, message, 'The effect does nothing.')
  })
}

export function castChecks(callee: FunctionDeclaration): Check[] {
  const casts = data.casts.filter((cast) => cast.function === callee.id.name.text)
  return casts.map((cast) => (site: CallSite, lint: LintContext): void => {
    const valueAt = (position: number): unknown => lint.values.constant(argumentAt(site, position))
    const { args } = site.call
    if (args[cast.spontaneous - 1] && valueAt(cast.spontaneous) && NO_CLASS.includes(valueAt(cast.class))) {
      const hint = `Give a CLASS_TYPE_* as ${parameterName(callee, cast.class)}.`
      lint.warn('spontaneous-without-class', args[cast.spontaneous - 1], 'A spontaneous cast needs a class.', hint)
    }
    const metamagic = args[cast.metamagic - 1]
    const isMetamagic = metamagic && (lint.values.constantName(metamagic) ?? 'METAMAGIC_').startsWith('METAMAGIC_')
    if (isMetamagic && valueAt(cast.cheat) && !NO_METAMAGIC.includes(valueAt(cast.metamagic) ?? 0)) {
      const message = `Metamagic is ignored when ${parameterName(callee, cast.cheat)} is TRUE.`
      lint.warn('cheat-metamagic', metamagic, message, 'The spell is cast in its plain form.')
    }
  })
}
