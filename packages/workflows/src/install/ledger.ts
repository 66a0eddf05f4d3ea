import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { basename, dirname, isAbsolute, join } from 'node:path'
import { hashOf, InputError } from '@modbuild/contract'
import { explainSystemError, lockFolder, makeFolder, replaceFile, statOf } from '@modbuild/files'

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

/** The files that one project has put into a game's folder, by place. */
export class Ledger {
  /** The game's folder. */
  readonly root: string
  readonly entries: Map<string, Entry>
  readonly #path: string
  readonly #project: string

  constructor(root: string, project: string, kind: LedgerKind) {
    this.root = root
    this.#project = project
    this.#path = join(
      root,
      OWN_FOLDER,
      `${Buffer.from(hashOf(project), 'base64url').toString('hex', 0, 8)}-${kind}.json`,
    )
    this.entries = new Map(statOf(this.#path) ? this.#read() : [])
  }

  save(): void {
    if (this.entries.size === 0) rmSync(this.#path, { force: true })
    else {
      makeFolder(dirname(this.#path))
      const content = { version: 1, project: this.#project, files: [...this.entries] }
      replaceFile(this.#path, Buffer.from(JSON.stringify(content)))
    }
  }

  #read(): [string, Entry][] {
    const text = readFileSync(this.#path, 'utf8')
    try {
      const { version, files } = JSON.parse(text)
      if (version === 1 && files.every(isSound)) return files
    } catch {
      // Worded below.
    }
    const hint = 'Delete it. The files that it listed then count as someone else’s, and --force replaces them.'
    throw new InputError('install/bad-record', 'The record of installed files is damaged.', { file: this.#path, hint })
  }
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
