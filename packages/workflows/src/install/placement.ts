import { rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { InputError } from '@modbuild/contract'
import {
  Backups,
  type FileWriter,
  hashFile,
  makeFolder,
  newBackupFolder,
  projectPath,
  removeLeftovers,
  replaceFile,
  statOf,
  streamLocation,
  throughLink,
} from '@modbuild/files'
import { type Entry, isNeededForUndo, type Ledger, OWN_FOLDER } from './ledger.ts'

export interface Content {
  readonly target: string
  readonly hash: string
  readonly members?: Entry['members']
  stream(take: (piece: Buffer) => void): void
}

/** What a place in the game's folder is to hold, and what it holds now. */
export interface Step {
  readonly place: string
  /** Without it, the file is removed, or what it once replaced is put back. */
  readonly content: Content | undefined
  /** The target that needs the place empty. What it once held is then put back only by an undo. */
  readonly clearsFor?: string
  /** This is the hash of the file that is there. */
  readonly hash: string | undefined
  /** `spare` is someone else's, but nothing would be lost with it. `edited` was ours once; `foreign` never was. */
  readonly holder: 'nobody' | 'us' | 'spare' | 'edited' | 'foreign'
}

export function planStep(ledger: Ledger, place: string, content?: Content): Step {
  const path = join(ledger.root, place)
  const entry = ledger.entries.get(place)
  const stats = statOf(path)
  if (!stats) return { place, content, hash: undefined, holder: 'nobody' }
  if (!stats.isFile()) throw new InputError('io/cannot-write', `Cannot write ${path}: it is a folder.`, { file: path })
  const hash = hashFile(path)
  if (entry?.hashes.includes(hash)) return { place, content, hash, holder: 'us' }
  if (hash === content?.hash || hash === entry?.unpacked) return { place, content, hash, holder: 'spare' }
  return { place, content, hash, holder: entry?.hashes.length ? 'edited' : 'foreign' }
}

export function isConflict({ holder }: Step): boolean {
  return holder === 'edited' || holder === 'foreign'
}

export function changesFile({ content, hash }: Step): boolean {
  return content === undefined || content.hash !== hash
}

/** Clears folders of what a killed process left half written. */
export function tidyFolders(root: string, places: readonly string[]): void {
  for (const place of new Set(places)) if (statOf(join(root, place))) removeLeftovers(join(root, place))
}

/**
 * Backs up whatever is not ours, records the steps, and only then takes them, so that a kill at any moment loses
 * nothing and leaves no file of ours unrecorded. Gives the folder of the backups, if it made any.
 */
export function takeSteps(ledger: Ledger, steps: readonly Step[]): string | undefined {
  if (steps.length === 0) return undefined
  const { root, entries } = ledger
  const backups = new Backups(newBackupFolder(join(root, OWN_FOLDER, 'backups')), (folder) =>
    isNeededForUndo(root, folder),
  )
  for (const { place, content, hash, holder, clearsFor } of steps) {
    const isOthers = holder !== 'nobody' && holder !== 'us'
    const copy = isOthers ? projectPath(root, backups.keep(join(root, place), place)) : undefined
    const backup = copy ?? entries.get(place)?.backup
    if (clearsFor !== undefined && copy) entries.set(place, { target: clearsFor, hashes: [], backup })
    if (!content) continue
    const hashes = holder === 'us' && hash !== content.hash ? [content.hash, hash as string] : [content.hash]
    entries.set(place, { target: content.target, hashes, members: content.members, backup })
  }
  ledger.save()
  const write = (path: string, stream: Content['stream']): void => {
    makeFolder(dirname(path))
    replaceFile(throughLink(path), (file: FileWriter): void => stream((piece) => file.write(piece)))
  }
  for (const { place, content, clearsFor } of steps.filter(changesFile)) {
    const path = join(root, place)
    if (content) {
      write(path, content.stream)
      continue
    }
    const backup = entries.get(place)?.backup
    const copy = backup === undefined ? undefined : join(root, backup)
    if (copy && clearsFor === undefined && statOf(copy))
      write(path, (take) => streamLocation({ path: copy }, copy, take))
    else rmSync(path, { force: true })
    if (clearsFor === undefined || !copy) entries.delete(place)
  }
  if (steps.some(({ content }) => !content)) ledger.save()
  return backups.isUsed ? backups.folder : undefined
}
