// Tells how the files of two folders, archives or revisions differ. No fault in one file stops the others.
import { writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { pairAnywhere, remarksOn } from '@modbuild/changes'
import { count, extensionOf, fileNameOf, isInputError, type Remark, throwIfError } from '@modbuild/contract'
import { ScratchFolder } from '@modbuild/files'
import type { GameId } from '@modbuild/games'
import { openMembers } from '../unpack/members.ts'
import { compared, contextOf, type Reader, type Reading, readerFor, SIZE_LIMIT } from './reading.ts'
import { type FileDifference, shownChange } from './report.ts'
import { type Pair, pairVersions, pathOf, type Version, versionAt } from './versions.ts'

type Told = Pick<FileDifference, 'summary' | 'title'> & { readonly remarks?: readonly Remark[] }

export function isArchiveName({ formats }: Reading, path: string): boolean {
  const name = fileNameOf(path.replaceAll('\\', '/'))
  return formats.some((format) => format.openArchive && format.hasName(name))
}

/** `path` is absolute. Each member's path starts with `prefix`. */
export function versionsInArchive({ setup, settings, own }: Reading, path: string, prefix: string = ''): Version[] {
  const { locations } = openMembers(path, { ...setup, game: settings.game as GameId | undefined }, own)
  return Array.from(locations, ([name, location]): Version => versionAt(prefix + name, location))
}

/** Gives no remarks at all if two texts differ only in their line ends. */
function tellLines(old: Buffer, now: Buffer): Told {
  if (old.includes(0) || now.includes(0)) return {}
  const [from, to] = [old, now].map((bytes: Buffer): string[] => bytes.toString('latin1').split(/\r?\n/))
  if (from.join('\n') === to.join('\n')) return { remarks: [] }
  const kept = pairAnywhere(from, to).length
  if (kept === from.length && kept === to.length) return { summary: 'its lines have another order' }
  return { summary: `${count(to.length - kept, 'line')} added, ${from.length - kept} removed` }
}

async function tellContent(reading: Reading, reader: Reader, { base, edited }: Pair): Promise<Told> {
  const { wording, comparer = {} } = reader
  if (!edited || (!base && !wording.summary)) return {}
  // An old version's warnings are of no use, and it may have faults that nasher let pass.
  const context = { ...contextOf(reading, resolve(reading.setup.root, edited.path), throwIfError), lenient: true }
  const [first, second] = await reader.read((base ? [base, edited] : [edited]).map(compared), context)
  if (!base) return { summary: wording.summary?.(first) || undefined }
  return { title: wording.title, remarks: remarksOn(wording, comparer, first, second) }
}

async function tell(reading: Reading, pair: Pair): Promise<Told> {
  const { base, edited } = pair
  const reader = await readerFor(reading, base?.path ?? pathOf(pair), pathOf(pair))
  if (reader) return tellContent(reading, reader, pair)
  return base && edited && Math.max(base.size, edited.size) <= SIZE_LIMIT ? tellLines(base.read(), edited.read()) : {}
}

/** An archive in a revision or in another archive has no path of its own, so it is opened from a copy. */
export async function tellArchives(reading: Reading, pair: Required<Pair>, prefix: string): Promise<FileDifference[]> {
  const scratch = new ScratchFolder()
  try {
    const [old, now] = [pair.base, pair.edited].map((version: Version, index: number): Version[] => {
      const path = join(scratch.path, `${index}${extensionOf(fileNameOf(version.path))}`)
      writeFileSync(path, compared(version).bytes)
      return versionsInArchive(reading, path, prefix)
    })
    return await tellFiles(reading, old, now, { isInArchive: true })
  } finally {
    scratch.remove()
  }
}

function areEqual(a: Version, b: Version): boolean {
  if (a.id !== undefined && b.id !== undefined) return a.id === b.id
  return Math.max(a.size, b.size) <= SIZE_LIMIT && a.read().equals(b.read())
}

export interface TellOptions {
  /** Says which files are wanted. */
  isWanted?(path: string): boolean
  /** A file's folder and form mean nothing, because one side is an archive. */
  readonly isInArchive?: boolean
}

export async function tellPair(reading: Reading, pair: Pair, options: TellOptions = {}): Promise<FileDifference[]> {
  const { base, edited } = pair
  const file = pathOf(pair)
  const oldFile = base && base.path !== file && !options.isInArchive ? base.path : undefined
  const change = !base ? 'added' : edited ? 'changed' : 'removed'
  try {
    if (base && edited && areEqual(base, edited))
      return oldFile ? [{ file, oldFile, change: 'renamed', changes: [] }] : []
    if (base && edited && !options.isInArchive && isArchiveName(reading, file)) {
      const members = await tellArchives(reading, { base, edited }, `${file}/`)
      return members.length > 0 ? members : [{ file, change: 'same', changes: [] }]
    }
    const { summary, title = file, remarks } = await tell(reading, pair)
    if (remarks?.length === 0) return [{ file, oldFile, change: oldFile ? 'renamed' : 'same', changes: [] }]
    const changes = (remarks ?? []).map((remark: Remark) => shownChange(file, title, remark))
    return [{ file, oldFile, change, summary, title: remarks && title, changes }]
  } catch (error) {
    if (!isInputError(error)) throw error
    return [{ file, oldFile, change, summary: `it cannot be read: ${error.message}`, changes: [] }]
  }
}

export async function tellFiles(
  reading: Reading,
  base: readonly Version[],
  edited: readonly Version[],
  options: TellOptions = {},
): Promise<FileDifference[]> {
  const { isWanted = (): boolean => true } = options
  const files: FileDifference[][] = []
  for (const pair of pairVersions(base, edited, reading.plugins)) {
    if (isWanted(pathOf(pair))) files.push(await tellPair(reading, pair, options))
  }
  return files.flat()
}
