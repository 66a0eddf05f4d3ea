import { join } from 'node:path'
import { InputError } from '@modbuild/contract'
import {
  Backups,
  changeFiles,
  type FileChange,
  hashFile,
  newBackupFolder,
  projectPath,
  removeLeftovers,
  statOf,
  streamLocation,
} from '@modbuild/files'
import type { GameFolders } from './game-folders.ts'
import { type Entry, isNeededForUndo, type Ledger, OWN_FOLDER } from './ledger.ts'

export interface Content {
  readonly target: string
  readonly hash: string
  readonly members?: Entry['members']
  /** It was made from the file that it replaces, and keeps what other mods have put there. */
  readonly isPatched?: boolean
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
  const path = ledger.game.pathOf(place)
  const entry = ledger.entries.get(place)
  const stats = statOf(path)
  if (!stats) return { place, content, hash: undefined, holder: 'nobody' }
  if (!stats.isFile()) throw new InputError('io/cannot-write', `Cannot write ${path}: it is a folder.`, { file: path })
  const hash = hashFile(path)
  if (entry?.hashes.includes(hash)) return { place, content, hash, holder: 'us' }
  if (hash === content?.hash || hash === entry?.unpacked) return { place, content, hash, holder: 'spare' }
  return { place, content, hash, holder: entry?.hashes.length ? 'edited' : content?.isPatched ? 'spare' : 'foreign' }
}

export function isConflict({ holder }: Step): boolean {
  return holder === 'edited' || holder === 'foreign'
}

export function changesFile({ content, hash }: Step): boolean {
  return content === undefined || content.hash !== hash
}

/** Clears folders of what a killed process left half written. */
export function tidyFolders(game: GameFolders, places: readonly string[]): void {
  for (const place of new Set(places)) if (statOf(game.pathOf(place))) removeLeftovers(game.pathOf(place))
}

export interface Plan {
  readonly ledger: Ledger
  readonly steps: readonly Step[]
}

/**
 * Takes all of the steps, or none. It backs up whatever is not ours, and records the steps before it takes them. So a
 * kill at any moment loses nothing, and leaves no file of ours unrecorded. It gives the folder of any backups.
 */
export function takeSteps(game: GameFolders, plans: readonly Plan[]): string | undefined {
  const { root } = game
  const backups = new Backups(newBackupFolder(join(root, OWN_FOLDER, 'backups')), (folder) =>
    isNeededForUndo(root, folder),
  )
  const busy = plans.filter(({ steps }) => steps.length > 0)
  const before = busy.map(({ ledger }) => new Map(ledger.entries))
  let isRecorded = false
  try {
    const changes = busy.flatMap(({ ledger, steps }) => steps.filter(changesFile).map((step) => changeOf(ledger, step)))
    changeFiles(changes, (): void => {
      isRecorded = true
      for (const plan of busy) record(plan, backups)
    })
  } catch (error) {
    for (const [index, { ledger }] of isRecorded ? busy.entries() : []) {
      ledger.entries.clear()
      for (const [place, entry] of before[index]) ledger.entries.set(place, entry)
      ledger.save()
    }
    throw error
  }
  for (const { ledger, steps } of busy) {
    const removals = steps.filter(({ content }) => !content)
    for (const { place, clearsFor } of removals) {
      if (clearsFor === undefined || ledger.entries.get(place)?.backup === undefined) ledger.entries.delete(place)
    }
    if (removals.length > 0) ledger.save()
  }
  return backups.isUsed ? backups.folder : undefined
}

/** A file that we remove gives way to the one that it once replaced. */
function changeOf({ game, entries }: Ledger, { place, content, clearsFor }: Step): FileChange {
  const path = game.pathOf(place)
  if (content) return { path, write: (file) => content.stream((piece) => file.write(piece)) }
  const backup = clearsFor === undefined ? entries.get(place)?.backup : undefined
  const copy = backup === undefined ? undefined : join(game.root, backup)
  if (copy === undefined || !statOf(copy)) return { path }
  return { path, write: (file) => streamLocation({ path: copy }, copy, (piece) => file.write(piece)) }
}

function record({ ledger, steps }: Plan, backups: Backups): void {
  const { game, entries } = ledger
  for (const { place, content, hash, holder, clearsFor } of steps) {
    const isOthers = holder !== 'nobody' && holder !== 'us'
    const copy = isOthers ? projectPath(game.root, backups.keep(game.pathOf(place), place)) : undefined
    const backup = copy ?? entries.get(place)?.backup
    if (clearsFor !== undefined && copy) entries.set(place, { target: clearsFor, hashes: [], backup })
    if (!content) continue
    const hashes = holder === 'us' && hash !== content.hash ? [content.hash, hash as string] : [content.hash]
    entries.set(place, { target: content.target, hashes, members: content.members, backup })
  }
  ledger.save()
}
