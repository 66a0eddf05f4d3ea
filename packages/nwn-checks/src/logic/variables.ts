import { DEFINES, type LinkContext, type Problem } from '@modbuild/contract'
import type { Kind } from '../kinds.ts'
import { Patterns } from './patterns.ts'

const KINDS = ['int', 'float', 'string', 'object', 'location', 'json'].map((type) => `${type} variable`)

/**
 * A variable that nothing sets may well be set by the game, a hak or a builder. So a read is reported only if the same
 * name is set as another type, which nothing reads.
 */
export function judgeVariable(context: LinkContext, kind: Kind, name: string): Problem | undefined {
  const isSet = (as: Kind): boolean => context.names(DEFINES + as).has(name)
  if (isSet(kind)) return undefined
  const other = KINDS.find((as) => isSet(as) && !context.names(as).has(name))
  if (!other || new Patterns(context, [`new ${kind}`]).isLikelyMade(name)) return undefined
  const [read, set] = [kind, other].map((one) => one.split(' ')[0])
  return {
    code: 'link/variable-type',
    message: `The variable "${name}" is read as ${read} here, but is only set as ${set}.`,
    hint: 'Each type has its own variables, so this finds nothing. Use one type in both places.',
  }
}
