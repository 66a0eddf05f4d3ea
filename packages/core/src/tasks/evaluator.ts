import { crashDiagnostic, InputError, isInputError, isStale, type Project, toDiagnostic } from '@modbuild/contract'
import type { FileHashes } from '@modbuild/files'
import type { Store } from '../cache/store.ts'
import type { Numbering } from '../numbers/numbering.ts'
import { ALL_RESOURCES, listDigest, partsDigest, RecordingContext, resourcesDigest, settingText } from './context.ts'
import type { ReadTable } from './read-table.ts'
import {
  causeIn,
  compareRuns,
  describeChange,
  NOT_BUILT_BEFORE,
  NOT_REPEATABLE,
  PLUGIN_CHANGED,
  RESULT_LOST,
  takenBecause,
} from './reasons.ts'
import {
  type Content,
  contentsOf,
  emittedBy,
  isTaskRead,
  NOT_REUSABLE,
  type Read,
  splitKey,
  type TaskKey,
  type TaskRead,
  type TaskRecord,
} from './record.ts'
import type { RegisteredTask, Registry } from './registry.ts'
import { ProjectScope, type TargetScope } from './scope.ts'

export interface EvaluatorParts {
  readonly project: Project
  readonly registry: Registry
  readonly scopes: ReadonlyMap<string, TargetScope>
  readonly files: FileHashes
  readonly store: Store
  /** The records of earlier builds. A worker has none, and runs whatever its tasks ask for. */
  readonly previous: ReadonlyMap<TaskKey, TaskRecord>
  readonly numbering: Numbering
  readonly isCached: boolean
  /** Records that are taken on trust. */
  readonly current?: Map<TaskKey, TaskRecord>
  /** Where to note the tasks that run. */
  readonly ran?: Set<TaskKey>
  /** Where to note the tasks for which an offer is taken. */
  readonly taken?: Set<TaskKey>
  /** New records share their reads through this, where they will be kept for long. */
  readonly reads?: ReadTable
  readonly build: number
}

/** A record from another machine. */
export interface Offer {
  readonly record: TaskRecord
  /** The records that it was made with. */
  readonly among: ReadonlyMap<TaskKey, TaskRecord>
}

/** Brings tasks up to date on one thread, for one build: reuses a record if its reads still hold, or else runs. */
export class Evaluator {
  /** The records that are known to hold in this build. */
  readonly current: Map<TaskKey, TaskRecord>
  readonly ran: Set<TaskKey>
  /** Tried for a task whose own record does not hold. */
  readonly offers: Map<TaskKey, Offer> = new Map()
  /** If it is set, `holds` asks only about other tasks and about the files that had these hashes. No more has changed. */
  onlyChanged: ReadonlySet<string> | undefined
  readonly registry: Registry
  readonly files: FileHashes
  readonly store: Store
  readonly numbering: Numbering
  readonly isCached: boolean
  readonly #parts: EvaluatorParts
  readonly #projectScope: ProjectScope
  /** Maps a view to the reads that still hold. Records that were loaded together share equal reads. */
  readonly #confirmed = new Map<object, Set<Read>>()
  /** Tasks that `holds` is looking at, or has given up on. */
  readonly #unproven = new Set<TaskKey>()

  constructor(parts: EvaluatorParts) {
    this.#parts = parts
    this.current = parts.current ?? new Map()
    this.registry = parts.registry
    this.files = parts.files
    this.store = parts.store
    this.isCached = parts.isCached
    this.ran = parts.ran ?? new Set()
    this.numbering = parts.numbering
    this.#projectScope = new ProjectScope(parts.project.root, parts.project.settings, parts.files.disk.buffers)
  }

  async ensure(key: TaskKey, chain: readonly TaskKey[]): Promise<TaskRecord> {
    const current = this.current.get(key)
    if (current) return current
    if (chain.includes(key)) {
      const path = [...chain.slice(chain.indexOf(key)), key].map(splitKey).map(({ task, input }) => `${task}(${input})`)
      throw new InputError('task/cycle', `Tasks wait for each other: ${path.join(' → ')}.`)
    }
    const why = await this.whyStale(key, chain)
    return why === undefined ? (this.current.get(key) as TaskRecord) : this.run(key, why, chain)
  }

