import { isInputError } from '@modbuild/contract'
import { convertForm, parseGffName, textOptions } from '@modbuild/gff'
import type { HistoryEntry } from '@modbuild/workspace'

/** One version of a resource. `at` counts the entries of the history. */
interface Version {
  readonly at: number
  /** It is empty while the target had no such resource. */
  readonly hash: string
  /** The archive that it was unpacked from, unless it was built. */
  readonly archive?: string
}

/**
 * Works out which builds an archive may have started from. The toolset leaves most resources as they are when it saves,
 * so a resource that first came out of some build shows that the archive is no older than that build.
 */
export class OlderBuilds {
  readonly #archive: string
  readonly #versions = new Map<string, Version[]>()
  readonly #contents = new Map<string, string>()
  /** The oldest build that the archive may have started from. */
  readonly #start: number

  /** `hashInArchive` is asked only about resources that have changed. */
  constructor(entries: readonly HistoryEntry[], archive: string, hashInArchive: (name: string) => string | undefined) {
    this.#archive = archive
    const built = new Map<string, string>()
    const first = entries.findIndex((entry) => entry.archive === undefined)
    for (const [at, entry] of entries.entries()) {
      for (const [hash, content] of entry.contents ?? []) this.#contents.set(hash, content)
      const hashes = new Map([
        ...(entry.isComplete ? [...built.keys()].map((name) => [name, ''] as const) : []),
        ...entry.hashes,
      ])
      for (const [name, hash] of hashes) {
        const versions = this.#versions.get(name) ?? []
        this.#versions.set(name, versions)
        if (entry.archive !== undefined) versions.push({ at, hash, archive: entry.archive })
        else if (hash !== (built.get(name) ?? '')) {
          if (!built.has(name) && at > first) versions.unshift({ at: first, hash: '' })
          versions.push({ at, hash })
          built.set(name, hash)
        }
      }
    }
    this.#start = this.#findStart(first, hashInArchive)
  }

  /** The hashes that the resource may have had when the toolset opened the archive, and in every build since. */
  since(name: string): string[] {
    const versions = (this.#versions.get(name) ?? []).filter(({ archive = this.#archive }) => archive === this.#archive)
    const from = versions.findLastIndex(({ at, archive }) => archive !== undefined || at <= this.#start)
    return [...new Set(versions.slice(Math.max(0, from)).map(({ hash }) => hash))]
  }

  /** Whether the history already knows that the archive has this version. */
  knows(name: string, hash: string): boolean {
    const [only, ...more] = this.since(name)
    return only === hash && more.length === 0
  }

  content(hash: string): Buffer | undefined {
    const text = this.#contents.get(hash)
    return text === undefined ? undefined : Buffer.from(text, 'base64')
  }

  #findStart(first: number, hashInArchive: (name: string) => string | undefined): number {
    let [earliest, latest] = [first, Number.POSITIVE_INFINITY]
    for (const [name, versions] of this.#versions) {
      // Two people who each place an object give an area the same comments, so those show nothing.
      const hash = versions.length > 1 && !name.endsWith('.gic') ? hashInArchive(name) : undefined
      const match = versions.find((version) => version.hash === hash)
      // What the toolset made itself is in the archive whichever build it started from.
      if (!match || match.archive !== undefined) continue
      earliest = Math.max(earliest, match.at)
      const builds = versions.filter(({ archive }) => archive === undefined)
      const next = builds[builds.findLastIndex((version) => version.hash === hash) + 1]
      if (next) latest = Math.min(latest, next.at - 1)
    }
    return Math.min(earliest, latest)
  }
}

/** How often each line occurs in a resource. For a GFF file a line is one field, with its path and without indexes. */
function countLines(name: string, bytes: Buffer): Map<string, number> {
  let text = bytes
  for (const form of parseGffName(name) ? (['nwnt', 'xml'] as const) : []) {
    try {
      text = convertForm(bytes, 'binary', form, textOptions({}))
      break
    } catch (error) {
      if (!isInputError(error)) throw error
    }
  }
  const counts = new Map<string, number>()
  for (const line of text.toString('latin1').split(/\r?\n/)) counts.set(line, (counts.get(line) ?? 0) + 1)
  return counts
}

/**
 * Tells what the archive's version of a resource does with the change from `older` to `current`. It `keeps` the change
 * if it has every added line and lacks every removed one. It is `older` if it has no change at all.
 */
export function compareWithChange(
  name: string,
  older: Buffer,
  current: Buffer,
  archive: Buffer,
): 'keeps' | 'older' | 'undoes' {
  const [before, after, theirs] = [older, current, archive].map((bytes) => countLines(name, bytes))
  const growth = (counts: Map<string, number>, line: string): number =>
    Math.sign((counts.get(line) ?? 0) - (before.get(line) ?? 0))
  const changedIn = (counts: Map<string, number>): string[] =>
    [...before.keys(), ...counts.keys()].filter((line) => growth(counts, line) !== 0)
  if (changedIn(theirs).length === 0) return 'older'
  // Lines that only changed places leave nothing to look for.
  const changed = changedIn(after)
  return changed.length > 0 && changed.every((line) => growth(theirs, line) === growth(after, line))
    ? 'keeps'
    : 'undoes'
}
