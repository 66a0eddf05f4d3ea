import type { Diagnostic, Place, Problem, Severity } from './diagnostic.ts'
import type { Format } from './format.ts'
import type { Comparison, Linker, Scanner } from './linker.ts'
import type { Json, Settings, Target } from './project.ts'

/** What a plugin adds to a build. Built-in plugins have this interface and no other. */
export interface Plugin {
  readonly name: string
  /** Part of the cache key of each of its tasks: change it when their results would change. */
  readonly version: string
  /** Part of the cache key too. Whatever a plugin's factory was given belongs here. */
  readonly options?: Json
  /** The first rule of the first plugin that claims a source builds it. A source that none claims is copied. */
  readonly rules?: readonly Rule[]
  /** Tasks that no rule names, and that are only asked for through {@link TaskContext.get}. */
  readonly tasks?: readonly Task[]
  /**
   * Run once for each target, with its name as their input, before its sources are built. What they emit joins the
   * target and can be found like a source, so this is the place for generated includes.
   */
  readonly targetTasks?: readonly Task[]
  readonly packagers?: readonly Packager[]
  readonly targetFormats?: readonly TargetFormat[]
  readonly revisers?: readonly Reviser[]
  readonly scanners?: readonly Scanner[]
  readonly linker?: Linker
  readonly comparison?: Comparison
  readonly formats?: readonly Format[]
  /** Values for commands or other plugins to pick up. `modbuild test` and `modbuild run` read `actions`, and `modbuild translate` reads `texts`. */
  readonly provides?: Readonly<Record<string, unknown>>
  /** The meaning of each code that it gives. A key may list several codes, and `*` stands for any ending. */
  readonly codes?: Readonly<Record<string, string>>
  /** Says why the game could not load a resource of this name, if it could not. */
  checkName?(name: string, settings: Settings): Problem | undefined
  /** Where names are looked up after the project's own files, strongest first. Called when first needed. */
  libraries?(host: LibraryHost): readonly Library[]
  /** Gives all the libraries again, with one that {@link Library.isStandIn stands in} for each that is absent but known. */
  withStandIns?(host: LibraryHost, libraries: readonly Library[]): readonly Library[]
}

export interface Rule {
  /**
   * Maps a source's lower-case file name to the resource that it stands for, or to `undefined` to pass. A build also
   * gives the lower-case name of the folder that holds the source, for a resource that is made of a folder's files.
   */
  claim(fileName: string, folderName?: string): string | undefined
  /** Run with the source's path as its input; or with the resource's name, if the rule gathers. */
  readonly task: Task
  /**
   * Several sources may stand for one resource, as a table and its patches do. The task runs once for each name, and
   * gets their paths from {@link TaskContext.sources}.
   */
  readonly gathers?: boolean
  /**
   * The rule gathers, and its sources are patches. Where a resource has one, the task also gets the sources that the
   * plugin's other rules claim for that resource, in front of the patches, and those rules do not run.
   */
  readonly patches?: boolean
  /**
   * The source is its resource, as it is or as a text form of GFF. `unpack` may then compare and rewrite it without
   * running the task.
   */
  readonly isPlain?: boolean
}

/** Changes resources after their sources are built, whichever plugin has built them. Translations get into GFF files so. */
export interface Reviser {
  /** It works only in a target that has a source for this name. */
  readonly needs: string
  accepts(name: string): boolean
  /** It runs inside the task that has emitted the resource. It gives nothing to leave the resource as it is. */
  revise(context: TaskContext, name: string, bytes: Buffer): Promise<Uint8Array | undefined>
}

/** Makes the output of each target whose setting `format` is its name, when that is more than the target's resources. */
export interface TargetFormat {
  readonly name: string
  /** These come before all other rules in such a target. */
  readonly rules?: readonly Rule[]
  /**
   * Keeps sources of one name apart. It gets a source's path in lower case. If it gives a folder, the source stands for
   * `FOLDER/NAME`, and that is the input of a rule that gathers.
   */
  folderOf?(path: string): string | undefined
  /** Runs with the target's name as its input. The files that it emits are the output, in place of the resources. */
  readonly task: Task
}

/**
 * A pure step. It must take all input from its context and give all output to it: the engine reruns it only when
 * something that it read there has changed. It may run on any thread, and on more than one.
 */
export interface Task<Value = unknown> {
  /** Unique within its plugin. */
  readonly name: string
  /** One result serves all targets. Such a task sees the project's settings only and cannot look names up. */
  readonly shared?: boolean
  /** The build's report lists its value for each source, under `results`. */
  readonly isResult?: boolean
  /** The value must be JSON. A thrown input error becomes a diagnostic; see {@link Rule} for `input`. */
  run(context: TaskContext, input: string): Value | Promise<Value>
}

