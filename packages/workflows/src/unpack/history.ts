import { join } from 'node:path'
import { hashOf, type Location } from '@modbuild/contract'
import { readLocation, readSealed, writeSealed } from '@modbuild/files'
import { LastBuild } from '@modbuild/workspace'
import type { InstalledCopy } from '../install/unpacked.ts'
import { compareWithChange, OlderBuilds } from './older-builds.ts'
import type { Base, Verdict } from './verdict.ts'

/** The hashes of a source and of its resource, the archive, and how many builds had run by then. */
type Unpacked = readonly [source: string, resource: string, archive: string, build: number]

const FILE = 'unpacked'

/** What the cache knows of when each source and its resource last agreed: at a build, or at an earlier unpack. */
export class History {
  readonly #cacheDir: string | undefined
  readonly #archive: string
  readonly #installed: InstalledCopy | undefined
  readonly #last: LastBuild
  /** The keys are the paths of sources. */
  readonly #unpacked: Map<string, Unpacked>
  readonly #locations: ReadonlyMap<string, Location>
  readonly #older: OlderBuilds
  /** The name and hash of each resource that now agrees with its source, where that is news to the history. */
  readonly #agreed: [string, string][] = []

  constructor(
    cacheDir: string | undefined,
    target: string,
    { archive, locations }: { archive: string; locations: ReadonlyMap<string, Location> },
    installed?: InstalledCopy,
  ) {
    this.#locations = locations
    this.#last = new LastBuild(cacheDir, target)
    this.#older = new OlderBuilds(this.#last.history?.read() ?? [], archive, (name: string): string | undefined =>
      locations.has(name) ? hashOf(this.#read(name)) : undefined,
    )
    this.#installed = installed
    this.#cacheDir = cacheDir
    this.#archive = archive
    this.#unpacked = new Map(cacheDir === undefined ? [] : readSealed<[string, Unpacked][]>(join(cacheDir, FILE)))
  }

  /** The oldest comes first. */
  basesOf(name: string, path: string): Base[] {
    const installed = this.#installed?.resources?.get(name)
    // The last build is no base for an installed copy that never got its result.
    const isBehind = this.#installed?.resources !== undefined && installed !== this.#last.packed.get(name)
    const built = isBehind ? (installed ? [{ resource: installed }] : []) : this.#lastBuild(name, path)
    const unpacked = this.#unpacked.get(path)
    if (!unpacked || (isBehind && !this.#installed?.wasUnpacked)) return built
    const [source, resource, archive, build] = unpacked
    const base = { source, resource, isSameArchive: archive === this.#archive }
    return isBehind || build >= this.#last.packedAt ? [...built, base] : [base, ...built]
  }

  /** Where the last build found the source of a resource. */
  formerPath(name: string): string | undefined {
    return this.#last.sourcePath(name)
  }

  /**
   * For a source that is as it was at one of `bases`: says whether taking the archive's version could undo a change
   * which was built after the toolset opened the archive. The archive need not have the resource.
   */
  missedChange(name: string, bases: readonly Base[], read: () => Buffer | undefined): Verdict | undefined {
    const candidates = this.#older.since(name)
    if (candidates.length < 2) return undefined
    const source = read()
    const base = source && bases.findLast((each) => each.source === hashOf(source))
    if (!source || !base || bases.some((each) => each.source === base.source && each.isSameArchive)) return undefined
    if (!this.#locations.has(name)) return 'both'
    const theirs = this.#read(name)
    const older = candidates.filter((hash) => hash !== base.resource)
    if (older.includes(hashOf(theirs))) return 'source'
    const current = base.resource === base.source ? source : this.#content(base.resource)
    // If the resource is new since then, the archive has it from a later build.
    const results = older.filter(Boolean).map((hash) => {
      const bytes = this.#content(hash)
      return bytes && current ? compareWithChange(name, bytes, current, theirs) : 'undoes'
    })
    return results.includes('older') ? 'source' : results.includes('undoes') ? 'both' : undefined
  }

  /** Gives what the resource may have been when the toolset opened the archive, the likeliest first. */
  startingPoints(name: string, bases: readonly Base[]): Buffer[] {
    const known = this.#older.since(name).filter(Boolean)
    const hashes = known.length > 0 ? known : bases.slice(-1).map(({ resource }) => resource)
    const contents = hashes.flatMap((hash) => this.#content(hash) ?? [])
    if (contents.length < hashes.length) return []
    // The archive comes from a later version only if it has all that this has changed.
    const theirs = this.#read(name)
    const isStart = (bytes: Buffer, at: number): boolean =>
      at === 0 || compareWithChange(name, contents[at - 1], bytes, theirs) === 'keeps'
    return contents.slice(0, contents.findLastIndex(isStart) + 1).reverse()
  }

  /** Says whether a build has dropped a resource's source since the toolset opened the archive. */
  wasDeleted(name: string): boolean {
    const candidates = this.#older.since(name)
    if (!candidates.includes('') || this.#last.packed.size === 0 || this.#last.packed.has(name)) return false
    return candidates.includes(hashOf(this.#read(name)))
  }

  note(name: string, path: string, source: string, resource: string): void {
    if (!this.#older.knows(name, resource)) this.#agreed.push([name, resource])
    this.#unpacked.set(path, [source, resource, this.#archive, this.#last.builds])
  }

  forget(path: string): void {
    this.#unpacked.delete(path)
  }

  save(): void {
    if (this.#cacheDir !== undefined) writeSealed(join(this.#cacheDir, FILE), [...this.#unpacked])
    if (this.#agreed.length > 0)
      this.#last.history?.add({ archive: this.#archive, hashes: this.#agreed }, this.#agreedContents())
  }

  *#agreedContents(): Generator<Buffer> {
    for (const [name] of this.#agreed) yield this.#read(name)
  }

  #read(name: string): Buffer {
    return readLocation(this.#locations.get(name) as Location, name)
  }

  #content(hash: string): Buffer | undefined {
    return this.#older.content(hash) ?? this.#last.content(hash)
  }

  #lastBuild(name: string, path: string): Base[] {
    const resource = this.#last.packed.get(name)
    return resource === undefined ? [] : [{ source: this.#last.sourceHash(name, path), resource }]
  }
}
