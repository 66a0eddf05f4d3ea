import { RESOURCE, type Reference, type TaskContext } from '@modbuild/contract'
import type { Unit } from '../unit.ts'
import type { NameUse } from './flows.ts'
import { MEANINGS } from './parameters.ts'

/** Texts in other languages name nothing outside their script. Rows and strings are only for an editor to explain. */
const NO_FACTS: ReadonlySet<string> = new Set(['sql', 'sql parameter', 'json', 'row', 'strref'])

export function nameOf({ meaning, name, owner }: NameUse, nameLimit: number): string | undefined {
  // The game cuts a longer name short, and scripts do rely on that.
  const resource = (resref: string, extension: string): string =>
    `${resref.slice(0, nameLimit).toLowerCase()}.${extension}`
  const { extension, within = '' } = MEANINGS[meaning]
  // `****` is how a table says "none", and scripts use it to turn off the default script of an area of effect.
  // Some of NWNX's calls take either the name of a script or a piece of code.
  if (extension) return /[^\s*]/.test(name) && !name.includes(';') ? resource(name, extension) : undefined
  if (owner === undefined) return name
  const ownerType = MEANINGS[within].extension
  return `${ownerType ? resource(owner, ownerType) : owner}:${name}`
}

/**
 * States what a file defines and refers to. A name is judged at its first use, and its other uses are only listed. So is
 * the literal that a constant or a variable takes it from.
 */
export function stateNames(context: TaskContext, unit: Unit, uses: readonly NameUse[], nameLimit: number): void {
  const file = unit.path
  const stated = new Set<string>()
  const isNew = (key: string): boolean => stated.size < stated.add(key).size
  for (const use of uses) {
    const { meaning, span, literal } = use
    const { kind, defines } = MEANINGS[meaning]
    const name = NO_FACTS.has(kind) ? undefined : nameOf(use, nameLimit)
    if (name === undefined) continue
    if (use.isPattern) {
      const pattern = name.replace(/\*+/g, '*')
      if (isNew(`${meaning}*${pattern}`)) context.define({ kind: `pattern of a ${meaning}`, name: pattern })
      continue
    }
    // A mod has far more variables than other names, so a file lists each only once.
    const isVariable = kind.endsWith(' variable')
    const isFirst = (isVariable || !use.isGuess) && isNew(`${kind === RESOURCE ? kind : meaning} ${name}`)
    if (isVariable && !isFirst) continue
    for (const at of literal && literal !== span && !isVariable ? [span, literal] : [span]) {
      const isJudged = isFirst && at === span
      if (!isVariable && !isNew(`${at.start} ${defines} ${kind} ${name}`) && !isJudged) continue
      const { line, column, length, endLine, endColumn } = unit.position(at)
      const severity = defines || isJudged ? undefined : 'off'
      const judgedAs = defines || !isJudged || kind === RESOURCE ? undefined : meaning
      const fact: Reference = { kind, name, file, line, column, length, endLine, endColumn, severity, judgedAs }
      if (defines) context.define(fact)
      else context.refer(fact)
    }
  }
}