export interface SourceFile {
  readonly path: string
  /** Read-only, and shared with other tasks. */
  readonly bytes: Buffer
  /** The hash of the content. It is a good key for whatever a plugin keeps in memory. */
  readonly hash: string
}

/** A file that is read a stretch at a time. */
export interface FileParts {
  readonly size: number
  /** Gives fewer bytes than asked for if the file ends first. */
  read(offset: number, size: number): Buffer
}

export interface TaskContext {
  /** It is false if no later build will see this result. Work that only narrows dependencies can then be skipped. */
  readonly isCached: boolean
  /**
   * One object for all tasks of a target within a build, on one thread. What `peek` and `find` give stays the same for
   * as long as it does, so it can be the key of a `WeakMap` that remembers their answers.
   */
  readonly view: object

  /** Reads a path relative to the project, or one that {@link find} gave. */
  read(path: string): SourceFile
  /** Like {@link read}, for a file that need not be in memory as a whole. It can be read until `use` returns. */
  scan<Value>(path: string, use: (file: FileParts) => Value): Value
  /**
   * Reads without depending on the whole file. This is sound only if the task depends, through {@link get} or
   * {@link getParts}, on a digest of everything in the file that its result can be changed by.
   */
  peek(path: string): SourceFile
  /**
   * The path of the file that stands for a resource: among the target's sources, its include folders, the targets
   * that it uses, then the libraries. A miss is recorded too.
   */
  find(name: string, options?: FindOptions): string | undefined
  /**
   * The sorted names of the resources with this extension (no dot) that the target's own sources stand for. `*` gives
   * all of them. With `beneath`, it lists those of the targets that it uses and of the libraries instead.
   */
  list(extension: string, options?: Pick<FindOptions, 'beneath' | 'without'>): readonly string[]
  /** The paths of the target's own sources that stand for a resource, in the order of its globs. */
  sources(name: string): readonly string[]
  /**
   * What the game would load for a name: the result of the source that {@link find} gives, or a library's file. No
   * {@link Reviser} has changed it yet, since what is built on it gets revised in its turn.
   */
  resource(name: string, options?: ResourceOptions): Promise<SourceFile | undefined>
  /** Lists all that the target's own source of this name has given, without loading any of it. */
  resourcesOf(name: string): Promise<readonly BuiltResource[]>
  /**
   * A lasting number for each name, kept in `modbuild.lock.yaml` under `space`. A name keeps its number for good, and
   * no number is given twice. New names get theirs in the order given, or the `number` that they ask for if it is free.
   */
  numbers(space: string, names: readonly NameToNumber[], options?: NumberOptions): number[]
  /** Every name that has a number in a space, in use or not. It gives out none. */
  numbered(space: string): ReadonlyMap<string, number>
  /** A setting of the target, or else of the project. The type is the caller's claim. */
  setting<Value = Json>(key: string): Value | undefined
  /**
   * The value of another task, for the same target; `undefined` if it threw. If it reruns and gives an equal value,
   * this task does not rerun. A name, as `plugin/task`, reaches a task of another plugin. With `target`, one of
   * those in the setting `uses`, the task runs for that target instead.
   */
  get<Value>(task: Task<Value> | string, input: string, target?: string): Promise<Value | undefined>
  /** Depends on only the named entries of the `parts` in another task's value. */
  getParts(task: Task<HasParts> | string, input: string, names: readonly string[]): Promise<(Json | undefined)[]>

  /** Adds a resource to the target. The bytes are copied before this returns. */
  emit(name: string, bytes: Uint8Array): void
  /** Adds a file as it is, without holding it in memory. */
  emitFile(name: string, path: string): void
  /** The engine adds the code frame, and if `file` is left out, the first file that the task read. */
  report(diagnostic: Diagnostic): void
  /** States that this file defines a name. Each emitted resource is defined without asking, as kind `resource`. */
  define(fact: Fact): void
  /** States that this file needs a name to be defined, by the target, a target that it uses or a library. */
  refer(reference: Reference): void
}

export interface BuiltResource {
  readonly name: string
  readonly hash: string
  read(): Buffer
  /** Makes it a resource of the task that asked for it. */
  emitAs(name: string): void
}

export interface FindOptions {
  /** Pass over libraries of this {@link Library.kind}, or with `used` over the targets that this one uses. */
  readonly without?: string
  /** Pass over the target's own sources and include folders, to find what they override or patch. */
  readonly beneath?: boolean
  /** Also look in the libraries that {@link Library.isStandIn stand in} for absent ones. The path may then not be read. */
  readonly standIns?: boolean
  /** Do not depend on the answer. Sound on the same terms as {@link TaskContext.peek}. */
  readonly peek?: boolean
}

