import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { hasErrors, withUsed } from '@modbuild/contract'
import {
  type BuilderOptions,
  createScopes,
  discover,
  Evaluator,
  FileHashes,
  LockFile,
  Registry,
  type Source,
  Store,
  splitKey,
  type TargetScope,
  type TaskKey,
  type TaskRecord,
} from '@modbuild/core'
import { RecordingDisk, readLocation } from '@modbuild/files'
import { type NameReference, STRING_SPACE, stringBase } from '@modbuild/games'

/** The tasks whose resource is its source, as it is or converted. */
const PLAIN_TASKS: ReadonlySet<string> = new Set(['core/copy', 'nwscript/script', 'gff/convert', 'gff/module-info'])

export interface Built {
  /** Unless the source has errors. */
  readonly bytes?: Buffer
  /** More went in than the one file, such as names or a table to patch; or more came out than the one resource. */
  readonly isComposite: boolean
}

/**
 * A target as the build sees it. Where only a plugin knows what a source gives, its task is run, with no cache and
 * with nothing written to the project.
 */
export class TargetView {
  readonly scope: TargetScope
  readonly #options: BuilderOptions
  readonly #registry: Registry
  readonly #scopes: ReadonlyMap<string, TargetScope>
  readonly #disk = new RecordingDisk()
  #evaluator: Evaluator | undefined
  #scratch: string | undefined

  constructor(options: BuilderOptions, target: string) {
    const { project, plugins, cacheDir } = options
    this.#options = options
    this.#registry = new Registry(plugins)
    const found = withUsed(project, [target]).map((each) => discover(project, each, cacheDir, this.#disk).files)
    this.#scopes = createScopes(project, found, this.#registry, this.#disk)
    this.scope = this.#scopes.get(target) as TargetScope
  }

  isPlain({ key }: Source): boolean {
    return PLAIN_TASKS.has(splitKey(key).task)
  }

  /** Whether a file at this path would be a plain source of this resource, or a source of it at all. */
  wouldBe(path: string, name: string): 'plain' | 'built' | undefined {
    const claim = this.#registry.claim(path)
    if (claim.name !== name) return undefined
    return PLAIN_TASKS.has(claim.task.id) ? 'plain' : 'built'
  }

  /** The names of the resources that are made without a source of that name. */
  async generated(): Promise<Set<string>> {
    const makers = [...this.scope.sources.values()].filter((source) => !this.isPlain(source)).map(({ key }) => key)
    const names = new Set<string>()
    for (const key of [...this.scope.targetTasks, ...makers]) {
      for (const { name } of (await this.#run(key)).resources ?? []) if (!this.scope.sources.has(name)) names.add(name)
    }
    return names
  }

  /** What the build makes of a source. */
  async build({ key, name }: Source): Promise<Built> {
    const { resources = [], diagnostics = [], reads } = await this.#run(key)
    const inputs = reads.filter(([kind]) => kind !== 'setting' && kind !== 'sources')
    const isComposite = resources.length > 1 || new Set(inputs.map(([kind, what]) => `${kind} ${what}`)).size > 1
    const made = hasErrors(diagnostics) ? undefined : resources.find((resource) => resource.name === name)
    if (made?.file !== undefined) return { bytes: readLocation(this.scope.locate(made.file), made.file), isComposite }
    return { bytes: made && this.#evaluator?.store.get(made.hash), isComposite }
  }

  /** Of a name in a source that has been built. */
  readonly numberOf = ({ space, name }: NameReference): number => {
    const base = space === STRING_SPACE ? stringBase(this.scope.settings.game as string | undefined) : 0
    return base + (this.#evaluator?.numbering.get(space, name) ?? 0)
  }

  close(): void {
    this.#evaluator?.store.close()
    if (this.#scratch !== undefined) rmSync(this.#scratch, { recursive: true, force: true, maxRetries: 3 })
  }

  async #run(key: TaskKey): Promise<TaskRecord> {
    const { project } = this.#options
    this.#scratch ??= mkdtempSync(join(tmpdir(), 'modbuild-'))
    this.#evaluator ??= new Evaluator({
      project,
      registry: this.#registry,
      scopes: this.#scopes,
      files: new FileHashes(this.#disk, new Map()),
      store: new Store(this.#scratch, new Map()),
      numbering: (await LockFile.open(project.root)).numbering,
      previous: new Map(),
      isCached: false,
      build: 0,
    })
    return this.#evaluator.ensure(key, [])
  }
}
