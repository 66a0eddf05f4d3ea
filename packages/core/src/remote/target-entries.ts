import { hash } from 'node:crypto'
import type { FileHashes } from '@modbuild/files'
import type { Store } from '../cache/store.ts'
import type { TaskKey, TaskRecord } from '../tasks/record.ts'
import type { TargetScope } from '../tasks/scope.ts'
import { blobsOf, download, upload } from './bundles.ts'
import { type Catalog, decodeCatalog, encodeCatalog } from './catalog.ts'
import { getObject, putObject } from './objects.ts'
import { getPointer, putPointer } from './pointer.ts'
import type { Server } from './server.ts'

/** Raise it with any change to what the entries hold. */
const FORMAT = 'modbuild-remote-1'

export interface EntryParts {
  readonly server: Server
  readonly store: Store
  readonly key: string | undefined
  /** Tells apart programs whose results are of no use to each other. */
  readonly program: string
  /** Runs a step that may meet a bad entry, and gives nothing if it does. */
  forgiving<Result>(step: () => Promise<Result>): Promise<Result | undefined>
}

/**
 * One target's entries. Two pointers lead to a catalogue: `exact` to that of a build of these very sources, and
 * `latest` to that of whichever build wrote last. They only say where to look, so a poor guess costs only time.
 */
export class TargetEntries {
  readonly #parts: EntryParts
  readonly #latest: string
  readonly #pointers = new Map<string, Promise<string | undefined>>()
  /** Bundles that the server turned out not to have. */
  readonly #lost = new Set<string>()
  #opened: { readonly id: string; readonly catalog: Catalog | undefined } | undefined

  constructor(parts: EntryParts, { target }: TargetScope) {
    this.#parts = parts
    this.#latest = hash('sha256', JSON.stringify([FORMAT, parts.program, target.name, target.sources]))
  }

  /** It reads every source that has changed, so it is no part of an exchange with the server. */
  exactName(scope: TargetScope, files: FileHashes): string {
    const paths = [...scope.sources.values()].flatMap(({ path, gathered }) => gathered ?? path)
    const contents = paths.map((path) => `${path} ${files.entry(scope.locate(path)).hash}`)
    return hash('sha256', JSON.stringify([this.#latest, scope.target.settings, contents]))
  }

  /** Whether anything was ever written for this target. */
  async isStocked(): Promise<boolean> {
    return (await this.#follow(this.#latest)) !== undefined
  }

  /** The catalogue of these sources or, if `orLatest`, any. */
  async open(exact: string, orLatest: boolean): Promise<Catalog | undefined> {
    const id = (await this.#follow(exact)) ?? (orLatest ? await this.#follow(this.#latest) : undefined)
    if (id !== undefined && id !== this.#opened?.id) {
      const catalog = await this.#parts.forgiving(async (): Promise<Catalog | undefined> => {
        const bytes = await getObject(this.#parts.server, id)
        return bytes && decodeCatalog(bytes)
      })
      this.#opened = { id, catalog }
    }
    return this.#opened?.catalog
  }

  async fetchResults({ bundles }: Catalog, records: Iterable<TaskRecord>): Promise<void> {
    const { server, store, forgiving } = this.#parts
    await forgiving(() => download(server, store, bundles, blobsOf(records), this.#lost))
  }

  async has(exact: string): Promise<boolean> {
    return (await this.#follow(exact)) !== undefined
  }

  /** The pointers go last, so a reader never meets one that leads to what is not there yet. */
  async write(exact: string, records: ReadonlyMap<TaskKey, TaskRecord>): Promise<void> {
    const { server, store, key } = this.#parts
    const earlier = (await this.open(exact, true))?.bundles.filter(({ id }) => !this.#lost.has(id)) ?? []
    const bundles = await upload(server, store, blobsOf(records.values()), earlier)
    const id = await putObject(server, encodeCatalog({ records, bundles }))
    await Promise.all([exact, this.#latest].map((name) => putPointer(server, name, id, key)))
  }

  #follow(name: string): Promise<string | undefined> {
    const { server, key, forgiving } = this.#parts
    const pointer = this.#pointers.get(name) ?? forgiving(() => getPointer(server, name, key))
    this.#pointers.set(name, pointer)
    return pointer
  }
}
