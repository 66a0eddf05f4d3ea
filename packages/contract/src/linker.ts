import type { Diagnostic, Place, Problem } from './diagnostic.ts'
import type { Disk, Fact, Library, SourceFile } from './plugin.ts'
import type { Json, Project, Settings, Target } from './project.ts'

/**
 * Checks a whole target once its sources are built, for references too many to state one by one. It must take all
 * input from its context: its findings are reused until a name, a task's value or a file that it opened changes.
 */
export interface Linker {
  check(context: LinkContext): void | Promise<void>
  /** The places in one file of findings that were reported with a {@link Diagnostic.clue} and no line. */
  place?(file: SourceFile, clues: readonly string[], settings: Settings): Promise<(Place & Pick<Diagnostic, 'frame'>)[]>
  /** What the target's own files name, for `refs` and `graph`. Given a name, only the uses of that, with their lines. */
  uses?(context: LinkContext, name?: string): Fact[] | Promise<Fact[]>
}

/** A source, or the several that stand for one resource, and what its task gave. */
export interface LinkedSource {
  /** The resource that it stands for. */
  readonly name: string
  readonly paths: readonly string[]
  readonly target: Target
  /** As `plugin/task`. */
  readonly task: string
  readonly value?: Json
  /** The names of what it emitted. */
  readonly resources: readonly string[]
  /** Of all that it emitted, in bytes. For surveys only: a change to it does not have a linker run again. */
  readonly size: number
  /** The kinds of name that it defined. */
  readonly kinds: readonly string[]
  readonly hasFailed: boolean
}

export interface LinkContext {
  readonly project: Project
  readonly target: Target
  readonly settings: Settings
  /** The target's own, then those of the targets that it uses. */
  readonly sources: readonly LinkedSource[]
  /** The resources that tasks have referred to one by one, and that no source emits. */
  readonly wanted: readonly string[]
  readonly libraries: readonly Library[]
  readonly disk: Disk
  /** The first source that stands for a resource or emits it. */
  sourceOf(name: string): LinkedSource | undefined
  /** A source as it is written. */
  read(path: string): SourceFile
  /** What the game would load: a built resource, or else a library's. With `kind`, only a library's of that kind. */
  resource(name: string, kind?: string): SourceFile | undefined
  /** Keeps the JSON result of slow work from build to build. The key must name all its input, by hash. */
  remember<Value>(key: string, work: () => Value | Promise<Value>): Promise<Value>
  report(diagnostic: Diagnostic): void
  /** Has the last word on one of {@link wanted}: a problem is reported wherever it is referred to. */
  settle(name: string, problem: Problem | undefined): void
}

/** A question about the linked targets, for commands that explain a project. */
export interface Survey {
  /** Passed on to {@link Linker.uses}. */
  readonly name?: string
  /** Called for each target, with what linkers list and what tasks have stated. The context serves only till it returns. */
  visit(context: LinkContext, listed: readonly Fact[], stated: readonly Fact[]): void
}
