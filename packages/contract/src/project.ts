export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json | undefined }

/** What plugins may ask for by name. The engine gives the keys no meaning. */
export type Settings = Readonly<Record<string, Json | undefined>>

/** A config after loading: plain data with every default filled in, whichever kind of file it came from. */
export interface Project {
  /** The absolute path of the project's folder. Every other path counts from it, unless that is absolute too. */
  readonly root: string
  /** Messages about the project as a whole name this file. */
  readonly configFile?: string
  readonly settings: Settings
  readonly targets: readonly Target[]
}

export interface Target {
  readonly name: string
  /** What to write. A final `/` means a folder of loose files. Without it the target is only built and checked. */
  readonly out?: string
  /** Globs, with `/`, matched ignoring case. A plain folder means all files below it. Order decides duplicates. */
  readonly sources: readonly string[]
  readonly exclude: readonly string[]
  /** Folders whose files can be found by name, but are neither built nor packed. */
  readonly includeDirs: readonly string[]
  /** Globs of resource names that are built and then left out of the output. */
  readonly omit: readonly string[]
  /** Targets whose resources this one can refer to, strongest first. They are built with it. */
  readonly uses: readonly string[]
  /** Whether compiled scripts are also written beside their sources, as a toolset keeps them. */
  readonly inPlace?: boolean
  /** Two sources for one name: stop, or warn and take the first. */
  readonly onDuplicate: 'error' | 'first'
  /** A resource whose name the game cannot load: stop, or warn and leave it out. */
  readonly onBadName: 'error' | 'skip'
  /** Whether globs walk into links to folders. */
  readonly followLinks: boolean
  /** Each key here replaces the project's setting of that name. */
  readonly settings: Settings
}

/** The file in which names keep their numbers. */
export const LOCK_FILE = 'modbuild.lock.yaml'

/** The named targets and all that they use, each after its first mention. */
export function withUsed(project: Project, names: readonly string[]): Target[] {
  const found = new Set<Target>()
  const visit = (name: string): void => {
    const target = project.targets.find((candidate) => candidate.name === name)
    if (!target) throw new Error(`There is no target "${name}".`)
    if (found.has(target)) return
    found.add(target)
    target.uses.forEach(visit)
  }
  names.forEach(visit)
  return [...found]
}
