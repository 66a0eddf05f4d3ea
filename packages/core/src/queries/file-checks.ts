import { join } from 'node:path'
import { type Diagnostic, foldCommonCauses, tidyDiagnostics } from '@modbuild/contract'
import { ScratchFolder } from '@modbuild/files'
import { placeGenerated } from '../build/generated.ts'
import { Store } from '../cache/store.ts'
import { Triage } from '../findings/triage.ts'
import { LockFile } from '../numbers/lock-file.ts'
import { Evaluator } from '../tasks/evaluator.ts'
import { type Resource, reachable, type TaskKey, type TaskRecord } from '../tasks/record.ts'
import type { TargetScope } from '../tasks/scope.ts'
import type { ProjectView } from './project-view.ts'

/** The results of this many sources are kept. */
const MAX_KEPT = 16
/** A name that needs a new number gets one at the first try, so this is never reached by sound plugins. */
const MAX_TRIES = 4

/**
 * Builds single sources of a view, in far less time than a build of the whole project takes. It links nothing, and
 * keeps its results in a temporary folder.
 */
export class FileChecks {
  readonly view: ProjectView
  readonly #scratch = new ScratchFolder()
  readonly #store = new Store(join(this.#scratch.path, 'store'), new Map())
  readonly #recent = new Set<TaskKey>()
  #records = new Map<TaskKey, TaskRecord>()
  #build = 0

  constructor(view: ProjectView) {
    this.view = view
  }

  /** What building these sources finds, judged by the project's rules. */
  async findings(files: readonly string[], strict?: boolean): Promise<Diagnostic[]> {
    const { view } = this
    const found: Diagnostic[] = []
    for (const file of files) {
      const [scope] = view.scopesOf(file)
      const record = scope && (await this.build(scope, file))
      if (!record) continue
      const own = reachable([this.#keyOf(scope, file) as TaskKey], (key) => this.#records.get(key))
      const read = (path: string): Buffer => view.open(scope, path)?.bytes ?? Buffer.alloc(0)
      const diagnostics = [...own.values()].flatMap((each) => each.diagnostics ?? [])
      found.push(...new Triage(view.project, view.files.disk, { strict }).apply(diagnostics, [], read))
    }
    return foldCommonCauses(tidyDiagnostics(found))
  }

  /** Runs the task of a source. It gives nothing for a file that the target only includes. */
  async build(scope: TargetScope, file: string): Promise<TaskRecord | undefined> {
    const key = this.#keyOf(scope, file)
    if (key === undefined) return undefined
    this.#recent.delete(key)
    this.#recent.add(key)
    for (const old of [...this.#recent].slice(0, -MAX_KEPT)) this.#recent.delete(old)
    const lock = await LockFile.open(this.view.project.root)
    for (let tries = 1; ; tries++) {
      const { current } = await this.#evaluate(scope, key, lock)
      const wants = [...current.values()].flatMap((record) => record.wants ?? [])
      if (wants.length === 0 || tries === MAX_TRIES) return current.get(key)
      for (const want of wants) lock.grant(want)
    }
  }

  /** The content of a resource that the last {@link build} gave. */
  read(scope: TargetScope, { file, hash }: Resource): Buffer | undefined {
    return file === undefined ? this.#store.find(hash) : this.view.open(scope, file)?.bytes
  }

  close(): void {
    this.#store.close()
    this.#scratch.remove()
  }

  #keyOf(scope: TargetScope, file: string): TaskKey | undefined {
    const isIt = ({ path, gathered = [path] }: { path: string; gathered?: string[] }): boolean =>
      gathered.includes(file)
    const named = scope.sources.get(this.view.registry.claim(file).name)
    return (named && isIt(named) ? named : [...scope.sources.values()].find(isIt))?.key
  }

  async #evaluate(scope: TargetScope, key: TaskKey, { numbering }: LockFile): Promise<Evaluator> {
    const { project, registry, scopes, files } = this.view
    const [store, previous, build] = [this.#store, this.#records, ++this.#build]
    const parts = { project, registry, scopes, files, store, numbering, previous, build }
    const evaluator = new Evaluator({ ...parts, isCached: true })
    const involved = [scope, ...scope.used].sort((a, b) => a.used.length - b.used.length)
    for (const each of involved) {
      const resources: Resource[] = []
      for (const task of each.targetTasks) resources.push(...((await evaluator.ensure(task, [])).resources ?? []))
      each.generated = new Map(placeGenerated(resources, each, this.#scratch.path, store))
    }
    await evaluator.ensure(key, [])
    const roots = [...this.#recent, ...[...scopes.values()].flatMap(({ targetTasks }) => targetTasks)]
    this.#records = reachable(roots, (one) => evaluator.current.get(one) ?? previous.get(one))
    store.retain(
      new Set([...this.#records.values()].flatMap(({ resources = [] }) => resources.map(({ hash }) => hash))),
    )
    store.sweep()
    return evaluator
  }
}
