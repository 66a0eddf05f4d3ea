import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { type FileEntry, readSealed, removePath, type Stamp, stampOf, statOf, writeSealed } from '@modbuild/files'
import type { KnownDiscovery } from '../build/discover.ts'
import { ReadTable } from '../tasks/read-table.ts'
import type { Read, TaskKey, TaskRecord } from '../tasks/record.ts'
import { FactTable, restoreFacts, type SavedRecord } from './fact-table.ts'
import type { BlobPlace } from './store.ts'

export interface OutputRecord {
  readonly target: string
  /** The hash of the packager and its settings. It is empty for a folder. */
  readonly recipe: string
  /** Name and content hash of each resource; in a folder, also the stamp of its file. */
  readonly contents: readonly (readonly [string, string, Stamp?])[]
  /** Where in an archive each of `contents` lies as it is, or -1. */
  readonly offsets?: readonly number[]
  readonly stamp: Stamp
  readonly why: string
  readonly build: number
}

/** Their values are replaced and never changed, so that identity tells what needs saving. */
interface Tables {
  records: Map<TaskKey, TaskRecord>
  /** Maps a target to the tasks of its sources. A record that these do not reach is dropped. */
  readonly roots: Map<string, readonly TaskKey[]>
  files: Map<string, FileEntry>
  readonly blobs: Map<string, BlobPlace>
  /** The keys are project paths. */
  readonly outputs: Map<string, OutputRecord>
  /** The keys are the names of targets. */
  readonly discoveries: Map<string, KnownDiscovery>
}

/** What one build leaves for the next. */
export interface State extends Tables {
  /** Counts the passes that did any work. */
  build: number
  /** The first of them in the latest build that had any. */
  since: number
  /** What the whole-state file holds, if there is one. */
  base?: { readonly id: string; readonly tables: AnyTables }
}

const TABLES = ['records', 'roots', 'files', 'blobs', 'outputs', 'discoveries'] as const

type TableName = (typeof TABLES)[number]
type AnyTables = Record<TableName, Map<string, unknown>>
/** `null` stands for an entry that was removed. */
type Rows = Record<TableName, [string, unknown][]>

interface Saved {
  /** Names the whole state: this one, or the one that these are the changes to. */
  readonly id: string
  readonly build: number
  readonly since: number
  /** Records hold indexes into this. */
  readonly reads: readonly Read[]
  /** The packed facts of records hold indexes into this. */
  readonly words?: readonly string[]
  readonly rows: Rows
  /** Version 0.1.0 does not set it. It hashed Git LFS pointers like any file, so its hashes vouch for nothing. */
  readonly refusesPointers?: true
}

/** The whole state, and all that differs from it. A small edit rewrites only the second. */
export const STATE_FILES = ['state', 'state-changes'] as const
/** The whole is written again once this share of it has changed. */
const MAX_CHANGED_SHARE = 0.1

function eachTable<Value>(make: (name: TableName) => Value): Record<TableName, Value> {
  return Object.fromEntries(TABLES.map((name) => [name, make(name)])) as Record<TableName, Value>
}

function applySaved({ reads, words = [], rows }: Saved, tables: AnyTables): void {
  for (const row of rows.records) {
    const list = (row[1] as { reads: (number | Read)[] } | null)?.reads ?? []
    for (let i = 0; i < list.length; i++) list[i] = reads[list[i] as number]
    if (row[1]) restoreFacts(row[1] as SavedRecord, words)
  }
  for (const name of TABLES) {
    const table = tables[name]
    for (const row of rows[name]) {
      if (row[1] === null) table.delete(row[0])
      else table.set(row[0], row[1])
    }
  }
}

function toSaved(id: string, { build, since }: State, rows: Rows): Saved {
  const { reads, indexOf } = new ReadTable()
  const table = new FactTable()
  const records = (rows.records as [string, TaskRecord | null][]).map(([key, record]): [string, unknown] => [
    key,
    record && { ...record, reads: record.reads.map(indexOf), ...table.pack(record) },
  ])
  return { id, build, since, reads, words: table.words, rows: { ...rows, records }, refusesPointers: true }
}

function changedRows(now: Map<string, unknown>, base: Map<string, unknown>): [string, unknown][] {
  const rows: [string, unknown][] = []
  let kept = 0
  now.forEach((value: unknown, key: string): void => {
    const old = base.get(key)
    if (old !== undefined) kept++
    if (old !== value) rows.push([key, value])
  })
  if (kept < base.size) for (const key of base.keys()) if (!now.has(key)) rows.push([key, null])
  return rows
}

/** With no folder, or nothing sound in it, the state of a first build. */
export function loadState(cacheDir: string | undefined): State {
  const [whole, changes] = STATE_FILES.map((name) => (cacheDir ? readSealed<Saved>(join(cacheDir, name)) : undefined))
  const original = eachTable(() => new Map<string, unknown>())
  if (!whole) return { ...(original as Tables), build: 0, since: 0 }
  applySaved(whole, original)
  const tables = eachTable((name) => new Map(original[name]))
  const latest = changes?.id === whole.id ? changes : whole
  if (latest !== whole) applySaved(latest, tables)
  if (!latest.refusesPointers) tables.files.clear()
  return { ...(tables as Tables), build: latest.build, since: latest.since, base: { id: whole.id, tables: original } }
}

export function saveState(cacheDir: string, state: State): void {
  const [wholePath, changesPath] = STATE_FILES.map((name) => join(cacheDir, name))
  const { base } = state
  if (base) {
    const rows = eachTable((name) => changedRows(state[name], base.tables[name]))
    if (rows.records.length + rows.files.length <= (state.records.size + state.files.size) * MAX_CHANGED_SHARE) {
      writeSealed(changesPath, toSaved(base.id, state, rows))
      return
    }
  }
  const id = randomUUID()
  const rows = eachTable((name): [string, unknown][] => [...state[name]])
  writeSealed(wholePath, toSaved(id, state, rows))
  removePath(changesPath, { recursive: true })
  state.base = { id, tables: eachTable((name) => new Map<string, unknown>(state[name])) }
}

/** Differs whenever another process has saved or removed the state. */
export function stateVersion(cacheDir: string): string {
  return STATE_FILES.map((name) => stampOf(statOf(join(cacheDir, name)))).join(' ')
}
