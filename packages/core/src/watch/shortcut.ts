import { hasErrors } from '@modbuild/contract'
import { FileHashes, RecordingDisk } from '@modbuild/files'
import { type FinishedPass, type PassParts, productsOf } from '../build/pass.ts'
import { transform } from '../build/transform.ts'
import { Evaluator } from '../tasks/evaluator.ts'
import { isTaskRead, type Resource, splitKey, type TaskKey } from '../tasks/record.ts'
import { ProjectScope } from '../tasks/scope.ts'

/**
 * The short way from a saved file to its new resources. It takes the watcher's word that nothing else has changed, so
 * it lists no folder and looks at no other file. A full pass always follows, finds the work done, and corrects
 * whatever that word left out: the shortcut makes results early, and never decides them.
 */
export class Shortcut {
  readonly #last: FinishedPass
  /** Maps a file's absolute path, or a task's key, to the tasks that read it. */
  readonly #readers = new Map<string, TaskKey[]>()

  constructor(last: FinishedPass, root: string) {
    this.#last = last
    const shared = new ProjectScope(root, {})
    for (const [key, { reads }] of last.records) {
      const scope = last.scopes.get(splitKey(key).target) ?? shared
      for (const read of reads) {
        if (read[0] !== 'file' && !isTaskRead(read)) continue
        const subject = read[0] === 'file' ? scope.locate(read[1]).path : read[1]
        const readers = this.#readers.get(subject)
        if (readers) readers.push(key)
        else this.#readers.set(subject, [key])
      }
    }
  }

  /** Rebuilds what these files reach. It uses up the findings, so it serves once. */
  async take(paths: readonly string[], parts: PassParts): Promise<void> {
    const { records, scopes, files, found, roots } = this.#last
    const { options, registry, state, store, lock } = parts
    const reached = new Set(paths.flatMap((path) => this.#readers.get(path) ?? []))
    for (const key of reached) for (const reader of this.#readers.get(key) ?? []) reached.add(reader)
    // What target tasks emit changes the meaning of names.
    const changesNames = [...scopes.values()].some(({ targetTasks }) => targetTasks.some((key) => reached.has(key)))
    if (reached.size === 0 || changesNames) return

    for (const key of reached) records.delete(key)
    for (const path of paths) files.delete(path)
    for (const scope of scopes.values()) scope.view = {}
    const disk = new RecordingDisk()
    const build = state.build + 1
    const evaluator = new Evaluator({
      project: options.project,
      registry,
      scopes,
      files: new FileHashes(disk, new Map(), files),
      store,
      numbering: lock.numbering,
      isCached: true,
      previous: state.records,
      current: records,
      build,
    })
    const keys = new Set([...reached].filter((key) => roots.has(key)))
    await transform(parts, { evaluator, disk, found, keys })

    const ran = [...evaluator.ran]
    // Numbers that are not yet locked may still change.
    if (!ran.some((key) => records.get(key)?.wants)) await this.#deliver(ran, parts)
    for (const key of ran) {
      const record = records.get(key)
      if (record) state.records.set(key, record)
      parts.ran.add(key)
      state.build = build
    }
  }

  /** Only resources that replace one in the last output are sure to be in the next. */
  async #deliver(ran: readonly TaskKey[], { state, store, onProducts }: PassParts): Promise<void> {
    const { records, packed, scopes } = this.#last
    const replacements = new Map<Resource, Resource>()
    for (const key of ran) {
      const { resources = [], diagnostics = [] } = records.get(key) ?? {}
      if (hasErrors(diagnostics)) continue
      const earlier = state.records.get(key)?.resources ?? []
      for (const resource of resources) {
        const old = earlier.find(({ name }) => name === resource.name)
        if (old) replacements.set(old, resource)
      }
    }
    const targets = [...scopes].map(([name, scope]) => ({
      scope,
      resources: (packed.get(name) ?? [])
        .filter((old) => replacements.has(old))
        .map((old) => replacements.get(old) as Resource),
    }))
    await onProducts?.(productsOf('some', targets, store))
  }
}
