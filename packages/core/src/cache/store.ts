import { randomUUID } from 'node:crypto'
import { closeSync, openSync, readdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { hashOf, StaleError } from '@modbuild/contract'
import { explainSystemError, FileWriter, makeFolder, readAt, removePath, statOf } from '@modbuild/files'

/** A pack that lies outside the store's folder has an absolute path. It is only ever read. */
export type BlobPlace = readonly [pack: string, offset: number, size: number]

/** Dead bytes are put up with until there are this many, and more than there are live ones. */
const MIN_GARBAGE_BYTES = 32 * 1024 * 1024
/** Each build that stores anything adds a pack for each of its threads. */
const MAX_PACKS = 64

/**
 * Content by its hash. Blobs are appended to pack files, one for each writer, because creating a file for each of
 * ten thousand results would cost more than computing them. The index is saved with the build state, so a pack that
 * was cut off is simply never referred to. Every read is checked against its hash.
 */
export class Store {
  readonly index: Map<string, BlobPlace>
  readonly #folder: string
  readonly #readers = new Map<string, number>()
  #pack: { readonly name: string; readonly file: FileWriter } | undefined

  constructor(folder: string, index: Map<string, BlobPlace>) {
    this.#folder = folder
    this.index = index
  }

  put(bytes: Uint8Array): string {
    const hash = hashOf(bytes)
    if (!this.index.has(hash)) this.#append(hash, bytes)
    return hash
  }

  /** Forgets a blob that is damaged or gone, so that its task runs on the next try. */
  get(hash: string): Buffer {
    const bytes = this.find(hash)
    if (bytes) return bytes
    this.index.delete(hash)
    // Damage seldom comes alone, and each find costs another try of the build.
    this.dropDamaged()
    throw new StaleError('the cache was damaged')
  }

  /** Makes what was put readable by other threads. */
  flush(): void {
    this.#writing((): void => this.#pack?.file.flush())
  }

  close(): void {
    for (const fd of this.#readers.values()) closeSync(fd)
    this.#readers.clear()
    const pack = this.#pack
    this.#pack = undefined
    this.#writing((): void => pack?.file.close())
  }

  /** Forgets all but `live`, and moves blobs out of packs that are wasteful or too many; if thorough, of all with waste. */
  retain(live: ReadonlySet<string>, isThorough = false): void {
    this.close()
    const used = new Map<string, number>()
    this.index.forEach((place: BlobPlace, hash: string): void => {
      if (live.has(hash)) used.set(place[0], (used.get(place[0]) ?? 0) + place[2])
      else this.index.delete(hash)
    })
    const packs = [...used].map(([name, bytes]) => ({
      name,
      bytes,
      size: statOf(resolve(this.#folder, name))?.size ?? 0,
    }))
    const liveBytes = packs.reduce((sum, pack) => sum + pack.bytes, 0)
    const garbage = packs.reduce((sum, pack) => sum + pack.size - pack.bytes, 0)
    let emptied: typeof packs = []
    if (garbage > (isThorough ? 0 : Math.max(MIN_GARBAGE_BYTES, liveBytes)))
      emptied = packs.filter((pack) => pack.bytes < pack.size)
    else if (packs.length > MAX_PACKS) emptied = packs.sort((a, b) => b.bytes - a.bytes).slice(MAX_PACKS / 4)
    const names = new Set(emptied.map((pack) => pack.name))
    for (const [hash, [pack]] of names.size > 0 ? [...this.index] : []) {
      if (!names.has(pack)) continue
      const bytes = this.find(hash)
      if (bytes) this.#append(hash, bytes)
      else this.index.delete(hash)
    }
    this.close()
  }

  /** Deletes the packs that the index does not name. Call it only once that index is saved. */
  sweep(): void {
    const used = new Set<string>()
    for (const place of this.index.values()) used.add(place[0])
    for (const name of statOf(this.#folder) ? readdirSync(this.#folder) : []) {
      if (!used.has(name)) removePath(join(this.#folder, name), { recursive: true })
    }
  }

  /** Reads every blob, forgets those that are damaged, and counts them. */
  dropDamaged(): number {
    const before = this.index.size
    for (const hash of this.index.keys()) if (!this.find(hash)) this.index.delete(hash)
    return before - this.index.size
  }

  /** Gives nothing if the blob is missing or damaged. */
  find(hash: string): Buffer | undefined {
    const place = this.index.get(hash)
    if (!place) return undefined
    const [pack, offset, size] = place
    if (pack === this.#pack?.name) this.flush()
    try {
      const fd = this.#readers.get(pack) ?? openSync(resolve(this.#folder, pack), 'r')
      this.#readers.set(pack, fd)
      const bytes = readAt(fd, Buffer.allocUnsafe(size), offset)
      return hashOf(bytes) === hash ? bytes : undefined
    } catch {
      return undefined
    }
  }

  #append(hash: string, bytes: Uint8Array): void {
    this.#writing((): void => {
      if (!this.#pack) {
        makeFolder(this.#folder)
        const name = `${randomUUID().slice(0, 13)}.pack`
        this.#pack = { name, file: new FileWriter(join(this.#folder, name)) }
      }
      const offset = this.#pack.file.size
      this.#pack.file.write(bytes)
      this.index.set(hash, [this.#pack.name, offset, bytes.length])
    })
  }

  #writing(write: () => void): void {
    try {
      write()
    } catch (error) {
      throw explainSystemError(error, 'write', this.#folder)
    }
  }
}
