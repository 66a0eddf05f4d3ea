import type { Worker } from 'node:worker_threads'
import type { Diagnostic, Json, Plugin, Project, Target } from '@modbuild/contract'
import type { RemoteOptions, RemoteUse } from '../remote/options.ts'
import type { Resource } from '../tasks/record.ts'

export interface BuilderOptions {
  readonly project: Project
  /** With `load`, they are loaded by the first build that has something to do. `key` then stands for them. */
  readonly plugins: readonly Plugin[] | { readonly key: string; load(): Promise<readonly Plugin[]> }
  /** The absolute path of the cache. Without it nothing is read from a cache, and nothing is kept. */
  readonly cacheDir?: string
  /** A draft starts from the cache, but writes nothing to it. It is for building unsaved buffers. */
  readonly isDraft?: boolean
  /** Used only together with `cacheDir`. */
  readonly remote?: RemoteOptions
  /** Threads, the calling one included. */
  readonly jobs?: number
  /** Starts a thread that calls `serveTasks` with the same plugins. Without it all runs on the calling thread. */
  readonly startWorker?: () => Worker
  /** Runs before a build, unless that has nothing to do. */
  readonly prepare?: () => Promise<void>
  onProgress?(progress: Progress): void
}

export interface BuildRequest {
  /** The targets that they use are built too. */
  readonly targets: readonly string[]
  /** Do everything but write outputs. */
  readonly checkOnly?: boolean
  /** Pack what did build, even for a target with errors. */
  readonly keepGoing?: boolean
  /** A name that needs a new number in the lock file is an error. */
  readonly frozen?: boolean
  /** Warnings are errors. */
  readonly strict?: boolean
  /** Hide nothing that the baseline has, and give all that it could hold as warnings. */
  readonly forBaseline?: boolean
  /** How many distinct findings of each severity will be shown, if not all. The others may lack their lines. */
  readonly mostShown?: number
}

/** What a build is about to pack, for whoever cannot wait for the outputs. */
export interface Products {
  /** `some` are those that an edit changed; `all` leaves nothing out; `flawed` is all that a build with errors gave. */
  readonly extent: 'some' | 'all' | 'flawed'
  readonly targets: readonly {
    readonly target: Target
    readonly resources: readonly Resource[]
    /** Hands over the content in pieces, each valid only until `take` returns. */
    stream(resource: Resource, take: (piece: Buffer) => void): void
  }[]
}

export interface Progress {
  readonly phase: 'waiting' | 'downloading' | 'checking' | 'building' | 'packing' | 'unpacking'
  readonly done: number
  readonly total: number
}

export interface BuildReport {
  readonly ok: boolean
  readonly diagnostics: readonly Diagnostic[]
  readonly tasks: { readonly ran: number; readonly cached: number }
  /** The outputs that are now up to date, as project paths. */
  readonly outputs: readonly string[]
  /** These are the outputs that this build wrote. */
  readonly written: readonly string[]
  readonly remote?: RemoteUse
  /** The values of the tasks that are marked with `isResult`, if there are any. */
  readonly results?: readonly TaskResult[]
}

export interface TaskResult<Value = Json> {
  /** The name of the task, as `plugin/task`. */
  readonly task: string
  readonly input: string
  readonly value: Value
}