export interface ResourceOptions extends FindOptions {
  /** The name that the source stands for, if its task emits resources of other names. */
  readonly via?: string
}

export interface NameToNumber extends Place {
  readonly name: string
  readonly number?: number
}

export interface NumberOptions {
  /** The lowest number that a new name may get. 0 unless given. */
  readonly from?: number
  /** Numbers that something else holds. */
  readonly taken?: readonly number[]
}

export interface HasParts {
  readonly parts: Readonly<Record<string, Json>>
}

export interface Fact extends Place {
  readonly kind: string
  /** Compared exactly: lower-case it if its kind ignores case. */
  readonly name: string
  /** The name as it was written, for messages, if that differs. */
  readonly label?: string
  /** Give this for a name that means something only inside another, as a variant does inside its item. */
  readonly within?: Pick<Fact, 'kind' | 'name' | 'label'>
}

export interface Reference extends Fact {
  /** The severity if nothing defines the name. It is a warning unless given. With `off` the use is only listed. */
  readonly severity?: Severity | 'off'
  /** Data that might define the name, but is not at hand. The reference is then skipped if nothing else meets it. */
  readonly missing?: string
  /** Said in place of the usual message. */
  readonly problem?: Problem
  /** A plugin's resolver judges the name as one of this kind. If no resolver knows the kind, the use is only listed. */
  readonly judgedAs?: string
}

/** Turns a target's resources into its one output file. The result must depend on its arguments alone. */
export interface Packager {
  readonly name: string
  /** Whether it writes files like this one, given by its lower-case name. */
  accepts(fileName: string, settings: Settings): boolean
  /** The absolute paths of files that {@link pack} reads for itself. The output is written again when one changes. */
  inputs?(fileName: string, settings: Settings, disk: Disk): readonly string[]
  pack(job: PackJob): void | Promise<void>
  /**
   * Says whether the file at this absolute path, which modbuild did not write, plainly holds another mod than the one
   * with these resources. The build then refuses to replace it. Any other such file is replaced after a backup.
   */
  isForeign?(path: string, resources: readonly PackedResource[], settings: Settings): boolean
}

export interface PackJob {
  /** The output's name, without its folder, in lower case. */
  readonly fileName: string
  readonly settings: Settings
  /** They are sorted by name. */
  readonly resources: readonly PackedResource[]
  /** Appends bytes. */
  write(bytes: Uint8Array): void
  /** Appends a resource's content, which never has to fit in memory. */
  copy(resource: PackedResource): void
  /** A resource's content, for formats that compress or merge. */
  read(resource: PackedResource): Buffer
}

export interface PackedResource {
  /** The name is in lower case, and has its extension. */
  readonly name: string
  readonly size: number
}

/** Resources from outside the project: a game's data, a hak. */
export interface Library {
  /** `game`, `hak` and the like. */
  readonly kind: string
  /** Its files are known as `id:name`. The same on every machine, so no absolute path, and at least two letters. */
  readonly id: string
  /** It knows the names in a library that is not at hand, and has none of their content. */
  readonly isStandIn?: boolean
  /** Takes a lower-case name with its extension. */
  locate(name: string): Location | undefined
  names(): Iterable<string>
}

/** A whole file, or a stretch of one. */
export interface Location {
  /** The absolute path of the file. */
  readonly path: string
  readonly offset?: number
  readonly size?: number
  /** Gives the content, if it is not stored as it is. The stretch then only tells it from others in the file. */
  read?(): Buffer
}

export interface LibraryHost {
  readonly root: string
  readonly target: Target
  readonly settings: Settings
  readonly disk: Disk
  /** The absolute path of the target's own source for a resource. */
  source(name: string): string | undefined
  /** Whether a target that this one uses has a source for a resource. */
  isInUsed?(name: string): boolean
}

/** File access that the engine takes note of, so that it knows when a build has nothing to do. Paths are absolute. */
export interface Disk {
  /** Follows links. */
  stat(path: string): { readonly isFolder: boolean; readonly size: number } | undefined
  /** The sorted names in a folder; none if it is missing. */
  list(path: string): readonly string[]
  /** Gives fewer bytes than asked for if the file ends first. */
  read(location: Location): Buffer
}

/** Gives its argument back. It is only there to give an editor the types. */
export function definePlugin(plugin: Plugin): Plugin {
  return plugin
}

/** Gives its argument back. It is only there to give an editor the types. */
export function defineTask<Value>(task: Task<Value>): Task<Value> {
  return task
}

/** The resource that the first of these plugins to claim a file would build of it. */
export function claimedName(plugins: readonly Plugin[], fileName: string): string | undefined {
  const names = plugins.flatMap(({ rules = [] }) => rules.map((rule) => rule.claim(fileName)))
  return names.find((name) => typeof name === 'string')?.toLowerCase()
}
