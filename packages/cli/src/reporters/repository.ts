import { existsSync, realpathSync } from 'node:fs'
import { isAbsolute, relative, resolve, sep } from 'node:path'
import { type Diagnostic, isLibraryFile, type Place } from '@modbuild/contract'
import { findGitRoot } from '@modbuild/files'
import { findConfig } from '@modbuild/workspace'
import { underlinedLength } from './pretty.ts'

/** Where a service that shows a repository can put a diagnostic. */
export interface Anchor {
  /** The path counts from the top of the repository, and has `/`. */
  readonly path?: string
  readonly line?: number
  readonly column?: number
  readonly endLine?: number
  /** The column of the first character after the fault. */
  readonly endColumn?: number
  /** The place for people, as `path:line:column`. */
  readonly label?: string
  /** It is false if the place is outside the repository or there is none. The config then stands in for it. */
  readonly isExact: boolean
}

function pathInside(folder: string, path: string): string | undefined {
  const inside = relative(folder, path)
  return inside.split(sep)[0] === '..' || isAbsolute(inside) ? undefined : inside.replaceAll(sep, '/')
}

function realFolder(path: string): string {
  return existsSync(path) ? realpathSync(path) : resolve(path)
}

/** Turns a project's paths into its repository's, wherever the command was typed. */
export class Repository {
  /** The absolute path of the repository. */
  readonly top: string
  readonly #root: string
  readonly #config: string | undefined

  /** `root` is what the diagnostics' paths count from. */
  constructor(root: string) {
    this.#root = realFolder(root)
    // Without git on the runner, a checkout is only the files.
    const around = [process.env.GITHUB_WORKSPACE, process.cwd()].flatMap((path) => (path ? realFolder(path) : []))
    this.top =
      findGitRoot(this.#root) ?? around.find((folder) => pathInside(folder, this.#root) !== undefined) ?? this.#root
    const config = findConfig(this.#root)
    this.#config = config && pathInside(this.top, config)
  }

  anchor(diagnostic: Place & Pick<Diagnostic, 'frame'>): Anchor {
    const { file, line, column } = diagnostic
    if (file === undefined) return { path: this.#config, isExact: false }
    const path = isLibraryFile(file) ? undefined : pathInside(this.top, resolve(this.#root, file))
    const label = [path || file, line, line && column].filter(Boolean).join(':')
    if (!path) return { path: this.#config, label, isExact: false }
    if (!line) return { path, label, isExact: true }
    const end = column && diagnostic.length ? column + underlinedLength(diagnostic) : undefined
    const { endLine, endColumn = end } = diagnostic
    return { path, line, column: column || undefined, endLine, endColumn, label, isExact: true }
  }
}
