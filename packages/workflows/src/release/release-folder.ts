import { hash } from 'node:crypto'
import { lstatSync, mkdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { plainDisk } from '@modbuild/archives'
import { type Diagnostic, InputError } from '@modbuild/contract'
import { type Backups, lockFolder, makeFolder, movePath, removePath, replaceFile, statOf } from '@modbuild/files'
import { digestOf } from './digest.ts'
import {
  formatManifest,
  formatSums,
  isPlainName,
  MANIFEST_FILE,
  type Manifest,
  readManifest,
  SUMS_FILE,
} from './manifest.ts'

export const STAGE = '.modbuild-staging'

/** A file that leaves the folder for the stage's `old`, or comes from its `new`. */
type Move = readonly [way: 'old' | 'new', name: string]

const isThere = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined

/** The release that a folder holds, with the hash that each of its files was written with. */
export function releaseIn(folder: string): { name: string; hashes: Map<string, string> } | undefined {
  const path = join(folder, MANIFEST_FILE)
  const manifest = statOf(path)?.isFile() ? readManifest(path) : undefined
  if (!manifest) return undefined
  const bytes = readFileSync(path)
  const hashes = new Map([
    [SUMS_FILE, hash('sha256', formatSums(manifest.files, bytes))],
    ...manifest.files.map(({ name, sha256 }): [string, string] => [name, sha256]),
    [MANIFEST_FILE, hash('sha256', bytes)],
  ])
  return { name: manifest.name, hashes }
}

/**
 * The folder that a release goes to, which may hold other files too. All is made in a hidden stage inside it, and then
 * changes places with the earlier release by renames alone. Those are listed in a journal first, so that they can be
 * taken back after a failure or a kill. `SHA256SUMS` leaves first and comes last.
 */
export class ReleaseFolder {
  readonly path: string
  /** The files of the release go into this folder. */
  readonly fresh: string
  /** Temporary files go into this folder. */
  readonly scratch: string
  readonly #stage: string
  readonly #journal: string
  /** The outermost folder that was made for it. */
  #made: string | undefined
  #unlock: (() => void) | undefined

  constructor(path: string) {
    this.path = path
    this.#stage = join(path, STAGE)
    this.#journal = join(this.#stage, 'journal')
    this.fresh = join(this.#stage, 'new')
    this.scratch = join(this.#stage, 'work')
  }

  /** Waits for any other release to this folder. {@link close} must follow in any case. */
  async open(onWait: () => void): Promise<void> {
    this.#made = makeFolder(this.path)
    this.#unlock = await lockFolder(this.#stage, onWait)
    this.#clear()
    for (const part of ['new', 'old', 'work']) mkdirSync(join(this.#stage, part))
  }

  /** Throws if a file that is no part of an earlier release has one of these names. */
  claim(names: readonly string[]): void {
    const ours = releaseIn(this.path)?.hashes
    for (const name of [...names, MANIFEST_FILE, SUMS_FILE]) {
      const file = join(this.path, name)
      // Where the disk ignores case, a file of ours also answers to its name in another spelling.
      const isOurs = (own: string): boolean =>
        own.toLowerCase() === name.toLowerCase() && statOf(join(this.path, own))?.ino === statOf(file)?.ino
      if (!isThere(file) || (statOf(file)?.isFile() && [...(ours?.keys() ?? [])].some(isOurs))) continue
      throw new InputError('release/in-the-way', `${name} is in the way, and is no part of an earlier release.`, {
        file,
        hint: 'Move it, or release to another folder with --out.',
      })
    }
  }

  /** `manifest` lists what is in {@link fresh}. Gives the names of all the files, and what there is to say. */
  publish(manifest: Manifest, backups: Backups): { names: string[]; diagnostics: Diagnostic[] } {
    const bytes = formatManifest(manifest)
    writeFileSync(join(this.fresh, MANIFEST_FILE), bytes)
    writeFileSync(join(this.fresh, SUMS_FILE), formatSums(manifest.files, bytes))
    const names = [...manifest.files.map(({ name }) => name), MANIFEST_FILE, SUMS_FILE]
    this.claim(names)

    const diagnostics: Diagnostic[] = []
    const earlier = releaseIn(this.path)
    const leaving = [...(earlier?.hashes ?? [])].filter(([name]) => statOf(join(this.path, name))?.isFile())
    for (const [name, sha256] of leaving) {
      const path = join(this.path, name)
      const isOthers = earlier?.name !== manifest.name
      if (!isOthers && digestOf({ path }).sha256 === sha256) continue
      const cause = isOthers ? `belonged to a release of "${earlier?.name}"` : 'had been changed since it was released'
      const message = `${name} ${cause}. There is a backup in ${backups.keep(path, name)}.`
      diagnostics.push({ severity: 'info', code: 'output/backed-up', message })
    }

    const moves = [...leaving.map(([name]): Move => ['old', name]), ...names.map((name): Move => ['new', name])]
    replaceFile(this.#journal, Buffer.from(JSON.stringify(moves)))
    for (const move of moves) movePath(...this.#ends(move))
    removePath(this.#journal)

    const isStranger = (name: string): boolean =>
      !name.startsWith('.') && !names.includes(name) && statOf(join(this.path, name))?.isFile() === true
    const others = plainDisk.list(this.path).filter(isStranger)
    if (others.length > 0) {
      const shown = others.slice(0, 3).join(', ') + (others.length > 3 ? ` and ${others.length - 3} more` : '')
      const message = `The folder also holds files that are no part of the release: ${shown}.`
      diagnostics.push({ severity: 'info', code: 'release/other-files', message, file: this.path })
    }
    return { names, diagnostics }
  }

  /** Leaves the new release if {@link publish} ran to its end, and otherwise all as it was. */
  close(): void {
    if (!this.#unlock) return
    try {
      this.#clear()
    } finally {
      this.#unlock()
    }
    try {
      rmdirSync(join(this.#stage, 'lock'))
      rmdirSync(this.#stage)
      for (let path = this.path; this.#made && path.length >= this.#made.length; path = dirname(path)) rmdirSync(path)
    } catch {
      // It is not empty: the release is in it, or another is waiting for it.
    }
  }

  #ends([way, name]: Move): [from: string, to: string] {
    const [outside, staged] = [join(this.path, name), join(this.#stage, way, name)]
    return way === 'old' ? [outside, staged] : [staged, outside]
  }

  #clear(): void {
    const moves: Move[] = statOf(this.#journal) ? JSON.parse(readFileSync(this.#journal, 'utf8')) : []
    // Each step is struck off once it is undone, since a kill may come in the middle of this too.
    for (let move = moves.pop(); move; move = moves.pop()) {
      const [from, to] = this.#ends(move)
      if (isPlainName(move[1]) && isThere(to) && !isThere(from)) movePath(to, from)
      replaceFile(this.#journal, Buffer.from(JSON.stringify(moves)))
    }
    for (const name of plainDisk.list(this.#stage)) {
      if (name !== 'lock') removePath(join(this.#stage, name), { recursive: true })
    }
  }
}
