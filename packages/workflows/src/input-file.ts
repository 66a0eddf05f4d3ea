import { resolve } from 'node:path'
import {
  type Diagnostic,
  isInputError,
  isLibraryFile,
  once,
  type Place,
  SourceText,
  toDiagnostic,
} from '@modbuild/contract'
import { expandGlob, globOf, projectPath, RecordingDisk, readLocation, statOf } from '@modbuild/files'
import { inputPath, type Setup } from '@modbuild/workspace'

/** What a command that writes files has found and done. Its paths count from the working folder. */
export interface FilesReport {
  readonly diagnostics: readonly Diagnostic[]
  readonly outputs?: readonly string[]
}

/** The one file that a command without a project works on. */
export class InputFile {
  /** The absolute path of the file. */
  readonly path: string
  /** The path as messages show it. */
  readonly shown: string
  readonly diagnostics: Diagnostic[] = []
  readonly #text = once((): SourceText => SourceText.of(this.bytes))
  #bytes: Buffer | undefined

  /** With `bytes`, nothing is read and `path` is only what messages call them. */
  constructor(setup: Setup, path: string, bytes?: Buffer) {
    this.path = bytes ? path : inputPath(setup, path)
    this.shown = bytes ? path : projectPath(setup.root, this.path)
    this.#bytes = bytes
  }

  get bytes(): Buffer {
    this.#bytes ??= readLocation({ path: this.path }, this.shown)
    return this.#bytes
  }

  readonly report = (diagnostic: Diagnostic): void => {
    const { file = this.path, line, column } = diagnostic
    if (file !== this.path) this.diagnostics.push(diagnostic)
    else
      this.diagnostics.push({
        ...diagnostic,
        file: this.shown,
        frame: line ? this.#text().frame(line, column) : undefined,
      })
  }

  /** Gives `undefined`, with the error reported, if the input is at fault. */
  async attempt<Result>(work: () => Result | Promise<Result>): Promise<Result | undefined> {
    try {
      return await work()
    } catch (error) {
      if (!isInputError(error)) throw error
      this.report(toDiagnostic(error))
      return undefined
    }
  }
}

/** Gives the files that one argument stands for. The shells of Windows leave wildcards to the program. */
export function inputPaths(setup: Setup, word: string, extension: string = ''): string[] {
  const isPattern = /[*?]/.test(word) && !statOf(resolve(setup.root, word))
  const glob = isPattern ? globOf(setup.root, resolve(setup.root, word)).replace(/\\([*?])/g, '$1') : undefined
  const found = glob === undefined ? [] : expandGlob(setup.root, glob, true, new RecordingDisk())
  const paths = found.filter((path) => path.toLowerCase().endsWith(extension)).map((path) => resolve(setup.root, path))
  return paths.length > 0 ? paths : [inputPath(setup, word)]
}

/** Makes the paths of diagnostics count from `cwd` in place of `root`. */
export function fromFolder(cwd: string, root: string, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const moved = <Item extends Place>(item: Item): Item =>
    item.file === undefined || isLibraryFile(item.file)
      ? item
      : { ...item, file: projectPath(cwd, resolve(root, item.file)) }
  return diagnostics.map((one) => ({ ...moved(one), related: one.related?.map(moved) }))
}
