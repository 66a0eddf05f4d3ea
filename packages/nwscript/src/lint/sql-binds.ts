import { nearest, suggesting } from '@modbuild/contract'
import { sqlParameters } from '@modbuild/io'
import type { NameUse } from '../names/flows.ts'
import type { LintContext } from './values.ts'

/** Holds each name that a function binds against the query that the same function has prepared. */
export function checkBinds(uses: readonly NameUse[], lint: LintContext): void {
  for (const { meaning, name, call, span, isGuess } of uses) {
    if (meaning !== 'sql parameter' || isGuess) continue
    const origins = call.args.map((argument) => lint.values.origin(argument))
    const queries = uses.filter((use) => use.meaning === 'sql' && origins.includes(use.call))
    if (queries.length !== 1 || queries[0].isGuess) continue
    const known = sqlParameters(queries[0].name)
    if (known.includes(name)) continue
    const match = nearest(name, known)
    const hint = known.length > 0 ? `It has ${known.join(', ')}.` : 'It has no parameters.'
    lint.warn('sql-parameter', span, `The query has no parameter "${name}".`, { hint, ...suggesting(name, match) })
  }
}
