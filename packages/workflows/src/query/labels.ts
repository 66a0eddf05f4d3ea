import { type Diagnostic, nearest } from '@modbuild/contract'
import type { JSONValue } from 'json-p3'
import { rooted, testOf, textOf } from './json-path.ts'
import type { QueryRequest } from './query.ts'

/** A label that is spelt wrongly finds nothing, and JSONPath sees no fault in that. */
export class Labels {
  readonly #named: Set<string>
  readonly #compared: readonly string[]
  /** The path looks for this label at the top of each file. */
  readonly #first: string | undefined
  #isAtTop = false
  /** A test has these labels alone, with nothing to compare them to. */
  readonly #lone: readonly string[]
  readonly #zeros = new Set<string>()
  readonly #seen = new Set<string>(['__struct_id'])
  readonly #localised = new Set<string>()

  constructor({ path, where = '', fields = [] }: Omit<QueryRequest, 'files'>) {
    const text = [...[path, ...fields].map(rooted), testOf(where)].join('\n')
    this.#first = /^\$\.(\w+)/.exec(rooted(path))?.[1]
    const named = text.matchAll(/\[\s*(['"])([^'"\\]*)\1\s*\]|(['"])(?:\\.|(?!\3).)*\3|\.([a-z_]\w*(?: \w+$)?)/gim)
    this.#named = new Set(Array.from(named, (match) => match[2] ?? match[4] ?? []).flat())
    this.#lone = Array.from(
      text.matchAll(/(?:^|[?!]|&&|\|\|)\s*\(?@\.(\w+)\s*\)?\s*(?=$|\]|&&|\|\|)/gm),
      ([, label]) => label,
    )
    this.#compared = Array.from(text.matchAll(/\.(\w+)\s*[=!]=\s*['"]/g), ([, label]) => label)
  }

  learn(data: JSONValue): void {
    this.#isAtTop ||= Object.hasOwn(data as object, this.#first ?? '')
    if (this.#compared.length + this.#lone.length > 0 || [...this.#named].some((label) => !this.#seen.has(label)))
      this.#walk(data)
  }

  #walk(value: JSONValue): void {
    if (typeof value !== 'object' || value === null) return
    if (Array.isArray(value)) for (const item of value) this.#walk(item)
    else {
      for (const label in value) {
        const inner = value[label]
        this.#seen.add(label)
        if (inner === 0) this.#zeros.add(label)
        if (typeof inner !== 'object') continue
        if (textOf(inner) !== undefined) this.#localised.add(label)
        this.#walk(inner)
      }
    }
  }

  /** `added` is a label that no file needs to have. */
  notes(added?: string): Diagnostic[] {
    const note = (message: string, hint?: string): Diagnostic => ({
      severity: 'warning',
      code: 'query/label',
      message,
      hint,
    })
    const unseen = [...this.#named].filter((label) => !this.#seen.has(label) && label !== added)
    const first = this.#first
    const isDeeper = first !== undefined && first !== added && !this.#isAtTop && this.#seen.has(first)
    return [
      ...(isDeeper
        ? [note(`These files have "${first}" only inside lists or rows.`, `Write ..${first} to look there.`)]
        : []),
      ...unseen.map((label) => {
        const meant = nearest(label, this.#seen)
        return note(`None of these files has a field or column "${label}".`, meant && `Did you mean "${meant}"?`)
      }),
      ...this.#lone
        .filter((label) => this.#zeros.has(label))
        .map((label) =>
          note(
            `@.${label} alone asks whether the field is there, even as 0.`,
            `Write @.${label} == 1 or @.${label} == 0.`,
          ),
        ),
      ...this.#compared
        .filter((label) => this.#localised.has(label))
        .map((label) =>
          note(`${label} is a localised string, which is never equal to a text.`, `Write text(@.${label}).`),
        ),
    ]
  }
}
