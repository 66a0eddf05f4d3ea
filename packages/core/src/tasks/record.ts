import type { Diagnostic, Fact, Json, Reference } from '@modbuild/contract'
import type { Want } from '../numbers/numbering.ts'

/** `plugin/task`, target (empty if shared) and input, joined by tabs. */
export type TaskKey = string & { readonly brand: 'TaskKey' }

export function taskKey(task: string, target: string, input: string): TaskKey {
  return `${task}\t${target}\t${input}` as TaskKey
}

export function splitKey(key: TaskKey): { task: string; target: string; input: string } {
  const first = key.indexOf('\t')
  const second = key.indexOf('\t', first + 1)
  return { task: key.slice(0, first), target: key.slice(first + 1, second), input: key.slice(second + 1) }
}

/** A question that a task asked, and the answer or its hash. */
export type Read =
  | readonly [kind: 'file', path: string, hash: string]
  | readonly [kind: 'find', name: string, path: string, skips: string]
  | readonly [kind: 'sources', name: string, hash: string]
  | readonly [kind: 'numbers', space: string, digest: string]
  | readonly [kind: 'built', key: TaskKey, hash: string, name: string]
  | readonly [kind: 'list', extension: string, hash: string]
  | readonly [kind: 'setting', key: string, json: string]
  | readonly [kind: 'task', key: TaskKey, digest: string]
  | readonly [kind: 'parts', key: TaskKey, partsDigest: string, names: string]

export type TaskRead = Extract<Read, { 0: 'task' | 'parts' | 'built' }>

export function isTaskRead(read: Read): read is TaskRead {
  return read[0] === 'task' || read[0] === 'parts' || read[0] === 'built'
}

export interface Content {
  readonly hash: string
  readonly size: number
  /** Set if the content is that of this file, and so is not in the store. */
  readonly file?: string
}

export interface Resource extends Content {
  readonly name: string
  /** What the scanners found in it, packed into one string. */
  readonly mentions?: string
  /** This is what the task emitted, if a reviser has changed that. Other tasks build on it. */
  readonly unrevised?: Content
}

/** Lists all content that a record needs. */
export function contentsOf({ resources = [] }: Pick<TaskRecord, 'resources'>): Content[] {
  return resources.flatMap((each: Resource): Content | Content[] => (each.unrevised ? [each, each.unrevised] : each))
}

/** Gives one of a record's resources as its task has emitted it. */
export function emittedBy({ resources }: TaskRecord, name: string): Content | undefined {
  const resource = resources?.find((each: Resource): boolean => each.name === name)
  return resource?.unrevised ?? resource
}

export const NOT_REUSABLE = ''

/** One run of a task: all that it read and all that it gave. Empty lists are left out. */
export interface TaskRecord {
  /** The hash of the version and options of its plugin. It is {@link NOT_REUSABLE} if the run must not be reused. */
  readonly fingerprint: string
  /** They are in the order asked, since a later question may follow from an earlier answer. */
  reads: readonly Read[]
  readonly value?: Json
  /** The hash of the value. */
  readonly digest?: string
  readonly resources?: readonly Resource[]
  readonly diagnostics?: readonly Diagnostic[]
  readonly defines?: readonly Fact[]
  readonly refers?: readonly Reference[]
  readonly wants?: readonly Want[]
  why: string
  build: number
}

/** The records of `roots` and of all tasks that those asked for. */
export function reachable(
  roots: Iterable<TaskKey>,
  recordOf: (key: TaskKey) => TaskRecord | undefined,
): Map<TaskKey, TaskRecord> {
  const found = new Map<TaskKey, TaskRecord>()
  const queue = [...roots]
  for (const key of queue) {
    const record = found.has(key) ? undefined : recordOf(key)
    if (!record) continue
    found.set(key, record)
    const { reads } = record
    for (let i = 0; i < reads.length; i++) {
      const read = reads[i]
      if (isTaskRead(read) && !found.has(read[1])) queue.push(read[1])
    }
  }
  return found
}
