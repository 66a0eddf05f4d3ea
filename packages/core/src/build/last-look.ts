import type { Diagnostic } from '@modbuild/contract'
import type { RecordingDisk, Stamp } from '@modbuild/files'
import type { Basis, SnapshotChanges } from '../cache/snapshot.ts'
import type { State } from '../cache/state.ts'
import { isTaskRead, type TaskKey, type TaskRecord } from '../tasks/record.ts'

export interface Outcome {
  readonly previous: ReadonlyMap<TaskKey, TaskRecord>
  readonly current: ReadonlyMap<TaskKey, TaskRecord>
  readonly ran: ReadonlySet<TaskKey>
  readonly roots: ReadonlySet<TaskKey>
  /** Gives the absolute path of a file that a record names. */
  locate(file: string): string
}

/**
 * What a pass may take from the snapshot of the same request, when only the content of some sources has changed since.
 * Every other question of a task then has its old answer. If the tasks that ran state the same names as before, the
 * findings are the old ones too.
 */
export class LastLook {
  /** The hashes that the changed files had. */
  readonly oldHashes: ReadonlySet<string>
  readonly basis: Basis
  readonly #changes: SnapshotChanges
  readonly #consulted: ReadonlySet<string>

  private constructor(changes: SnapshotChanges, consulted: ReadonlySet<string>, oldHashes: ReadonlySet<string>) {
    this.#changes = changes
    this.#consulted = consulted
    this.oldHashes = oldHashes
    this.basis = changes.basis
  }

  /** Call it once discovery has found the same sources. It gives nothing if more than tasks read a changed path. */
  static of(changes: SnapshotChanges, { files }: State, { listings }: RecordingDisk): LastLook | undefined {
    const consulted = new Set(changes.basis.consulted)
    const oldHashes = new Set<string>()
    for (const path of changes.changed) {
      const hash = files.get(path)?.hash
      if (consulted.has(path) || (hash === undefined && !listings.has(path))) return undefined
      if (hash !== undefined) oldHashes.add(hash)
    }
    return new LastLook(changes, consulted, oldHashes)
  }

  /** This pass rests on all that the last one looked at, so the next snapshot must cover that. Call it after packing. */
  handOn(disk: RecordingDisk, { files }: State): void {
    this.#changes.unchanged.forEach((stamp: Stamp, path: string): void => {
      // An input that has changed after all must spoil the snapshot. An output just has its new stamp.
      if (!disk.seen.has(path) || files.has(path) || this.#consulted.has(path)) disk.note(path, stamp)
    })
    for (const path of this.#consulted) disk.consulted.add(path)
  }

  /** Gives the last findings, if they had no errors and the linker would be shown nothing new. */
  findingsAfter({ previous, current, ran, roots, locate }: Outcome): readonly Diagnostic[] | undefined {
    const { ok, diagnostics } = this.#changes.report
    if (!ok) return undefined
    const linked = new Set(this.basis.linked)
    const viewIn = (records: Outcome['current']): ((key: TaskKey) => string) => {
      const speakersOf = speakerFinder(records, roots)
      return (key: TaskKey): string => {
        const record = records.get(key) as TaskRecord
        // A finding quotes its line, so a file that nobody consulted has none, and its references may move.
        const refers = record.refers?.map(({ line, column, endLine, endColumn, ...rest }) =>
          line === undefined || rest.file === undefined || this.#consulted.has(locate(rest.file))
            ? [rest, line, column, endLine, endColumn]
            : rest,
        )
        const resources = record.resources?.map(({ name, hash, file, mentions }) => [
          name,
          file,
          mentions,
          linked.has(hash) && hash,
        ])
        // No finding points at a definition.
        const defines = record.defines?.map(({ line, column, endLine, endColumn, ...rest }) => rest)
        const value = roots.has(key) && record.digest
        return JSON.stringify([value, resources, record.diagnostics, defines, refers, speakersOf(record)])
      }
    }
    const [before, now] = [viewIn(previous), viewIn(current)]
    // A task that is new shows in the view of the one that asked for it.
    for (const key of ran) if (previous.has(key) ? before(key) !== now(key) : roots.has(key)) return undefined
    return diagnostics
  }
}

/** Gives a function that lists the tasks which a record asked for, but for those that bring the linker nothing. */
function speakerFinder(records: Outcome['current'], roots: Outcome['roots']): (record: TaskRecord) => TaskKey[] {
  const known = new Map<TaskKey, boolean>()
  const speaks = (key: TaskKey): boolean => {
    if (!known.has(key)) {
      known.set(key, true)
      const record = records.get(key)
      const states = !record || (record.resources ?? record.diagnostics ?? record.defines ?? record.refers)
      if (!states && !roots.has(key)) known.set(key, speakersOf(record).length > 0)
    }
    return known.get(key) as boolean
  }
  const speakersOf = ({ reads }: TaskRecord): TaskKey[] =>
    reads
      .filter(isTaskRead)
      .map((read) => read[1])
      .filter(speaks)
  return speakersOf
}
