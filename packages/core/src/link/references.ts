import {
  type Diagnostic,
  extensionOf,
  firstFew,
  groupBy,
  type Library,
  once,
  type Plugin,
  type Problem,
  RESOURCE,
  type Reference,
  suggesting,
} from '@modbuild/contract'
import type { TaskRecord } from '../tasks/record.ts'
import { Symbols } from './symbols.ts'

/** How many names a hint lists. */
const MOST_LISTED = 12

/** Joins references with definitions. It knows no format, and no kind of name but `resource`. */
export class References {
  /** The data that would have been needed to judge some reference. */
  readonly missing: Set<string>
  readonly #symbols: () => Symbols

  /** `libraries` is called only if a reference is not met within the project. */
  constructor(records: readonly TaskRecord[], libraries: () => readonly Library[], missing: Iterable<string> = []) {
    this.#symbols = once(() => new Symbols(records, libraries))
    this.missing = new Set(missing)
  }

  /** Says what is wrong with a reference, if anything is. `verdict` is a problem that a plugin has found with it. */
  judge(reference: Reference, verdict?: Problem): Problem | undefined {
    if (reference.judgedAs !== undefined) return verdict
    const symbols = this.#symbols()
    const { kind, name, within } = reference
    if (!verdict && symbols.has(reference)) return undefined
    // The reference to the owner reports that fault, and once is enough.
    if (within && !symbols.has(within)) return undefined
    const isUnknowable = !verdict && kind === RESOURCE && !symbols.gameHas(extensionOf(name))
    const missing = reference.missing ?? (isUnknowable ? `the game's ${extensionOf(name)} files` : undefined)
    if (missing === undefined) return reference.problem ?? verdict ?? undefinedName(reference, symbols)
    this.missing.add(missing)
    return undefined
  }

  /** The note on what could not be judged. Its message is the same for every target, so that a build shows it once. */
  notes(plugins: readonly Plugin[] = []): Diagnostic[] {
    const missing = [...this.missing].sort()
    if (missing.length === 0) return []
    const remedyFor = (data: string): string =>
      plugins.flatMap(({ linker }) => linker?.remedy?.(data) ?? [])[0] ?? 'Point at the game with --game-data.'
    const message = 'Some references were not checked, as the game data that they point into is not at hand.'
    const hints = Array.from(
      groupBy(missing, remedyFor),
      ([remedy, data]) => `Missing: ${firstFew(data, MOST_LISTED)}. ${remedy}`,
    )
    return [{ severity: 'info', code: 'link/skipped', message, hint: hints.join(' ') }]
  }
}

function undefinedName(reference: Reference, symbols: Symbols): Problem {
  const { kind, name, label = name, within } = reference
  const subject = within ? `The ${within.kind} "${within.label ?? within.name}" has` : 'There is'
  const problem = { code: 'link/undefined', message: `${subject} no ${kind} named "${label}".` }
  const match = symbols.nearest(reference)
  if (match !== undefined) return { ...problem, ...suggesting(label, match) }
  const choices = within ? symbols.few(reference, MOST_LISTED) : []
  return { ...problem, hint: choices.length > 0 ? `Did you mean "${choices.join('" or "')}"?` : undefined }
}
