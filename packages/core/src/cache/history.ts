import { appendFileSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { hashOf } from '@modbuild/contract'
import { makeFolder, replaceFile, statOf } from '@modbuild/files'

/** One moment at which a target's resources changed. It is one line of JSON in the file. */
export interface HistoryEntry {
  /** Milliseconds since 1970. The order of the entries is that of the file. */
  readonly time: number
  /** The archive that was unpacked. A build has none. */
  readonly archive?: string
  /** It is true if `hashes` lists every resource, and not only those that changed. */
  readonly isComplete?: boolean
  /** Pairs each name with its new hash, which is empty for a resource that was removed. */
  readonly hashes: readonly (readonly [name: string, hash: string])[]
  /** The content of versions that nothing else holds, in base64. */
  readonly contents?: readonly (readonly [hash: string, base64: string])[]
}

const MAX_FILE_BYTES = 32 * 1024 * 1024
const MAX_ENTRY_BYTES = MAX_FILE_BYTES / 4
/** Larger resources are textures and sounds, which the toolset does not edit. */
export const MAX_KEPT_RESOURCE_BYTES = MAX_ENTRY_BYTES / 2

/**
 * The versions that a target's resources have had. From it, `unpack` tells which build the toolset started from. It
 * cannot be made again, so `cache clear` leaves it.
 */
export class TargetHistory {
  readonly #path: string

  constructor(cacheDir: string, target: string) {
    this.#path = join(cacheDir, 'history', Buffer.from(hashOf(target), 'base64url').toString('hex', 0, 8))
  }

  get exists(): boolean {
    return statOf(this.#path) !== undefined
  }

  /** Gives the entries, oldest first. A line that a kill has cut short is passed over. */
  read(): HistoryEntry[] {
    const lines = this.exists ? readFileSync(this.#path, 'utf8').split('\n') : []
    return lines.flatMap((line: string): HistoryEntry | [] => {
      try {
        const entry = JSON.parse(line)
        return entry.hashes.every(Array.isArray) && (entry.contents ?? []).every(Array.isArray) ? entry : []
      } catch {
        return []
      }
    })
  }

  /** Adds an entry, with as many of the `versions` as fit into it. They are read only then. */
  add(entry: Omit<HistoryEntry, 'time' | 'contents'>, versions: Iterable<Buffer>): void {
    const contents: [string, string][] = []
    let room = MAX_ENTRY_BYTES
    for (const bytes of versions) {
      if (bytes.length <= MAX_KEPT_RESOURCE_BYTES) contents.push([hashOf(bytes), bytes.toString('base64')])
      room -= Math.min(bytes.length, MAX_KEPT_RESOURCE_BYTES)
      if (room < MAX_KEPT_RESOURCE_BYTES) break
    }
    makeFolder(dirname(this.#path))
    if ((statOf(this.#path)?.size ?? 0) > MAX_FILE_BYTES) this.#shorten()
    appendFileSync(this.#path, lineOf({ time: Date.now(), ...entry, contents }))
  }

  /** Drops the oldest contents, and if that is not enough, joins the oldest entries into one. */
  #shorten(): void {
    const entries = this.read()
    const lines: string[] = []
    let size = 0
    while (entries.length > 0 && size < MAX_FILE_BYTES / 2) {
      const entry = entries.pop() as HistoryEntry
      lines.unshift(lineOf(size < MAX_FILE_BYTES / 4 ? entry : { ...entry, contents: undefined }))
      size += lines[0].length
    }
    const builds = entries.filter(({ archive }) => archive === undefined)
    const start = Math.max(
      0,
      builds.findLastIndex(({ isComplete }) => isComplete),
    )
    const hashes = [...new Map(builds.slice(start).flatMap((entry) => entry.hashes))]
    if (builds.length > 0) lines.unshift(lineOf({ time: builds[builds.length - 1].time, isComplete: true, hashes }))
    replaceFile(this.#path, Buffer.from(lines.join('')))
  }
}

/** The line feed comes first, so that a line which was cut short does not swallow the next. */
function lineOf(entry: HistoryEntry): string {
  return `\n${JSON.stringify(entry)}`
}
