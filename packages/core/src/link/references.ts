import {
  type CodeFrame,
  type Diagnostic,
  extensionOf,
  isInputError,
  type Library,
  type Place,
  type Problem,
  RESOURCE,
  type Reference,
  SourceText,
} from '@modbuild/contract'
import type { TaskRecord } from '../tasks/record.ts'
import { Symbols } from './symbols.ts'

/** How many names a hint lists. */
const MOST_LISTED = 12

export interface LinkInput {
  /** Whose references are checked. */
  readonly own: readonly TaskRecord[]
  /** Of the targets that it uses. */
  readonly used: readonly TaskRecord[]
  /** Asked only if a reference is not met within the project. */
  libraries(): readonly Library[]
  /** A file's content, to quote the line of a broken reference. */
  read?(file: string): Buffer
  /** What plugins' linkers have said of resources, for the used targets too. `null` is for one that is fine. */
  readonly verdicts?: ReadonlyMap<string, Problem | null>
}

/**
 * Joins what files refer to with what files define. It knows no format, and no kind of name but `resource`. Each fact
 * costs a look-up or two, and each broken reference a bounded search for the nearest name.
 */
export function link({ own, used, libraries, read, verdicts }: LinkInput): Diagnostic[] {
  const records = [...own, ...used]
  if (!records.some((record) => record.refers)) return []
  const symbols = new Symbols(records, libraries)
  const frameAt = framesFrom(read)
  const diagnostics: Diagnostic[] = []
  const absent = new Set<string>()
  for (let index = 0; index < records.length; index++) {
    for (const reference of records[index].refers ?? []) {
      const { severity = 'warning', within } = reference
      const verdict = reference.kind === RESOURCE ? verdicts?.get(reference.name) : undefined
      if (severity === 'off' || verdict === null) continue
      if (!verdict && (index >= own.length || symbols.has(reference))) continue
      // The reference to the owner tells of that fault, and once is enough.
      if (within && !symbols.has(within)) continue
      const missing = reference.missing ?? (verdict ? undefined : missingFromGame(reference, symbols))
      if (missing !== undefined) {
        absent.add(missing)
        continue
      }
      const { file, line, column, length } = reference
      const problem = reference.problem ?? verdict ?? undefinedName(reference, symbols)
      diagnostics.push({ ...problem, severity, file, line, column, length, frame: frameAt(reference) })
    }
  }
  if (absent.size > 0) diagnostics.push(skipped([...absent].sort()))
  return diagnostics
}

function missingFromGame({ kind, name }: Reference, symbols: Symbols): string | undefined {
  if (kind !== RESOURCE || symbols.gameHas(extensionOf(name))) return undefined
  return `the game's ${extensionOf(name)} files`
}

function undefinedName(reference: Reference, symbols: Symbols): Problem {
  const { kind, name, label = name, within } = reference
  const subject = within ? `The ${within.kind} "${within.label ?? within.name}" has` : 'There is'
  const match = symbols.nearest(reference)
  const choices = match !== undefined ? [match] : within ? symbols.few(reference, MOST_LISTED) : []
  return {
    code: 'link/undefined',
    message: `${subject} no ${kind} named "${label}".`,
    hint: choices.length > 0 ? `Did you mean "${choices.join('" or "')}"?` : undefined,
  }
}

/** The message is the same for every target, so that a build shows it once. */
export function skipped(absent: readonly string[]): Diagnostic {
  const rest = absent.length > MOST_LISTED ? `, and ${absent.length - MOST_LISTED} more` : ''
  return {
    severity: 'info',
    code: 'link/skipped',
    message: 'Some references were not checked, as the game data that they point into is not at hand.',
    hint: `Missing: ${absent.slice(0, MOST_LISTED).join(', ')}${rest}. Point at the game with --game-data.`,
  }
}

function framesFrom(read: LinkInput['read']): (place: Place) => CodeFrame | undefined {
  const framers = new Map<string, SourceText | undefined>()
  return ({ file, line, column }: Place): CodeFrame | undefined => {
    if (!read || file === undefined || line === undefined) return undefined
    if (!framers.has(file)) {
      try {
        framers.set(file, SourceText.of(read(file)))
      } catch (error) {
        if (!isInputError(error)) throw error
        framers.set(file, undefined)
      }
    }
    return framers.get(file)?.frame(line, column)
  }
}
