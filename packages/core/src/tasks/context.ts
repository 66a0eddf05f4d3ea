import {
  type BuiltResource,
  type Diagnostic,
  type Fact,
  type FileParts,
  type FindOptions,
  type HasParts,
  hashOf,
  InputError,
  isStale,
  type Json,
  memoize,
  type NameToNumber,
  type NumberOptions,
  type Reference,
  type ResourceOptions,
  type SourceFile,
  SourceText,
  type Task,
  type TaskContext,
  unlessFaulty,
} from '@modbuild/contract'
import { packMentions } from '../link/mentions.ts'
import type { Want } from '../numbers/numbering.ts'
import { checkDiagnostic, checkFact, checkPath, checkResource } from './arguments.ts'
import type { Evaluator } from './evaluator.ts'
import {
  emittedBy,
  NOT_REUSABLE,
  type Read,
  type Resource,
  splitKey,
  type TaskKey,
  type TaskRecord,
  taskKey,
} from './record.ts'
import { type ProjectScope, skipsOf, TargetScope } from './scope.ts'

const PART_SEPARATOR = '\t'

function partsOf(record: TaskRecord, names: readonly string[]): (Json | undefined)[] {
  const parts = (record.value as HasParts | undefined)?.parts ?? {}
  return names.map((name) => (Object.hasOwn(parts, name) ? parts[name] : undefined))
}

export function partsDigest(record: TaskRecord, joinedNames: string): string {
  return hashOf(JSON.stringify(partsOf(record, joinedNames.split(PART_SEPARATOR))))
}

export function settingText(scope: ProjectScope, key: string): string {
  return JSON.stringify(scope.settings[key]) ?? ''
}

export function listDigest(names: readonly string[]): string {
  return hashOf(names.join('\0'))
}

/** As the name in a read of what another task has built, this stands for all of its resources. */
export const ALL_RESOURCES = '*'

export function resourcesDigest({ resources = [] }: TaskRecord): string {
  return listDigest(resources.flatMap(({ name, hash, file = '' }) => [name, hash, file]))
}

function unlessEmpty<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined
}

/** The context of one run of one task. It answers each question and writes it down. */
export class RecordingContext implements TaskContext {
  /** It turns false when the run meets something that its reads do not capture, such as a file that would not open. */
  isRepeatable = true
  readonly #evaluator: Evaluator
  readonly #scope: ProjectScope
  readonly #chain: readonly TaskKey[]
  readonly #reads: Read[] = []
  readonly #asked = new Set<string>()
  readonly #resources: Resource[] = []
  readonly #diagnostics: Diagnostic[] = []
  readonly #defines: Fact[] = []
  readonly #refers: Reference[] = []
  readonly #wants: Want[] = []
  #firstFile: string | undefined
  #lastRead: SourceFile | undefined

  /** `chain` is the tasks that led here, and then this one. */
  constructor(evaluator: Evaluator, scope: ProjectScope, chain: readonly TaskKey[]) {
    this.#evaluator = evaluator
    this.#scope = scope
    this.#chain = chain
  }

  get isCached(): boolean {
    return this.#evaluator.isCached
  }

  get view(): object {
    return this.#scope.view
  }

  read(path: string): SourceFile {
    const file = this.peek(path)
    this.#record(['file', path, file.hash])
    this.#lastRead = file
    return file
  }

  scan<Value>(path: string, use: (file: FileParts) => Value): Value {
    checkPath(path)
    const location = this.#scope.locate(path)
    const { files } = this.#evaluator
    // Hashed in pieces first, the file is not loaded by opening it.
    files.entry(location)
    this.read(path)
    return files.scan(location, path, use)
  }

  peek(path: string): SourceFile {
    checkPath(path)
    this.#firstFile ??= path
    try {
      return this.#evaluator.files.open(this.#scope.locate(path), path)
    } catch (error) {
      this.isRepeatable = false
      throw error
    }
  }

  find(name: string, options?: FindOptions): string | undefined {
    const skips = skipsOf(options)
    const lowerName = name.toLowerCase()
    const scope = this.#targetScope('find')
    try {
      const path = scope.find(lowerName, skips)
      if (!options?.peek) this.#record(['find', lowerName, path ?? '', skips])
      return path
    } catch (error) {
      this.isRepeatable = false
      throw error
    }
  }

  list(extension: string, options?: FindOptions): readonly string[] {
    const question = options?.beneath ? `${skipsOf({ ...options, standIns: false })}/${extension}` : extension
    const names = this.#targetScope('list').list(question)
    this.#record(['list', question, listDigest(names)])
    return names
  }

  sources(name: string): readonly string[] {
    const paths = this.#targetScope('sources').sourcesOf(name)
    this.#record(['sources', name, listDigest(paths)])
    return paths
  }

