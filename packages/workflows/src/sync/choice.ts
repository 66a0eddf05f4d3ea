import { type Diagnostic, didYouMean, nameMatcher, usageError } from '@modbuild/contract'
import { splitResourceName } from '@modbuild/games'
import { CARRIED, isUsuallyOwn, OBJECT_TYPES, type ObjectType, whyNeverCopied } from '@modbuild/gff'

export interface ChoiceFlags {
  readonly fields?: readonly string[]
  readonly except?: readonly string[]
  readonly blueprints?: readonly string[]
  readonly types?: readonly string[]
  readonly areas?: readonly string[]
}

/** The patterns of one flag. It remembers what it was asked about, to tell of a pattern that never matched. */
class Patterns {
  readonly #flag: string
  readonly #patterns: readonly string[]
  readonly #test: (name: string) => boolean
  readonly #answers = new Map<string, boolean>()

  constructor(flag: string, patterns: readonly string[] | undefined) {
    if (patterns?.length === 0) throw usageError('bad-call', `--${flag} is empty.`)
    this.#flag = flag
    this.#patterns = patterns ?? []
    this.#test = nameMatcher(this.#patterns)
  }

  get isGiven(): boolean {
    return this.#patterns.length > 0
  }

  has(name: string): boolean {
    if (!this.#answers.has(name)) this.#answers.set(name, this.#test(name))
    return this.#answers.get(name) as boolean
  }

  /** A resource matches with or without its extension. Any resource does if there are no patterns. */
  admits(resource: string): boolean {
    return !this.isGiven || [splitResourceName(resource).resref, resource].filter((name) => this.has(name)).length > 0
  }

  /** Says whether a pattern gives the name in full, and not by a wildcard. */
  names(name: string): boolean {
    return this.#patterns.some((pattern) => pattern.toLowerCase() === name.toLowerCase())
  }

  unmatched(what: string, severity: Diagnostic['severity']): Diagnostic[] {
    const known = [...this.#answers.keys()]
    return this.#patterns
      .filter((pattern) => !known.some(nameMatcher([pattern])))
      .map((pattern) => ({
        severity,
        code: 'sync/no-match',
        message: `"${pattern}" in --${this.#flag} matches no ${what}.`,
        hint: didYouMean(pattern, known),
      }))
  }
}

/** Which fields of which objects the user has asked for. */
export class Choice {
  readonly areas: Patterns
  readonly blueprints: Patterns
  readonly #fields: Patterns
  readonly #except: Patterns
  readonly #types: ReadonlySet<string>
  readonly #verdicts = new Map<string, boolean>()

  constructor({ fields, except, blueprints, types, areas }: ChoiceFlags) {
    for (const label of fields ?? []) {
      const cause = whyNeverCopied(label)
      if (cause) throw usageError('never-copied', `${label} is never copied from a blueprint: ${cause}.`)
    }
    const named = types?.map((type) => type.toLowerCase())
    const unknown = named?.find((type) => !OBJECT_TYPES.includes(type as ObjectType))
    if (unknown !== undefined) {
      const hint = didYouMean(unknown, OBJECT_TYPES) ?? `The types are ${OBJECT_TYPES.join(', ')}.`
      throw usageError('bad-call', `There is no type of object "${unknown}".`, hint)
    }
    this.#types = new Set(named ?? OBJECT_TYPES.filter((type) => type !== CARRIED))
    this.#fields = new Patterns('fields', fields)
    this.#except = new Patterns('except', except)
    this.blueprints = new Patterns('blueprints', blueprints)
    this.areas = new Patterns('areas', areas)
  }

  hasType(type: ObjectType): boolean {
    return this.#types.has(type)
  }

  readonly hasField = (label: string): boolean => {
    let verdict = this.#verdicts.get(label)
    if (verdict === undefined) {
      const [fields, isExcepted] = [this.#fields, this.#except.has(label)]
      const isAsked = (fields.has(label) || !fields.isGiven) && (!isUsuallyOwn(label) || fields.names(label))
      verdict = isAsked && !isExcepted && whyNeverCopied(label) === undefined
      this.#verdicts.set(label, verdict)
    }
    return verdict
  }

  /** Once all areas have been looked at. A slip in --except would overwrite the very field that it was to spare. */
  unmatched(): Diagnostic[] {
    const field = 'field of the blueprints that were compared'
    return [
      ...this.areas.unmatched('area', 'warning'),
      ...this.blueprints.unmatched('blueprint that is placed', 'warning'),
      ...this.#fields.unmatched(field, 'warning'),
      ...this.#except.unmatched(field, this.#verdicts.size > 0 ? 'error' : 'warning'),
    ]
  }
}
