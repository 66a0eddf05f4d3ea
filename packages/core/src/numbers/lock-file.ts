import { join } from 'node:path'
import { type Diagnostic, LOCK_FILE } from '@modbuild/contract'
import { changedDuringBuild, explainSystemError, readLocation, replaceFile, statOf } from '@modbuild/files'
import { Numbering, type Want } from './numbering.ts'

function readIfPresent(path: string): Buffer | undefined {
  return statOf(path) && readLocation({ path }, LOCK_FILE)
}

/** The project's lock file, and the numbers that this build has given out but not yet written to it. */
export class LockFile {
  readonly path: string
  readonly numbering: Numbering
  readonly #bytes: Buffer | undefined
  #pending: { readonly want: Want; readonly granted: Map<string, number> }[] = []

  private constructor(path: string, bytes: Buffer | undefined, numbering: Numbering) {
    this.path = path
    this.#bytes = bytes
    this.numbering = numbering
  }

  static async open(root: string): Promise<LockFile> {
    const path = join(root, LOCK_FILE)
    const bytes = readIfPresent(path)
    return new LockFile(
      path,
      bytes,
      new Numbering(bytes ? (await import('./lock-format.ts')).readLock(bytes, LOCK_FILE) : []),
    )
  }

  get isOutOfDate(): boolean {
    const now = readIfPresent(this.path)
    return now && this.#bytes ? !now.equals(this.#bytes) : now !== this.#bytes
  }

  grant(want: Want): void {
    const granted = this.numbering.grant(want)
    if (granted.size > 0) this.#pending.push({ want, granted })
  }

  /** An error at each name that needs a new number. */
  refusals(): Diagnostic[] {
    return this.#pending.flatMap(({ want, granted }) =>
      want.names
        .filter(({ name }) => granted.has(name))
        .map(({ name, file = LOCK_FILE, line, column }) => ({
          severity: 'error' as const,
          code: 'lock/frozen',
          message: `"${name}" has no number for ${want.space} in ${LOCK_FILE}, and --frozen forbids giving it one.`,
          hint: `Run "modbuild build" without --frozen, which a release implies, and commit ${LOCK_FILE}.`,
          file,
          line,
          column,
        })),
    )
  }

  /** Says whether there was anything to write. */
  async save(): Promise<boolean> {
    if (this.#pending.length === 0) return false
    if (this.isOutOfDate) throw changedDuringBuild(LOCK_FILE)
    const additions = this.#pending.map(({ want, granted }) => [want.space, [...granted]] as const)
    const bytes = (await import('./lock-format.ts')).extendLock(this.#bytes, additions)
    try {
      replaceFile(this.path, bytes)
    } catch (error) {
      throw explainSystemError(error, 'write', LOCK_FILE)
    }
    this.#pending = []
    return true
  }
}
