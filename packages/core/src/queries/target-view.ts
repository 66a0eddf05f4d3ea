import { type Diagnostic, hasErrors, type Plugin, type Project, type TaskContext, withUsed } from '@modbuild/contract'
import { FileHashes, RecordingDisk, ScratchFolder } from '@modbuild/files'
import { discover } from '../build/discover.ts'
import { readResource } from '../build/resource-bytes.ts'
import { Store } from '../cache/store.ts'
import { LockFile } from '../numbers/lock-file.ts'
import type { Numbering } from '../numbers/numbering.ts'
import { Evaluator } from '../tasks/evaluator.ts'
import { type TaskKey, type TaskRecord, taskKey } from '../tasks/record.ts'
import { Registry } from '../tasks/registry.ts'
import { createScopes, type Source, type TargetScope } from '../tasks/scope.ts'

export interface BuiltSource {
  /** It is missing if the source has errors. */
  readonly bytes?: Buffer
  readonly diagnostics: readonly Diagnostic[]
  /** More went in than the one file, such as names or a table to patch; or more came out than the one resource. */
  readonly isComposite: boolean
}

/**
 * A target as a build sees it. It runs single tasks when asked, with no cache and with nothing written. No reviser
 * runs, so a resource holds only what its sources say.
 */
export class TargetView {
  readonly scope: TargetScope
  readonly #project: Project
  readonly #registry: Registry
  readonly #scopes: ReadonlyMap<string, TargetScope>
  readonly #disk = new RecordingDisk()
  readonly #numbering: Numbering
  #evaluator: Evaluator | undefined
  #scratch: ScratchFolder | undefined
  readonly #works: ((context: TaskContext) => unknown)[] = []

  static async open(
    project: Project,
    plugins: readonly Plugin[],
    target: string,
    cacheDir?: string,
  ): Promise<TargetView> {
    return new TargetView(project, plugins, target, cacheDir, (await LockFile.open(project.root)).numbering)
  }

  private constructor(
    project: Project,
    plugins: readonly Plugin[],
    target: string,
    cacheDir: string | undefined,
    numbering: Numbering,
  ) {
    const task = {
      name: 'work',
      run: async (context: TaskContext, index: string): Promise<void> =>
        void (await this.#works[Number(index)](context)),
    }
    this.#project = project
    this.#numbering = numbering
    const unrevised = plugins.map((plugin): Plugin => Object.create(plugin, { revisers: {} }))
    this.#registry = new Registry([...unrevised, { name: 'command', version: '1', tasks: [task] }])
    const found = withUsed(project, [target]).map((each) => discover(project, each, cacheDir, this.#disk).files)
    this.#scopes = createScopes(project, found, this.#registry, this.#disk)
    this.scope = this.#scopes.get(target) as TargetScope
  }

  get plugins(): readonly Plugin[] {
    return this.#registry.plugins
  }

  /** The resource that a file at this path would stand for, and whether its rule {@link Rule.isPlain is plain}. */
  claim(path: string): { readonly name: string; readonly isPlain: boolean } {
    return this.#registry.claim(path)
  }

  /** The number that the lock file gives a name. */
  numberOf(space: string, name: string): number | undefined {
    return this.#numbering.get(space, name)
  }

  /** The names of the resources that are made without a source of that name. */
  async generated(): Promise<Set<string>> {
    const makers = [...this.scope.sources.values()].filter(({ isPlain }) => !isPlain).map(({ key }) => key)
    const names = new Set<string>()
    for (const key of [...this.scope.targetTasks, ...makers]) {
      for (const { name } of (await this.#run(key)).resources ?? []) if (!this.scope.sources.has(name)) names.add(name)
    }
    return names
  }

  /** Gives what the build makes of a source. */
  async build({ key, name }: Source): Promise<BuiltSource> {
    const { resources = [], diagnostics = [], reads } = await this.#run(key)
    const inputs = reads.filter(([kind]) => kind !== 'setting' && kind !== 'sources')
    const isComposite = resources.length > 1 || new Set(inputs.map(([kind, what]) => `${kind} ${what}`)).size > 1
    const made = hasErrors(diagnostics) ? undefined : resources.find((resource) => resource.name === name)
    const { store } = this.#evaluator as Evaluator
    return { bytes: made && readResource({ store, scope: this.scope }, made), diagnostics, isComposite }
  }

  /** Runs a function as a task of the target, once, and gives what it reported or threw. */
  async runAsTask(work: (context: TaskContext) => unknown): Promise<readonly Diagnostic[]> {
    const index = String(this.#works.push(work) - 1)
    return (await this.#run(taskKey('command/work', this.scope.target.name, index))).diagnostics ?? []
  }

  /** Runs a function as a task of the target, and gives its result or throws its error. */
  async ask<Value>(work: (context: TaskContext) => Promise<Value>): Promise<Value> {
    let answer: Promise<Value> | undefined
    await this.runAsTask((context: TaskContext): Promise<Value> => {
      answer = work(context)
      return answer
    })
    return answer as Promise<Value>
  }

  close(): void {
    this.#evaluator?.store.close()
    this.#scratch?.remove()
  }

  #run(key: TaskKey): Promise<TaskRecord> {
    this.#scratch ??= new ScratchFolder()
    this.#evaluator ??= new Evaluator({
      project: this.#project,
      registry: this.#registry,
      scopes: this.#scopes,
      files: new FileHashes(this.#disk, new Map()),
      store: new Store(this.#scratch.path, new Map()),
      numbering: this.#numbering,
      previous: new Map(),
      isCached: false,
      build: 0,
    })
    return this.#evaluator.ensure(key, [])
  }
}
