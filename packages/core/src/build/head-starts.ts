import { resolve } from 'node:path'
import { once, type Project } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import type { OutputRecord } from '../cache/state.ts'
import type { TaskKey } from '../tasks/record.ts'
import { EarlierArchive } from './earlier-archive.ts'

/** A copy cannot be stopped, so a build that fails or changes nothing would wait too long for a larger one. */
const MAX_GUESSED_BYTES = 512 * 1024 * 1024

interface Candidate {
  readonly path: string
  readonly record: OutputRecord
  keys(): ReadonlySet<TaskKey>
}

/** Opens a target's old archive as soon as one of its sources must be built, so that it is copied in the meantime. */
export class HeadStarts {
  readonly #waiting = new Set<Candidate>()
  readonly #opened = new Map<OutputRecord, EarlierArchive | undefined>()
  #room = MAX_GUESSED_BYTES

  /** `roots` has the tasks of the targets that may be packed. */
  constructor(
    { root, targets }: Project,
    roots: ReadonlyMap<string, readonly TaskKey[]>,
    outputs: ReadonlyMap<string, OutputRecord>,
  ) {
    const paths = targets.map(({ out }) => out && resolve(root, out))
    for (const [index, path] of paths.entries()) {
      const keys = roots.get(targets[index].name)
      // Targets that share a file would share its temporary one too.
      const isAlone = paths.indexOf(path) === paths.lastIndexOf(path)
      const record = path && isAlone ? outputs.get(projectPath(root, path)) : undefined
      if (path && keys && record?.offsets) this.#waiting.add({ path, record, keys: once(() => new Set(keys)) })
    }
  }

  readonly noteStale = (key: TaskKey): void => {
    for (const candidate of this.#waiting) {
      const { path, record, keys } = candidate
      if (!keys().has(key)) continue
      this.#waiting.delete(candidate)
      const [size] = record.stamp
      if (size > this.#room) continue
      this.#room -= size
      this.#opened.set(record, EarlierArchive.open(path, record))
    }
  }

  /** Gives the archive that was opened early, or opens it now. The caller closes it. */
  take(path: string, record: OutputRecord | undefined): EarlierArchive | undefined {
    const opened = record && this.#opened.get(record)
    if (record) this.#opened.delete(record)
    return opened ?? EarlierArchive.open(path, record)
  }

  /** Gives up the copies that nobody took. */
  async close(): Promise<void> {
    await Promise.all(Array.from(this.#opened.values(), (archive) => archive?.close()))
    this.#opened.clear()
  }
}