  /**
   * Whether a task's old record is good without anything having to run; if so it becomes current. That is nearly every
   * task in most builds, so this way to the answer waits for nothing and words no cause.
   */
  holds(key: TaskKey): boolean {
    if (this.current.has(key)) return true
    const record = this.#parts.previous.get(key)
    if (!record || this.#unproven.has(key)) return false
    const { task, target } = splitKey(key)
    if (record.fingerprint !== this.registry.task(task)?.fingerprint) return false
    if (target !== '' && !this.#parts.scopes.has(target)) return false
    const scope = this.#scopeOf(target)
    const confirmed = this.#confirmed.get(scope.view) ?? new Set()
    this.#confirmed.set(scope.view, confirmed)
    this.#unproven.add(key)
    const { reads } = record
    const { onlyChanged } = this
    for (let i = 0; i < reads.length; i++) {
      const read = reads[i]
      if (onlyChanged && (read[0] === 'file' ? !onlyChanged.has(read[2]) : !isTaskRead(read))) continue
      if (confirmed.has(read)) continue
      if (!(isTaskRead(read) ? this.#taskReadHolds(read, record) : this.#readHolds(read, scope))) return false
      confirmed.add(read)
    }
    if (this.#hasLostResult(record)) return false
    this.#unproven.delete(key)
    this.current.set(key, record)
    return true
  }

  #taskReadHolds(read: TaskRead, reader: TaskRecord): boolean {
    if (!this.holds(read[1])) return false
    const used = this.current.get(read[1]) as TaskRecord
    return taskAnswer(read, used, used.build <= reader.build) === read[2]
  }

  #readHolds(read: Exclude<Read, TaskRead>, scope: ProjectScope): boolean {
    try {
      return this.#answer(read, scope) === read[2]
    } catch {
      // `whyStale` meets it again.
      return false
    }
  }

  #hasLostResult(record: TaskRecord): boolean {
    return (
      record.resources !== undefined &&
      contentsOf(record).some(({ file, hash }) => file === undefined && !this.store.index.has(hash))
    )
  }

  /** Whether the files that a record read are as it saw them. Nothing runs. */
  mayHold({ reads }: TaskRecord, scope: ProjectScope): boolean {
    return reads.every((read) => read[0] !== 'file' || this.#readHolds(read, scope))
  }

  /** Why a task must run. If it need not, its old record or an offer becomes current. Tasks that it asked for may run. */
  async whyStale(key: TaskKey, chain: readonly TaskKey[] = []): Promise<string | undefined> {
    if (this.current.has(key)) return undefined
    const record = this.#parts.previous.get(key)
    const why = record ? await this.#whyNot(key, record, chain) : NOT_BUILT_BEFORE
    if (why === undefined) this.current.set(key, record as TaskRecord)
    return why !== undefined && this.offers.has(key) && (await this.#take(key, why, chain)) ? undefined : why
  }

  async #take(key: TaskKey, why: string, chain: readonly TaskKey[]): Promise<boolean> {
    const { record, among } = this.offers.get(key) as Offer
    // One try, which also ends any circle among offers.
    this.offers.delete(key)
    try {
      if ((await this.#whyNot(key, record, chain, among)) !== undefined) return false
      const sizeOf = ({ file, hash }: Content): number | undefined =>
        file === undefined
          ? this.store.index.get(hash)?.[2]
          : this.files.entry(this.#scopeOf(splitKey(key).target).locate(file)).size
      if (contentsOf(record).some((content) => sizeOf(content) !== content.size)) return false
    } catch (error) {
      // It asked what no task of its kind can ask.
      if (isStale(error)) throw error
      return false
    }
    this.current.set(key, { ...record, why: takenBecause(why), build: this.#parts.build })
    this.#parts.taken?.add(key)
    return true
  }

  async #whyNot(
    key: TaskKey,
    record: TaskRecord,
    chain: readonly TaskKey[],
    among?: Offer['among'],
  ): Promise<string | undefined> {
    const { task, target } = splitKey(key)
    if (record.fingerprint === NOT_REUSABLE) return NOT_REPEATABLE
    if (record.fingerprint !== this.registry.task(task)?.fingerprint) return PLUGIN_CHANGED
    const scope = this.#scopeOf(target)
    for (const read of record.reads) {
      let answer: string
      try {
        if (isTaskRead(read)) {
          if (!this.current.has(read[1]) && !this.#canRun(read[1])) return PLUGIN_CHANGED
          const used = this.current.get(read[1]) ?? (await this.ensure(read[1], [...chain, key]))
          const wasRead = among ? among.get(read[1])?.digest === (used.digest ?? null) : used.build <= record.build
          answer = taskAnswer(read, used, wasRead)
        } else answer = this.#answer(read, scope)
      } catch (error) {
        // The run will meet it again, and report it.
        if (isInputError(error)) return error.message
        throw error
      }
      if (answer !== read[2]) return describeChange(read, answer, this.#causeOf)
    }
    return this.#hasLostResult(record) ? RESULT_LOST : undefined
  }

  async run(key: TaskKey, why: string, chain: readonly TaskKey[] = []): Promise<TaskRecord> {
    const { task: id, target, input } = splitKey(key)
    const { task, hasRule, fingerprint } = this.registry.task(id) as RegisteredTask
    const context = new RecordingContext(this, this.#scopeOf(target), [...chain, key])
    let record: TaskRecord
    try {
      const value = await task.run(context, input)
      if (hasRule && value instanceof Uint8Array) context.warnUnlessEmitted(id)
      if (hasRule && target !== '') await context.revise()
      record = context.finish(fingerprint, value)
    } catch (error) {
      if (isStale(error)) throw error
      if (!isInputError(error) || /^(io\/cannot|task\/)/.test(error.code)) context.isRepeatable = false
      context.fail(isInputError(error) ? toDiagnostic(error) : crashDiagnostic(`The task ${id}`, error))
      record = context.finish(fingerprint, undefined)
    }
    return this.#settle(key, record, why)
  }

  /** Takes in a record from another thread. `why` is known for the tasks that it was asked to run. */
  adopt(key: TaskKey, record: TaskRecord, why: string | undefined): void {
    if (this.current.has(key)) return
    const previous = this.#parts.previous.get(key)
    const cause = why ?? compareRuns(previous, record, this.#causeOf)
    if (cause === undefined) this.current.set(key, previous as TaskRecord)
    else this.#settle(key, record, cause)
  }

  #settle(key: TaskKey, record: TaskRecord, why: string): TaskRecord {
    if (this.#parts.reads) record.reads = record.reads.map(this.#parts.reads.share)
    record.why = why
    record.build = this.#parts.build
    this.current.set(key, record)
    this.ran.add(key)
    return record
  }

  readonly #causeOf = (key: TaskKey): string | undefined => causeIn(this.current.get(key)?.why)

  #canRun(key: TaskKey): boolean {
    const { task, target } = splitKey(key)
    return this.registry.task(task) !== undefined && (target === '' || this.#parts.scopes.has(target))
  }

  #scopeOf(target: string): ProjectScope {
    return this.#parts.scopes.get(target) ?? this.#projectScope
  }

  #answer(read: Exclude<Read, TaskRead>, scope: ProjectScope): string {
    switch (read[0]) {
      case 'file':
        return this.files.entry(scope.locate(read[1])).hash
      case 'find':
        return (scope as TargetScope).find(read[1], read[3]) ?? ''
      case 'list':
        return listDigest((scope as TargetScope).list(read[1]))
      case 'sources':
        return listDigest((scope as TargetScope).sourcesOf(read[1]))
      case 'numbers':
        return this.numbering.digest(read[1])
      case 'setting':
        return settingText(scope, read[1])
    }
  }
}

/** `wasRead` says that `used` has the value that the reader saw, as a record no newer than its reader does. */
function taskAnswer(read: TaskRead, used: TaskRecord, wasRead: boolean): string {
  if (read[0] === 'task') return used.digest ?? ''
  if (read[0] === 'built' && read[3] === ALL_RESOURCES) return resourcesDigest(used)
  if (read[0] === 'built') return emittedBy(used, read[3])?.hash ?? ''
  return wasRead ? read[2] : partsDigest(used, read[3])
}
