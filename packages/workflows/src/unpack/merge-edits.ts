// Merges the archive's changes into sources that have changed too, as git's driver would.
import {
  type ComparedFile,
  type Diagnostic,
  type Format,
  type FormatContext,
  fileNameOf,
  firstFew,
  hashOf,
  type MergedFile,
  type Versions,
} from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import { objectCounts } from '@modbuild/gff'
import { oneLine } from '../diff/report.ts'
import { unlessRefused } from './built-sources.ts'
import type { History } from './history.ts'
import type { Item, Outcome } from './job.ts'
import type { SourceFiles } from './source-files.ts'

type Files = Versions<ComparedFile>

export interface MergeParts {
  readonly items: readonly Item[]
  readonly files: SourceFiles
  readonly history: History
  readonly formats: readonly Format[]
  readonly context: FormatContext
  /** Gives what a source would be if it held this resource. */
  asSource(item: Item, resource: Buffer, source: Buffer): Promise<Buffer | undefined>
}

/** A merged source holds more than the archive, so the history must never take the two for equal. */
const NO_SOURCE = 'merged'

class EditMerger {
  readonly #parts: MergeParts
  readonly #items: ReadonlyMap<string, Item>

  constructor(parts: MergeParts) {
    this.#parts = parts
    this.#items = new Map(parts.items.map((item: Item) => [item.name, item]))
  }

  async merge(name: string): Promise<Outcome[]> {
    const item = this.#items.get(name)
    if (!item) return []
    const [base] = this.#starts(item)
    const versions = base && (await unlessRefused(() => this.#versionsOf(item, base)))
    const merged = versions && (await this.#merge(versions))
    if (!merged) return []
    const outcome = this.#settle(item, merged)
    const comments =
      name.endsWith('.git') && outcome.status === 'merged' && this.#items.get(name.replace(/git$/, 'gic'))
    return comments ? [outcome, ...(await this.#mergeComments(comments, base, versions))] : [outcome]
  }

  async #mergeComments(item: Item, oldObjects: Buffer, objects: Files): Promise<Outcome[]> {
    const counts = objectCounts('binary', oldObjects)
    const base = this.#starts(item).find((each: Buffer): boolean => objectCounts('binary', each) === counts)
    const versions = base && (await this.#versionsOf(item, base))
    const merged = versions && (await this.#merge(versions, objects))
    return merged ? [this.#settle(item, merged)] : []
  }

  #starts({ name, bases }: Item): Buffer[] {
    return this.#parts.history.startingPoints(name, bases)
  }

  async #versionsOf(item: Item, base: Buffer): Promise<Files | undefined> {
    const { files, asSource } = this.#parts
    const { path, from, name } = item
    const source = files.readAsItWas(path)
    const old = source && (await asSource(item, base, source))
    const theirs = source && old && (await asSource(item, readLocation(from, name), source))
    return (
      theirs && [
        { path, bytes: old },
        { path, bytes: source },
        { path, bytes: theirs },
      ]
    )
  }

  async #merge(versions: Files, objects?: Files): Promise<MergedFile | undefined> {
    const { formats, context } = this.#parts
    for (const format of formats) {
      const merger = await format.merger?.(fileNameOf(versions[1].path))
      if (merger) return unlessRefused(async () => merger(versions, { ...context, versionsOf: () => objects }))
    }
    return undefined
  }

  #settle({ name, path, from }: Item, merged: MergedFile): Outcome {
    if (merged.conflicts.length > 0) return { name, path, status: 'clash', diagnostic: this.#explain(path, merged) }
    const { files } = this.#parts
    if (!files.read(path)?.equals(merged.bytes)) files.write(path, merged.bytes)
    return { name, path, status: 'merged', hashes: [NO_SOURCE, hashOf(readLocation(from, name))] }
  }

  /** The source must go on building, so the markers go into a copy. */
  #explain(file: string, { bytes, conflicts }: MergedFile): Diagnostic {
    const copy = this.#parts.files.putAside(`merged-${fileNameOf(file)}`, bytes)
    const places = conflicts.map(({ name, text }): string => `${name}: ${text}`)
    return {
      severity: 'error',
      code: 'unpack/conflict',
      message: oneLine(
        `Conflict in ${firstFew(places, 5)}. Ours is this source, which is kept, and theirs is the archive.`,
      ),
      hint:
        copy && `${copy} has all other changes of both. Settle the conflicts there, copy it over this file, and build.`,
      file,
    }
  }
}

/** Gives the outcomes again, with a new one for each source that could be merged. */
export async function mergeEdits(outcomes: readonly Outcome[], parts: MergeParts): Promise<Outcome[]> {
  const isOpen = ({ status }: Outcome): boolean => status === 'conflict' || status === 'stale'
  const open = new Set(outcomes.filter(isOpen).map(({ name }: Outcome): string => name))
  const [merger, settled] = [new EditMerger(parts), new Map<string, Outcome>()]
  for (const name of open) {
    // The comments of an area are merged with its objects, or not at all.
    if (name.endsWith('.gic') && open.has(name.replace(/gic$/, 'git'))) continue
    for (const outcome of await merger.merge(name)) settled.set(outcome.name, outcome)
  }
  return outcomes.map((outcome: Outcome): Outcome => settled.get(outcome.name) ?? outcome)
}
