import type { CodeFrame, Diagnostic, Place, Problem, Severity } from './diagnostic.ts'
import type { Disk, Fact, Library, SourceFile, TaskContext } from './plugin.ts'
import type { Json, Project, Settings, Target } from './project.ts'

/** A name that a resource refers to, with its kind. */
export type Mention = readonly [kind: string, name: string]

/** A scanner puts this before a kind to say that the resource defines the name, and does not refer to it. */
export const DEFINES = '='

/** Where a mention stands in a source. */
export interface MentionPlace extends Place {
  readonly frame?: CodeFrame
  /** Says which field or cell it is, for a file that has no lines. */
  readonly field?: string
}

/**
 * Finds the names that one type of resource refers to. It sees every resource of that type, whichever plugin made it.
 * The linker then checks those names, and `refs` lists them.
 */
export interface Scanner {
  /** Whether it reads resources like this one. The name is in lower case and has its extension. */
  accepts(resource: string): boolean
  /** Gives the names by their kind. It runs inside the task that emits the resource, and must not keep the bytes. */
  scan(
    bytes: Uint8Array,
    resource: string,
    context: Pick<TaskContext, 'setting'>,
  ): Iterable<readonly [kind: string, names: Iterable<string | number>]>
  /**
   * Gives the places of each wanted mention in the source, in the order of the file. Without it, or if it finds none,
   * the linker looks for the name as a whole word.
   */
  locate?(source: SourceFile, request: LocateRequest): MentionPlace[][] | Promise<MentionPlace[][]>
}

export interface LocateRequest {
  /** The resource that the source was built into. */
  readonly resource: string
  readonly wanted: readonly Mention[]
  /** If this is false, the first place of each mention is enough. */
  readonly isAll: boolean
  readonly settings: Settings
}

/** Judges scanned names of kinds that have rules of their own. Other kinds need a task that defines the name. */
export interface Resolver {
  knows(kind: string): boolean
  /** Loads what names of this kind are judged by. It is called before the first {@link judge} of each kind. */
  prepare?(kind: string): void | Promise<void>
  /** Says what is wrong with the name, if anything is. */
  judge(kind: string, name: string): Problem | undefined
  /** What `refs` and `graph` list the mention as. They leave it out if this gives nothing. */
  describe(kind: string, name: string): Pick<Fact, 'kind' | 'name'> | undefined
}

/**
 * Checks a whole target once its sources are built. It must take all input from its context: its findings are reused
 * until a name, a task's value or a file that it opened changes.
 */
export interface Linker {
  check(context: LinkContext): void | Promise<void>
  resolver?(context: LinkContext): Resolver | undefined | Promise<Resolver | undefined>
  /** The places in one file of findings that were reported with a {@link Diagnostic.clue} and no line. */
  place?(file: SourceFile, clues: readonly string[], settings: Settings): Promise<(Place & Pick<Diagnostic, 'frame'>)[]>
  /** Says how to get at data that was {@link LinkContext.skip missing}, if there is more to say than "--game-data". */
  remedy?(missing: string): string | undefined
  /** Further names that the target's own files use, for `refs` and `graph`. Given a name, it lists only uses of that. */
  uses?(context: LinkContext, name?: string): Fact[] | Promise<Fact[]>
}

export type ComparedSource = Pick<LinkedSource, 'name' | 'paths' | 'target' | 'value' | 'hasFailed'>

/** Compares the sources of one type across all targets of a build, also across those that do not use each other. */
export interface Comparison {
  /** The type of the resources, with its dot. */
  readonly extension: string
  /** Gives the findings of one target, whose sources are `own`. It is called only if `all` has two or more. */
  check(own: readonly ComparedSource[], all: readonly ComparedSource[], project: Project): Promise<Diagnostic[]>
}

/** A source, or the several that stand for one resource, and what its task gave. */
export interface LinkedSource {
  /** The resource that it stands for. */
  readonly name: string
  readonly paths: readonly string[]
  readonly target: Target
  /** The name of its task, as `plugin/task`. */
  readonly task: string
  readonly value?: Json
  /** The names of what it emitted. */
  readonly resources: readonly string[]
  /** The bytes in all that it emitted. A linker does not run again when only this changes. */
  readonly size: number
  /** The kinds of name that it defined. */
  readonly kinds: readonly string[]
  readonly hasFailed: boolean
}

export interface LinkContext {
  readonly project: Project
  readonly target: Target
  readonly settings: Settings
  /** The target's own sources come first, and then those of the targets that it uses. */
  readonly sources: readonly LinkedSource[]
  /** The resources that tasks have referred to one by one, and that no source emits. */
  readonly wanted: readonly string[]
  /** Those that {@link Library.isStandIn stand in} for absent ones are among them. */
  readonly libraries: readonly Library[]
  readonly disk: Disk
  /** The first source that stands for a resource or emits it. */
  sourceOf(name: string): LinkedSource | undefined
  /** Whether an earlier build with this cache had a resource that is now gone. */
  isGone(name: string): boolean
  /** What the scanners found in a built resource. With `kind`, it gives only names of that kind. */
  mentions(resource: string, kind?: string): Mention[]
  /**
   * All names of a kind that the scanners found, or that tasks want judged as that kind. With {@link DEFINES} before the
   * kind, it gives the names that resources and tasks define.
   */
  names(kind: string): ReadonlySet<string>
  /** Reads a source as it is written. */
  read(path: string): SourceFile
  /** What the game would load: a built resource, or else a library's. With `kind`, only a library's of that kind or id. */
  resource(name: string, kind?: string): SourceFile | undefined
  /** Keeps the JSON result of slow work from build to build. The key must name all its input, by hash. */
  remember<Value>(key: string, work: () => Value | Promise<Value>): Promise<Value>
  report(diagnostic: Diagnostic): void
  /** Notes that some name could not be checked, because this data is not at hand. The build says so once. */
  skip(missing: string): void
  /** Has the last word on one of {@link wanted}: a problem is reported wherever it is referred to. */
  settle(name: string, problem: Problem | undefined): void
}

/** A finding at the place of a mention. Where the file has no lines, the hint names the field. */
export function findingAt(
  problem: Problem,
  { field, ...place }: MentionPlace,
  severity: Severity = 'warning',
): Diagnostic {
  const hint = field === undefined ? problem.hint : `It is named in ${field}. ${problem.hint ?? ''}`.trimEnd()
  return { ...problem, hint, severity, ...place }
}
