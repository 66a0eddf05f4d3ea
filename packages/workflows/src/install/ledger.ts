import { readdirSync, readFileSync } from 'node:fs'
import { basename, dirname, isAbsolute, join } from 'node:path'
import { plainDisk } from '@modbuild/archives'
import { hashOf, InputError } from '@modbuild/contract'
import {
  explainSystemError,
  identityOf,
  lockFolder,
  makeFolder,
  readLocation,
  removePath,
  replaceFile,
  statOf,
} from '@modbuild/files'
import type { GameFolders } from './game-folders.ts'

/** This lies in the game's folder, so that it outlives the project's cache. */
export const OWN_FOLDER = '.modbuild-installs'

export interface Entry {
  readonly target: string
  /**
   * Of what was written, and of what was ours before it: the entry is saved first, and a kill may come between.
   * None for a file that we never wrote.
   */
  readonly hashes: readonly string[]
  /** The name and hash of each resource in it, if it is an archive: `unpack` tells toolset work by them. */
  readonly members?: readonly (readonly [string, string])[]
  /** This is the hash of a changed copy that has been unpacked since, and so may be replaced. */
  readonly unpacked?: string
  /** The place of a copy of what the file replaced. */
  readonly backup?: string
}

/** Hot reloading has a ledger of its own, since it is rewritten on every save and the other can be long. */
export type LedgerKind = 'installed' | 'hot'

function staysInside(place: unknown): boolean {
  return typeof place === 'string' && !isAbsolute(place) && !place.split(/[/\\]/).includes('..')
}

function isSound([place, entry]: [string, Entry]): boolean {
  return staysInside(place) && Array.isArray(entry.hashes) && staysInside(entry.backup ?? '')
}

/** Holds the ledgers that are known to be the only one of their project, since `watch` opens one on every save. */
const alone = new Set<string>()

/** The files that one project has put into a game's folder, by place. */
export class Ledger {
  readonly game: GameFolders
  readonly entries: Map<string, Entry>
  readonly #path: string
  readonly #project: string
  /** These ledgers are part of this one. They are deleted once it has been saved. */
  readonly #others: readonly string[]

  constructor(game: GameFolders, project: string, kind: LedgerKind) {
    const id = Buffer.from(hashOf(project), 'base64url').toString('hex', 0, 8)
    this.game = game
    this.#project = project
    this.#path = join(game.root, OWN_FOLDER, `${id}-${kind}.json`)
    this.#others = alone.has(this.#path) ? [] : otherSpellings(this.#path, project, kind)
    if (this.#others.length === 0) alone.add(this.#path)
    this.entries = new Map()
    for (const [place, entry] of [...this.#others, this.#path].flatMap(readEntries)) {
      const known = this.entries.get(place)
      this.entries.set(place, known ? { ...known, ...entry, hashes: [...entry.hashes, ...known.hashes] } : entry)
    }
  }

  save(): void {
    if (this.entries.size === 0) removePath(this.#path)
    else {
      makeFolder(dirname(this.#path))
      const content = { version: 1, project: this.#project, files: [...this.entries] }
      replaceFile(this.#path, Buffer.from(JSON.stringify(content)))
    }
    for (const other of this.#others) removePath(other)
  }
}

function readEntries(path: string): [string, Entry][] {
  if (!statOf(path)) return []
  const text = readFileSync(path, 'utf8')
  try {
    const { version, files } = JSON.parse(text)
    if (version === 1 && files.every(isSound)) return files
  } catch {
    // It is worded below.
  }
  const hint = 'Delete it. The files that it listed then count as someone else’s, and --force replaces them.'
  throw new InputError('install/bad-record', 'The record of installed files is damaged.', { file: path, hint })
}

/** Finds the ledgers that the project got under another path: in other letter case, or through a link or a drive. */
function otherSpellings(own: string, project: string, kind: LedgerKind): string[] {
  const isOfProject = (path: string): boolean => {
    const written = /"project":("(?:[^"\\]|\\[\\"])*")/.exec(readLocation({ path, size: 8192 }, path).toString())
    return written !== null && identityOf(JSON.parse(written[1])) === identityOf(project)
  }
  const paths = plainDisk.list(dirname(own)).map((name) => join(dirname(own), name))
  return paths.filter((path) => path !== own && path.endsWith(`-${kind}.json`) && isOfProject(path))
}

/** Whether any project's ledger names a file in this folder of backups. */
export function isNeededForUndo(root: string, backupFolder: string): boolean {
  const ledgers = readdirSync(join(root, OWN_FOLDER)).filter((name) => name.endsWith('.json'))
  return ledgers.some((name) => readFileSync(join(root, OWN_FOLDER, name)).includes(basename(backupFolder)))
}

/** Runs `work` while no other modbuild changes this game's folder. */
export async function withGameFolder<Result>(root: string, work: () => Result): Promise<Result> {
  let release: (() => void) | undefined
  try {
    release = await lockFolder(join(root, OWN_FOLDER), (): void => {})
    return work()
  } catch (error) {
    const { dest, path = root } = error as { dest?: string; path?: string }
    throw explainSystemError(error, 'write', dest ?? (path.endsWith('.modbuild-tmp') ? dirname(path) : path))
  } finally {
    release?.()
  }
}
