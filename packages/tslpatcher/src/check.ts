// Finds what would make an installer fail or skip something, as far as its own files can tell.
import { type DiagnosticList, memoize, nearest, type Place, quoted, SourceText, suggesting } from '@modbuild/contract'
import { type FormatOptions, modEncodings } from '@modbuild/games'
import { tlkSize } from '@modbuild/tlk'
import { fieldValue } from './field-values.ts'
import { attempt, type Variant } from './folder.ts'
import { type Entry, entryOf } from './ini.ts'
import {
  type FieldStep,
  type FileOperation,
  isArchive,
  OVERRIDE,
  requiredFiles,
  type TableStep,
  TOKEN_IN_SCRIPT,
  targetOf,
  tokenOf,
} from './instructions/model.ts'

export const COMPILER = 'nwnnsscomp.exe'

/** The folders of both games. */
export const GAME_FOLDERS: readonly string[] = [
  ...[OVERRIDE, 'modules', 'lips', 'movies', 'rims', 'texturepacks', 'data'],
  ...['streammusic', 'streamsounds', 'streamvoice', 'streamwaves'],
]

export function checkVariant(variant: Variant, options: FormatOptions, findings: DiagnosticList): void {
  new Checker(variant, options, findings).check()
}

class Checker {
  readonly #variant: Variant
  readonly #options: FormatOptions
  readonly #findings: DiagnosticList
  /** The tokens that have a value at this point of the install. */
  readonly #tokens = new Set<string>()
  /** The files that are surely in the game at this point. */
  readonly #present = new Set<string>()

  constructor(variant: Variant, options: FormatOptions, findings: DiagnosticList) {
    this.#variant = variant
    this.#options = options
    this.#findings = findings
  }

  check(): void {
    const { settings, copies, tables, structures, hacks, scripts, soundSets } = this.#variant.instructions
    for (const { value: name } of requiredFiles(settings)) this.#present.add(targetOf({ destination: OVERRIDE, name }))
    this.#strings()
    for (const copy of copies) this.#file(copy, true)
    for (const table of tables) {
      this.#file(table)
      for (const step of table.steps) this.#tableStep(step)
    }
    for (const structure of structures) {
      this.#file(structure)
      for (const step of structure.steps) this.#fieldStep(step)
    }
    for (const script of scripts) this.#script(script)
    for (const patch of [...hacks, ...soundSets]) {
      this.#file(patch)
      for (const { value, place } of patch.steps) this.#number(value.replace(/^\w+:/, ''), place)
    }
    if (scripts.length > 0 && !this.#variant.folder(COMPILER)) {
      const message = `Scripts are compiled on the player's machine, and ${COMPILER} is not in the installer's folder`
      this.#findings.warn('installer/no-compiler', message, scripts[0].place)
    }
  }

  #strings(): void {
    const sizeOf = memoize((source: string): number | undefined => {
      const file = this.#variant.folder(source)
      return file && attempt(file.path, this.#findings, () => tlkSize(file.read()))
    })
    const missing = new Set<string>()
    for (const string of this.#variant.instructions.strings) {
      if ('value' in string) continue
      const { source, index, place } = string
      if (string.kind === 'append') this.#tokens.add(`StrRef${string.token}`)
      if (!this.#variant.folder(source) && !missing.has(source)) {
        missing.add(source)
        this.#missing(source, place)
      }
      const size = sizeOf(source)
      if (size === undefined || index < size) continue
      this.#findings.error('installer/bad-value', `${source} has no entry ${index}: it has ${size}, from 0`, place)
    }
  }

  #missing(source: string, place: Place | undefined, hint?: string): void {
    this.#findings.error('installer/missing-file', `${source} is not in the installer's folder`, place, hint)
  }

  #file(file: FileOperation, isCopied: boolean = false): void {
    const { source, destination, replaces, place } = file
    const isOwn = isCopied || replaces
    const isThere = !isOwn && (isArchive(destination) || this.#present.has(targetOf(file)))
    if (!isThere && !this.#variant.folder(source)) {
      const hint =
        "An installer cannot read the game's own archives. It needs a copy, unless the player has one already."
      this.#missing(source, place, isOwn ? undefined : hint)
    }
    this.#present.add(targetOf(file))
    const [top] = destination.toLowerCase().split('/')
    if (top === '' || GAME_FOLDERS.includes(top)) return
    const meant = isArchive(top) ? `modules\\${destination}` : nearest(top, GAME_FOLDERS)
    if (meant === undefined) return
    const details = { ...place, hint: suggesting(top, meant).hint }
    this.#findings.warn('installer/unknown-folder', `The game does not look in ${quoted(destination)}`, details)
  }

  #use(text: string, place: Place | undefined): void {
    const token = tokenOf(text)
    if (token === undefined || this.#tokens.has(token)) return
    const hint = token.startsWith('S')
      ? `[TLKList] needs a line ${token}= with the number of an entry of append.tlk.`
      : `An earlier row or field needs a line such as ${token}=RowIndex.`
    this.#findings.error('installer/undefined-token', `${token} has no value yet when it is used here`, place, hint)
  }

  #number(text: string, place: Place | undefined): void {
    if (tokenOf(text)) this.#use(text, place)
    else if (!/^(-?\d+|0x[\da-f]+)$/i.test(text)) {
      this.#findings.error('installer/bad-value', `${quoted(text)} is neither a whole number nor a token`, place)
    }
  }

  #store({ key, value, place }: Entry): void {
    this.#use(value, place)
    this.#tokens.add(tokenOf(key) as string)
  }

  #tableStep(step: TableStep): void {
    const used = step.kind === 'AddColumn' ? step.cells : [step.row, step.label, ...step.cells]
    for (const entry of used) if (entry) this.#use(entry.value, entry.place)
    for (const store of step.stores) this.#store(store)
  }

  #fieldStep(step: FieldStep): void {
    if (step.kind === 'store') this.#store(step)
    else if (step.kind !== 'add') {
      // A token may take the value of another, and a token that holds a field's path may be a key.
      if (tokenOf(step.key) && tokenOf(step.value) && !this.#tokens.has(tokenOf(step.key) as string)) this.#store(step)
      for (const text of [step.key, step.value]) this.#use(text, step.place)
    } else {
      if (step.label.length > 16) {
        this.#findings.error(
          'installer/bad-value',
          `The label ${quoted(step.label)} has over 16 characters`,
          step.place,
        )
      }
      for (const { value, place } of step.values) this.#use(value, place)
      const value = entryOf({ entries: step.values }, 'Value')
      if (value && !tokenOf(value.value) && !['struct', 'list', 'cexolocstring'].includes(step.type)) {
        const { encoding } = modEncodings(this.#options)
        attempt(value.place, this.#findings, () => fieldValue(step.type, value.value, encoding))
      }
      // The position of a new item is known before its fields are added.
      for (const inner of step.steps) if (inner.kind === 'store') this.#store(inner)
      for (const inner of step.steps) if (inner.kind !== 'store') this.#fieldStep(inner)
    }
  }

  #script(script: FileOperation): void {
    this.#file(script, true)
    const file = this.#variant.folder(script.source)
    const source = file && attempt(file.path, this.#findings, () => SourceText.of(file.read()))
    for (const { 0: whole, 1: token, index } of source?.text.matchAll(TOKEN_IN_SCRIPT) ?? []) {
      this.#use(token, { file: file?.path, ...source?.place(index, whole.length) })
    }
  }
}