  async resource(name: string, options?: ResourceOptions): Promise<SourceFile | undefined> {
    const sourceName = (options?.via ?? name).toLowerCase()
    const path = this.find(sourceName, { ...options, peek: false })
    if (path === undefined) return undefined
    const lowerName = name.toLowerCase()
    const key = this.#targetScope('resource').builderOf(sourceName, path, skipsOf(options))
    if (key === undefined) return this.read(path)
    const built = emittedBy(await this.#evaluator.ensure(key, this.#chain), lowerName)
    this.#record(['built', key, built?.hash ?? '', lowerName])
    if (built?.file !== undefined) return this.peek(built.file)
    return built && { path, hash: built.hash, bytes: this.#evaluator.store.get(built.hash) }
  }

  async resourcesOf(name: string): Promise<readonly BuiltResource[]> {
    const key = this.#targetScope('resourcesOf').sources.get(name)?.key
    this.sources(name)
    if (key === undefined) return []
    const record = await this.#evaluator.ensure(key, this.#chain)
    this.#record(['built', key, resourcesDigest(record), ALL_RESOURCES])
    return (record.resources ?? []).map(
      ({ name, hash, size, file }): BuiltResource => ({
        name,
        hash,
        read: (): Buffer => (file === undefined ? this.#evaluator.store.get(hash) : this.peek(file).bytes),
        emitAs: (other: string): void => void this.#resources.push({ name: other.toLowerCase(), hash, size, file }),
      }),
    )
  }

  numbers(space: string, names: readonly NameToNumber[], options: NumberOptions = {}): number[] {
    const { numbering } = this.#evaluator
    this.#record(['numbers', space, numbering.digest(space)])
    const fresh = names.filter(({ name }) => numbering.get(space, name) === undefined)
    const placed = fresh.map(({ name, number, file, line, column }) =>
      this.#placed({ name, number, file, line, column }),
    )
    const want = { space, names: placed, from: options.from ?? 0, taken: options.taken ?? [] }
    if (fresh.length > 0) this.#wants.push(want)
    // These are provisional: the engine settles all wants at once, and the task then runs again.
    const proposed = numbering.propose(want)
    return names.map(({ name }) => numbering.get(space, name) ?? (proposed.get(name) as number))
  }

  numbered(space: string): ReadonlyMap<string, number> {
    const { numbering } = this.#evaluator
    this.#record(['numbers', space, numbering.digest(space)])
    return numbering.all(space)
  }

  setting<Value = Json>(key: string): Value | undefined {
    this.#record(['setting', key, settingText(this.#scope, key)])
    return this.#scope.settings[key] as Value | undefined
  }

  async get<Value>(task: Task<Value> | string, input: string, target?: string): Promise<Value | undefined> {
    if (target !== undefined && !this.setting<string[]>('uses')?.includes(target)) {
      throw new InputError(
        'plugin/unused-target',
        `A task asked for one of "${target}", which its target does not use.`,
      )
    }
    const key = this.#keyFor(task, input, target)
    const record = await this.#evaluator.ensure(key, this.#chain)
    this.#record(['task', key, record.digest ?? ''])
    return record.value as Value | undefined
  }

  async getParts(
    task: Task<HasParts> | string,
    input: string,
    names: readonly string[],
  ): Promise<(Json | undefined)[]> {
    const key = this.#keyFor(task, input)
    const parts = partsOf(await this.#evaluator.ensure(key, this.#chain), names)
    if (names.length > 0) this.#reads.push(['parts', key, hashOf(JSON.stringify(parts)), names.join(PART_SEPARATOR)])
    return parts
  }

  emit(name: string, bytes: Uint8Array): void {
    checkResource(name, bytes)
    this.#add({ name: name.toLowerCase(), hash: this.#evaluator.store.put(bytes), size: bytes.length }, () => bytes)
  }

  emitFile(name: string, path: string): void {
    checkPath(path)
    const { hash, size } = this.#evaluator.files.entry(this.#scope.locate(path))
    // Opening it gives the reason why it could not be hashed.
    if (hash === '') this.peek(path)
    this.#record(['file', path, hash])
    const read = (): Buffer => (this.#lastRead?.path === path ? this.#lastRead : this.read(path)).bytes
    this.#add({ name: name.toLowerCase(), hash, size, file: path }, read)
  }

  report(diagnostic: Diagnostic): void {
    checkDiagnostic(diagnostic)
    this.#diagnostics.push(this.#placed(diagnostic))
  }

  /** Records what the task threw. Unlike {@link report}, this cannot throw in its turn. */
  fail(diagnostic: Diagnostic): void {
    this.#diagnostics.push(this.#placed(diagnostic))
  }

  warnUnlessEmitted(task: string): void {
    if (this.#resources.length > 0) return
    const message = `The task ${task} returned bytes, but it emitted no resource.`
    this.fail({ severity: 'warning', code: 'plugin/no-resource', message, hint: 'Call context.emit(name, bytes).' })
  }

  define(fact: Fact): void {
    checkFact('define', fact)
    this.#defines.push(this.#placed(fact))
  }

  refer(reference: Reference): void {
    checkFact('refer', reference)
    this.#refers.push(this.#placed(reference))
  }

  /** What the scanners have found in a resource stays as it was before. */
  async revise(): Promise<void> {
    const { registry, store } = this.#evaluator
    for (const reviser of registry.revisers) {
      for (const [index, { name, mentions, unrevised, ...content }] of this.#resources.entries()) {
        if (!reviser.accepts(name) || this.sources(reviser.needs).length === 0) continue
        const { hash, file } = content
        const bytes = await reviser.revise(this, name, file === undefined ? store.get(hash) : this.peek(file).bytes)
        if (bytes)
          this.#resources[index] = {
            name,
            hash: store.put(bytes),
            size: bytes.length,
            mentions,
            unrevised: unrevised ?? content,
          }
      }
    }
  }

  finish(fingerprint: string, value: unknown): TaskRecord {
    const json = JSON.stringify(value)
    const diagnostics = this.#framed()
    return {
      fingerprint: this.isRepeatable ? fingerprint : NOT_REUSABLE,
      reads: this.#reads,
      // A value is the same whether it was just made or came from the cache.
      value: json === undefined ? undefined : JSON.parse(json),
      digest: json === undefined ? undefined : hashOf(json),
      resources: unlessEmpty(this.#resources),
      diagnostics: unlessEmpty(diagnostics),
      defines: unlessEmpty(this.#defines),
      refers: unlessEmpty(this.#refers),
      wants: unlessEmpty(this.#wants),
      why: '',
      build: 0,
    }
  }

  /** The scanners see each resource here, while its bytes are still in memory. */
  #add(resource: Resource, read: () => Uint8Array): void {
    const warn = (fault: Diagnostic): void => this.report({ ...fault, severity: 'warning' })
    const found = this.#evaluator.registry.scanners
      .filter((scanner) => scanner.accepts(resource.name))
      .flatMap((scanner) => unlessFaulty(() => [...scanner.scan(read(), resource.name, this)], warn) ?? [])
    this.#resources.push(found.length > 0 ? Object.assign(resource, { mentions: packMentions(found) }) : resource)
  }

  #placed<T extends { readonly file?: string }>(item: T): T {
    return item.file === undefined
      ? { ...item, file: this.#firstFile ?? splitKey(this.#chain[this.#chain.length - 1]).input }
      : item
  }

  /** A frame quotes its file, so the task comes to depend on that file. */
  #framed(): Diagnostic[] {
    const textOf = memoize((file: string): SourceText => SourceText.of(this.read(file).bytes))
    return this.#diagnostics.map((diagnostic: Diagnostic): Diagnostic => {
      const { file, line, column, frame } = diagnostic
      if (file === undefined || line === undefined || frame) return diagnostic
      try {
        return { ...diagnostic, frame: textOf(file).frame(line, column) }
      } catch (error) {
        if (isStale(error)) throw error
        if (file === this.#firstFile) return diagnostic
        // A task that converts text of its own making gets errors in a file that is nowhere.
        const { severity, code, message, hint = '' } = diagnostic
        const where = `It is at line ${line} of ${file}, which was made from this file. ${hint}`
        return this.#placed<Diagnostic>({ severity, code, message, hint: where.trimEnd() })
      }
    })
  }

  #record(read: Read): void {
    const question = `${read[0]}\t${read[1]}\t${read[3] ?? ''}`
    if (this.#asked.has(question)) return
    this.#asked.add(question)
    this.#reads.push(read)
  }

  #keyFor(task: Task | string, input: string, target?: string): TaskKey {
    const registered = this.#evaluator.registry.task(task)
    if (!registered) {
      const name = typeof task === 'string' ? task : task.name
      this.isRepeatable = false
      throw new InputError('plugin/unknown-task', `No plugin lists a task "${name}" among its rules or tasks.`)
    }
    return taskKey(registered.id, registered.task.shared ? '' : (target ?? this.#targetScope('get').target.name), input)
  }

  #targetScope(method: string): TargetScope {
    if (this.#scope instanceof TargetScope) return this.#scope
    throw new InputError('plugin/shared-task', `A shared task has no target, so it cannot ${method}() within one.`)
  }
}
