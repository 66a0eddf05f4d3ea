import {
  comparePlaces,
  compareText,
  type Diagnostic,
  isInputError,
  memoize,
  type Place,
  toDiagnostic,
} from '@modbuild/contract'
import { textOptions } from '@modbuild/gff'
import type { ModSources } from '../mod-sources.ts'
import { changeOf, type SourceChange } from '../source-changes.ts'
import { SourceEditor, type Splice } from '../source-editor.ts'
import type { Subject } from './subject.ts'
import { editsBetween, type TextEdit } from './text-edits.ts'

export interface RenamedFile extends SourceChange {
  /** These edits give `bytes`. A binary file whose content changes has none, and must be written whole. */
  readonly edits?: readonly TextEdit[]
}

/** A place that may mean the thing, and that stays as it is. */
export interface Doubt extends Place {
  readonly file: string
  readonly reason: string
  /** This shows what stands there. */
  readonly text?: string
}

export function placeKey({ file, line, column }: Place): string {
  return `${file}:${line}:${column}`
}

/** Collects the parts of a rename. */
export class Draft {
  readonly mod: ModSources
  readonly subject: Subject
  readonly moves: Map<string, string> = new Map()
  /** The name is at these places, and is known to mean something else. */
  readonly others: Place[] = []
  readonly #doubts = new Map<string, Doubt>()
  readonly #diagnostics = new Map<string, Diagnostic>()
  readonly #splices = new Map<string, Map<number, Splice>>()
  readonly #contents = new Map<string, Buffer>()

  constructor(mod: ModSources, subject: Subject) {
    this.mod = mod
    this.subject = subject
  }

  readonly editorOf: (path: string) => SourceEditor = memoize(
    (path: string) =>
      new SourceEditor(path, this.mod.bytesOf(path), textOptions(this.mod.view.project.settings).encoding),
  )

  doubt(doubt: Doubt): void {
    const key = placeKey(doubt) + (doubt.line === undefined ? doubt.reason + doubt.text : '')
    if (!this.#doubts.has(key)) this.#doubts.set(key, doubt)
  }

  report(diagnostic: Diagnostic): void {
    const { file, line, column } = diagnostic
    const frame =
      line && this.mod.files.has(file ?? '') ? this.mod.textOf(file as string).frame(line, column) : undefined
    this.#diagnostics.set(placeKey(diagnostic) + diagnostic.message, { frame, ...diagnostic })
  }

  /** Notes a use that is certain and cannot be changed. The rename would break it, so nothing is written. */
  refuse(place: Place, message: string, hint = 'Change this place by hand, and run the command again.'): void {
    const { file, line, column, length } = place
    this.report({ severity: 'error', code: 'rename/cannot-change', message, hint, file, line, column, length })
  }

  /** Turns a fault in a file into an error of the rename. */
  async inFile(path: string, work: () => void | Promise<void>): Promise<void> {
    try {
      await work()
    } catch (error) {
      if (!isInputError(error)) throw error
      this.report(toDiagnostic(error, path))
    }
  }

  /** Puts the new name where the pattern matches the text at a place, and says whether it does. */
  replaceAt(place: Place, pattern: RegExp): boolean {
    const editor = this.editorOf(place.file as string)
    return editor.stretchesOf(place).some(({ start, end }) => {
      const [match, second] = editor.source.text.slice(start, end).matchAll(pattern)
      if (match && !second) this.replace(place.file as string, start + match.index, match[0])
      return match && !second
    })
  }

  /** Puts the new name in the place of the text that stands at an offset of the file's editor. */
  replace(path: string, start: number, written: string, text: string = this.subject.respell(written)): void {
    const splice = { start, end: start + written.length, text }
    this.#splices.set(path, (this.#splices.get(path) ?? new Map()).set(start, splice))
  }

  insert(path: string, start: number, text: string): void {
    this.#splices.set(path, (this.#splices.get(path) ?? new Map()).set(start, { start, end: start, text }))
  }

  rewrite(path: string, bytes: Buffer): void {
    this.#contents.set(path, bytes)
  }

  changes(path: string): boolean {
    return this.#contents.has(path) || this.#splices.has(path)
  }

  files(): RenamedFile[] {
    const paths = new Set([...this.#contents.keys(), ...this.#splices.keys(), ...this.moves.keys()])
    return [...paths].sort(compareText).map((path): RenamedFile => {
      const [old, splices] = [this.mod.bytesOf(path), this.#splices.get(path)]
      const editor = splices && this.editorOf(path)
      const bytes = editor ? editor.apply(editor.arrange([...splices.values()])) : (this.#contents.get(path) ?? old)
      const edits = bytes === old ? [] : editsBetween(old, bytes, this.subject)
      return { ...changeOf(path, old, bytes, this.moves.get(path)), edits }
    })
  }

  doubts(): Doubt[] {
    return [...this.#doubts.values()].sort(comparePlaces)
  }

  diagnostics(): Diagnostic[] {
    return [...this.#diagnostics.values()]
  }
}
