import { chmodSync, type Stats } from 'node:fs'
import { basename, dirname, extname, join, sep } from 'node:path'
import { type Diagnostic, InputError, once } from '@modbuild/contract'
import { BACKUP_FOLDER, Backups, newBackupFolder } from './backup.ts'
import { hashFile } from './disk.ts'
import { changeFiles, type FileChange } from './file-batch.ts'
import { declaredKind } from './file-kind.ts'
import { Replacement, throughLink } from './file-writer.ts'
import { removePath } from './held-files.ts'
import { makeFolder } from './make-folder.ts'
import { hasOwnMark, markAsOwn } from './own-mark.ts'
import { identityOf, projectPath, realPath } from './paths.ts'
import { type Stamp, sameStamp, stampOf, statOf } from './stamp.ts'
import { explainSystemError } from './system-errors.ts'

export interface GuardOptions {
  /** Paths in messages count from this folder. */
  readonly root: string
  /** The folder for the copies. It is a new one in the root's `.modbuild-backups` unless given. */
  readonly backupFolder?: string
  /** A file counts as modbuild's own only if it was written for the same owner. */
  readonly owner?: string
  /** The absolute paths of the files and folders that the command reads. They are never changed. */
  readonly inputs?: readonly string[]
  /** Gives the absolute paths of the project's sources. It is called only when somebody's file is in the way. */
  sources?(): Iterable<string>
  /** Gives false for a file that cannot be a source. Without it, every source is looked at. */
  mayBeSource?(path: string, stats: Stats): boolean
}

export interface WriteOptions {
  /** The stamp that the last build left the file with. */
  readonly recorded?: Stamp
  /** The usual extensions of this kind of file. Give them where the user may name the file freely. */
  readonly extensions?: readonly string[]
  /** Says whether the file that is in the way belongs to another mod. */
  isForeign?(path: string): boolean
}

const CAUSES = {
  changed: 'had been changed by another program',
  stranger: 'did not come from an earlier run of modbuild',
  source: 'was one of the sources',
} as const

/** Starts a new version of a file. If `path` is a link, the file that it leads to is the one to be replaced. */
export function startReplacement(path: string): Replacement {
  makeFolder(dirname(path))
  return new Replacement(throughLink(path))
}

/**
 * Every command replaces and deletes the user's files through this class. A file that modbuild did not write is first
 * copied to the backups. A file that is plainly not meant is refused.
 */
export class FileGuard {
  readonly backups: Backups
  readonly #options: GuardOptions
  readonly #sources: () => ReadonlySet<string | undefined>
  readonly #kept: { readonly path: string; readonly copy: string; readonly cause: keyof typeof CAUSES }[] = []

  constructor(options: GuardOptions) {
    this.#options = options
    this.backups = new Backups(options.backupFolder ?? newBackupFolder(join(options.root, BACKUP_FOLDER)))
    this.#sources = once(() => new Set(Array.from(options.sources?.() ?? [], identityOf)))
  }

  /** Whether the command reads this file, or a folder that holds it. */
  isInput(path: string): boolean {
    const identity = this.#options.inputs?.length ? identityOf(path) : undefined
    const isIn = (folder: string): boolean => realPath(path).startsWith(realPath(folder) + sep)
    const isRead = (input: string): boolean =>
      identityOf(input) === identity || (statOf(input)?.isDirectory() === true && isIn(input))
    return identity !== undefined && !!this.#options.inputs?.some(isRead)
  }

  /** Whether the file is still as modbuild wrote it. */
  #isOwn(stats: Stats, recorded?: Stamp): boolean {
    if (recorded && sameStamp(recorded, stampOf(stats))) return true
    // With the recorded time and yet another stamp, someone has put the time back.
    return stats.mtimeMs !== recorded?.[1] && hasOwnMark(stats, this.#options.owner ?? '')
  }

  /** Writes an output in one piece. */
  write(path: string, bytes: Uint8Array, options?: WriteOptions): void {
    this.#replace(path, bytes, (file: Replacement): void => this.commit(file, options))
  }

