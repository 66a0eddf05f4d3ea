import { type Diagnostic, isInputError, SourceText, toDiagnostic } from '@modbuild/contract'
import { projectPath, readLocation } from '@modbuild/files'
import { type Invocation, inputPath } from '../invocation.ts'

/** The one file that a command without a project works on. */
export class InputFile {
  /** Absolute. */
  readonly path: string
  /** As messages show it. */
  readonly shown: string
  readonly diagnostics: Diagnostic[] = []
  #bytes: Buffer | undefined
  #framer: SourceText | undefined

  /** With `bytes`, nothing is read and `path` is only what messages call them. */
  constructor(invocation: Invocation, path: string, bytes?: Buffer) {
    this.path = bytes ? path : inputPath(invocation, path)
    this.shown = bytes ? path : projectPath(invocation.cwd, this.path)
    this.#bytes = bytes
  }

  get bytes(): Buffer {
    this.#bytes ??= readLocation({ path: this.path }, this.shown)
    return this.#bytes
  }

  readonly report = (diagnostic: Diagnostic): void => {
    const { file, line, column } = diagnostic
    if (file !== undefined && file !== this.path) {
      this.diagnostics.push(diagnostic)
      return
    }
    if (line !== undefined) this.#framer ??= SourceText.of(this.bytes)
    this.diagnostics.push({
      ...diagnostic,
      file: this.shown,
      frame: line ? this.#framer?.frame(line, column) : undefined,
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
