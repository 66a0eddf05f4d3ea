import { resolve } from 'node:path'
import { once, type Project } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import type { OutputRecord } from '../cache/state.ts'
import type { TaskKey } from '../tasks/record.ts'
import { EarlierArchive } from './earlier-archive.ts'
import type { NewArchive } from './new-archive.ts'

/** A copy cannot be stopped, so a build that fails or changes nothing would wait too long for a larger one. */
const MAX_GUESSED_BYTES = 512 * 1024 * 1024

interface Candidate {
  readonly path: string
  readonly record: OutputRecord
  keys(): ReadonlySet<TaskKey>
}

/**
 * The work on archives that other threads begin before a pass knows that it will pack them. An old archive is copied
 * as soon as one of its sources must be built, and a new one is filled during linking.
 */
export class HeadStarts {
  readonly #waiting = new Set<Candidate>()
  readonly #opened = new Map<OutputRecord, EarlierArchive | undefined>()
  readonly #started = new Map<string, NewArchive>()
  readonly #allowed = new Set<string>()
  #room = MAX_GUESSED_BYTES

  /** `roots` has the tasks of the targets that may be packed. */
  constructor(
    { root, targets }: Project,
    roots: ReadonlyMap<string, readonly TaskKey[]>,
    outputs: ReadonlyMap<string, OutputRecord>,
  ) {
    const paths = targets.map(({ out }) => out && !out.endsWith('/') && resolve(root, out))
    for (const [index, path] of paths.entries()) {
      const keys = roots.get(targets[index].name)
      // Targets that share a file would share its temporary one too.
      if (!path || !keys || paths.indexOf(path) !== paths.lastIndexOf(path)) continue
      this.#allowed.add(path)
      const record = outputs.get(projectPath(root, path))
      if (record?.offsets) this.#waiting.add({ path, record, keys: once(() => new Set(keys)) })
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
  takeEarlier(path: string, record: OutputRecord | undefined): EarlierArchive | undefined {
    const opened = record && this.#opened.get(record)
    if (record) this.#opened.delete(record)
    return opened ?? EarlierArchive.open(path, record)
  }

  allows(path: string): boolean {
    return this.#allowed.has(path)
  }

  keepNew(path: string, archive: NewArchive): void {
    this.#started.set(path, archive)
  }

  /** The caller closes it. */
  takeNew(path: string): NewArchive | undefined {
    const archive = this.#started.get(path)
    this.#started.delete(path)
    return archive
  }

  /** Gives up all that nobody took. */
  async close(): Promise<void> {
    await Promise.all([...this.#opened.values(), ...this.#started.values()].map((archive) => archive?.close()))
  }
}