  /** Puts a finished output in its place. */
  commit(file: Replacement, options: WriteOptions = {}): void {
    file.finish()
    markAsOwn(file.temporary, this.#options.owner ?? '')
    // The old file is looked at this late so that a save during the packing counts too.
    const stats = this.check(file.path)
    const isAsRecorded = options.recorded !== undefined && sameStamp(options.recorded, stampOf(stats))
    if (!stats || stats.size === 0 || isAsRecorded || this.#makeWay(file, stats, options)) file.commit()
  }

  /** Refuses or backs up the file that is in the way. It gives false if that file can simply stay. */
  #makeWay({ path, size, temporary }: Replacement, stats: Stats, options: WriteOptions): boolean {
    const { recorded, extensions, isForeign } = options
    const isOwn = this.#isOwn(stats, recorded)
    const isSource = this.#options.mayBeSource?.(path, stats) !== false && this.#sources().has(identityOf(path))
    const hasUsualName = extensions?.includes(extname(path).slice(1).toLowerCase()) ?? true
    if (isOwn && !isSource && hasUsualName) return true
    // Marking a source as our own would let a later command delete it.
    if (stats.size === size && hashFile(path) === hashFile(temporary)) return !isSource
    if (isSource && !isOwn) throw this.#refusal('output/is-source', path, 'is one of the sources')
    const kind = extensions && declaredKind(path)
    if (kind === undefined ? !hasUsualName && !isOwn : kind !== declaredKind(temporary)) {
      throw this.#refusal('output/other-kind', path, 'is another kind of file')
    }
    if (!isOwn && !recorded && isForeign?.(path)) throw this.#refusal('output/other-mod', path, 'holds another mod')
    if (isOwn && !isSource) return true
    const cause = isSource ? 'source' : recorded ? 'changed' : 'stranger'
    this.#kept.push({ path, copy: this.backups.keep(path, basename(path)), cause })
    return true
  }

  /** Deletes an output that is no longer needed. A file that someone has changed stays. */
  removeOwn(path: string, recorded?: Stamp): void {
    const stats = statOf(path)
    if (stats?.isFile() && this.#isOwn(stats, recorded)) removePath(path)
  }

  /** Writes a source, for a command whose job that is. The old version is always kept. */
  writeSource(path: string, bytes: Uint8Array): void {
    this.#replace(path, bytes, (file: Replacement): void => {
      this.keepSource(file, path)
      file.commit()
    })
  }

  /** Makes it safe to commit a new version of the source at `path`. */
  keepSource(file: Replacement, path: string): void {
    file.finish()
    const stats = this.check(path)
    if (!stats) return
    chmodSync(file.temporary, stats.mode)
    this.backups.keep(path, this.#shown(path))
  }

  /**
   * Rewrites or moves sources, all of them or none. The old versions are kept. `beforeChanging` is called when all is
   * ready, and can throw to leave everything as it is.
   */
  changeSources(
    sources: readonly { readonly from: string; readonly to: string; readonly bytes: Uint8Array }[],
    beforeChanging: () => void,
  ): void {
    const changes = sources.flatMap(({ from, to, bytes }): FileChange[] => {
      const stats = this.check(from)
      const write = (file: Replacement): void => {
        file.write(bytes)
        if (stats) chmodSync(file.temporary, stats.mode)
      }
      return [{ path: to, write }, ...(from === to ? [] : [{ path: from }])]
    })
    changeFiles(changes, (): void => {
      beforeChanging()
      for (const { from } of sources) this.backups.keep(from, this.#shown(from))
    })
  }

  removeSource(path: string): void {
    try {
      if (!this.check(path)) return
      this.backups.keep(path, this.#shown(path))
      removePath(path)
    } catch (error) {
      throw explainSystemError(error, 'write', this.#shown(path))
    }
  }

  /** Says where the copies of replaced outputs are. The finding is placed at `output`, or else at the first file. */
  diagnostics(output?: string): Diagnostic[] {
    const [first, second] = this.#kept
    if (!first) return []
    const wasOurs = this.#kept.some(({ cause }) => cause === 'changed')
    const what = second ? `${this.#kept.length} files` : basename(first.path)
    const cause = CAUSES[wasOurs ? 'changed' : first.cause]
    return [
      {
        severity: wasOurs ? 'warning' : 'info',
        code: 'output/backed-up',
        message: `${what} ${cause}. There is a backup in ${this.#shown(second ? this.backups.folder : first.copy)}.`,
        hint: output && 'If it holds work from the toolset, bring that into the sources with "modbuild unpack".',
        file: output ?? this.#shown(first.path),
      },
    ]
  }

  #replace(path: string, bytes: Uint8Array, commit: (file: Replacement) => void): void {
    let file: Replacement | undefined
    try {
      file = startReplacement(path)
      file.write(bytes)
      commit(file)
    } catch (error) {
      throw explainSystemError(error, 'write', this.#shown(path))
    } finally {
      file?.discard()
    }
  }

  /** Throws for what no command may change. It gives nothing if there is no file at the path. */
  check(path: string): Stats | undefined {
    const stats = statOf(path)
    if (!stats) return undefined
    if (this.isInput(path)) throw this.#refusal('usage/same-file', path, "is the command's own input")
    if (stats.isFile() && (stats.mode & 0o222) !== 0) return stats
    const file = this.#shown(path)
    const cause = stats.isFile() ? 'it is read-only' : stats.isDirectory() ? 'it is a folder' : 'it is no ordinary file'
    const hint = stats.isFile() ? 'Make it writable or delete it, or write to another place.' : undefined
    throw new InputError('io/cannot-write', `Cannot write ${file}: ${cause}.`, { file, hint })
  }

  #refusal(code: string, path: string, cause: string): InputError {
    const file = this.#shown(path)
    const hint = 'Write to another place. If you do mean to replace this file, move or delete it first.'
    return new InputError(code, `${file} ${cause}, so it is left as it is.`, { file, hint })
  }

  #shown(path: string): string {
    return projectPath(this.#options.root, path)
  }
}
