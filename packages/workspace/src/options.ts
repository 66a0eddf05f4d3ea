import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { OwnModules } from '@modbuild/config'
import { type Diagnostic, type Plugin, usageError } from '@modbuild/contract'
import type { BuildReport, NamePlace, Progress } from '@modbuild/core'
import type { GameId } from '@modbuild/games'

/** Where a project is and what it is built with. Each option means what the command line's flag of that name does. */
export interface WorkspaceOptions {
  /** The project's folder, or one inside it. The other paths count from here. It is the working folder unless given. */
  readonly root?: string
  readonly game?: GameId
  /** Installs, archives or folders of loose files, strongest first. */
  readonly gameData?: string | readonly string[]
  readonly codebooks?: readonly string[]
  readonly userDir?: string
  readonly cacheDir?: string
  /** `false` neither reads nor writes a cache. */
  readonly cache?: boolean
  /** The address of a remote cache. `false` turns off that of the config or the environment. */
  readonly remoteCache?: string | false
  readonly remoteReadOnly?: boolean
  /** How many threads to use. */
  readonly jobs?: number
  /** The folder for the outputs, in place of the config's. */
  readonly out?: string
  readonly optimize?: 0 | 1 | 2 | 3
  readonly debug?: boolean
  readonly convertUtf8?: boolean
  /** Warnings are errors. */
  readonly strict?: boolean
  /** Pack what did build, even for a target with errors. */
  readonly keepGoing?: boolean
  /** A name that needs a new number in the lock file is an error. */
  readonly frozen?: boolean
  onProgress?(progress: Progress): void
}

export interface BuildOptions extends Pick<WorkspaceOptions, 'strict' | 'keepGoing' | 'frozen'> {
  /** Targets or groups. Those that `modbuild` alone would build are built unless given. */
  readonly targets?: readonly string[]
  /** Run every check, and write no outputs. */
  readonly checkOnly?: boolean
  /** Cancels the work. A build then rejects with the signal's reason, and each output is the old or the new one. */
  readonly signal?: AbortSignal
}

export interface WatchOptions extends BuildOptions {
  /** Look for changes, where the system does not announce them. */
  readonly poll?: boolean
}

export interface Report extends BuildReport {
  /** The absolute path that the paths in the report count from. */
  readonly root: string
}

export interface Watcher {
  /** Settles when the watching ends. It rejects if a target is unknown, or if the listener throws. */
  readonly done: Promise<void>
  /** Stops watching, and cancels a build that is running. */
  close(): Promise<void>
}

/** An open project. It prints nothing. Its calls run one after another, and each sees the files as they are then. */
export interface PublicWorkspace {
  /** The absolute path of the folder with the config. */
  readonly root: string
  /** Faults of the mod or the disk come back in the report. */
  build(options?: BuildOptions): Promise<Report>
  /** Builds now and after every change, and tells the listener of each build that changed something. */
  watch(listener: (report: Report) => unknown, options?: WatchOptions): Watcher
  /** The built bytes of a resource such as `goblin.utc`, from the given target or else the first that has it. */
  resource(name: string, target?: string): Promise<Buffer | undefined>
  /** Where a name of any kind is defined. Case is ignored, and a resource needs no extension. */
  definitions(name: string): Promise<NamePlace[]>
  uses(name: string): Promise<NamePlace[]>
  /** The errors, warnings and notes in one file. */
  findings(path: string): Promise<Diagnostic[]>
  /**
   * Lets the unsaved content of an editor stand for a file, until this is called again with `undefined`. Questions and
   * `checkOnly` builds see it. Their results are never stored, and outputs are always built from the saved files.
   */
  setBuffer(path: string, content: string | Uint8Array | undefined): void
  /** Ends all watching, and frees threads and temporary files. */
  close(): Promise<void>
}

/** The installed copy of modbuild that is running. */
export interface Host {
  /** The hash of the bundle. */
  readonly buildId: string
  readonly workerFile: string
  readonly packageRoot: string
  /** Gives the loader of `modbuild` or of one of its sub-paths, for a config that imports it. */
  readonly modules: OwnModules
  /** Whether the whole process is ours, so that its threads may tune the JavaScript engine. */
  readonly ownsProcess?: boolean
  /** Is called just before a thread that builds or checks is started. */
  beforeWorkerStarts?(): void
}

/** The options as modbuild's own fronts give them. */
export interface Setup extends WorkspaceOptions {
  readonly host: Host
  /** It is absolute. */
  readonly root: string
  readonly gameData?: readonly string[]
  /** How many distinct findings of each severity will be shown, if not all. The others may lack their lines. */
  readonly mostShown?: number
  /** Every build sees the unsaved buffers, `watch` too. None takes the cache's lock, or writes to the cache. */
  readonly isDraft?: boolean
  /** Is told of the user's own plugins whenever a config has been loaded. */
  onPlugins?(plugins: readonly Plugin[]): void
}

/** Gives a path that must exist. It counts from the root, or failing that from the working folder. */
export function inputPath({ root }: Pick<Setup, 'root'>, path: string): string {
  const found = [resolve(root, path), resolve(path)].find(existsSync)
  if (found === undefined) throw usageError('no-such-path', `"${path}" does not exist.`)
  return found
}

/** Says that another modbuild holds a folder that is needed. */
export function reportWaiting({ onProgress }: Pick<Setup, 'onProgress'>): void {
  onProgress?.({ phase: 'waiting', done: 0, total: 0 })
}
