import { hasErrors } from '@modbuild/contract'
import { ReadTable } from '../tasks/read-table.ts'
import { NOT_REUSABLE, type TaskKey, type TaskRecord } from '../tasks/record.ts'
import { isBundle, isRead, isSavedRecord } from './catalog-shape.ts'
import { badEntry } from './remote-fault.ts'

/** An object that holds results one after another. */
export interface Bundle {
  readonly id: string
  /** The hash and size of each. */
  readonly blobs: readonly (readonly [string, number])[]
}

/**
 * The records that one build left for one target, and where their results are. A record is used on the same terms as
 * one of our own: only if each of its questions still has the same answer.
 */
export interface Catalog {
  readonly records: ReadonlyMap<TaskKey, TaskRecord>
  readonly bundles: readonly Bundle[]
}

/** A task that failed always runs again, so that no server can be the cause of an error. */
export function isShareable(record: TaskRecord): boolean {
  return record.fingerprint !== NOT_REUSABLE && !record.wants && !hasErrors(record.diagnostics ?? [])
}

export function encodeCatalog({ records, bundles }: Catalog): Buffer {
  const table = new ReadTable()
  const rows = [...records].map(([key, { why: _why, build: _build, ...record }]) => [
    key,
    { ...record, reads: record.reads.map(table.indexOf) },
  ])
  return Buffer.from(JSON.stringify({ reads: table.reads, rows, bundles }))
}

export function decodeCatalog(bytes: Buffer): Catalog {
  try {
    const { reads, rows, bundles } = JSON.parse(bytes.toString())
    if (!reads.every(isRead) || !bundles.every(isBundle)) throw badEntry()
    const records = new Map<TaskKey, TaskRecord>()
    for (const [key, saved] of rows) {
      if (typeof key !== 'string' || !isSavedRecord(saved, reads)) throw badEntry()
      const record = { ...saved, reads: saved.reads.map((index) => reads[index]), why: '', build: 0 }
      if (isShareable(record)) records.set(key as TaskKey, record)
    }
    return { records, bundles }
  } catch {
    throw badEntry()
  }
}
