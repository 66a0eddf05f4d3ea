// Does to a game what an installer would do. It takes the instructions that modbuild writes.
import { type DiagnosticList, InputError, memoize, once } from '@modbuild/contract'
import { type FormatOptions, inFile } from '@modbuild/games'
import { readGff, textOptions, writeGff } from '@modbuild/gff'
import { API_FILE, type ScriptSettings } from '@modbuild/nwscript'
import { createCompiler } from '@modbuild/nwscript/library'
import { extendTlk, readSoundSet, readTlk, type TlkEntry, tlkSize, writeSoundSet } from '@modbuild/tlk'
import { readTable, tableOptions, writeTable } from '@modbuild/twoda'
import { attempt, type Variant } from '../folder.ts'
import {
  APPEND_FEMININE_FILE,
  APPEND_FILE,
  type FileOperation,
  isArchive,
  OVERRIDE,
  requiredFiles,
  soundIndex,
  TOKEN_IN_SCRIPT,
  targetOf,
} from '../instructions/model.ts'
import { FieldPatcher } from './fields.ts'
import { type Memory, valueIn } from './memory.ts'
import type { Bytes, StagedGame } from './staged-game.ts'
import { patchTable } from './tables.ts'

export interface InstallOptions extends FormatOptions {
  readonly scripts?: ScriptSettings
}

export function applyVariant(
  variant: Variant,
  game: StagedGame,
  options: InstallOptions,
  findings: DiagnosticList,
): void {
  new Install(variant, game, options, findings).run()
}

function entriesById(table: Buffer): Map<number, TlkEntry> {
  return new Map(readTlk(table).entries.map((entry) => [entry.id, entry]))
}

class Install {
  readonly #variant: Variant
  readonly #game: StagedGame
  readonly #options: InstallOptions
  readonly #findings: DiagnosticList
  readonly #memory: Memory = new Map()

  constructor(variant: Variant, game: StagedGame, options: InstallOptions, findings: DiagnosticList) {
    this.#variant = variant
    this.#game = game
    this.#options = options
    this.#findings = findings
  }

  /** It stops at the first file with a fault, since later ones may lack its tokens. */
  run(): void {
    const { settings, copies, tables, structures, scripts, soundSets } = this.#variant.instructions
    const [findings, memory, options] = [this.#findings, this.#memory, this.#options]
    const each = <File extends FileOperation>(files: readonly File[], work: (file: File) => void): void => {
      for (const file of files) if (!findings.hasErrors) attempt(file.place, findings, () => work(file))
    }
    for (const { value: name, place } of requiredFiles(settings)) {
      if (this.#game.get({ destination: OVERRIDE, name })) continue
      findings.error(
        'installer/not-in-game',
        `The mod needs ${name}, which is not in the game's override folder`,
        place,
      )
    }
    attempt(this.#variant.file, findings, () => this.#strings())
    each(copies, (copy) => this.#copy(copy, () => this.#own(copy.source)))
    each(tables, (table) => {
      const format = tableOptions(table.name, options)
      const base = this.#start(table, (bytes) => readTable(bytes, format))
      this.#put(table, writeTable(patchTable(base, table.steps, memory, table.name), format))
    })
    each(structures, (structure) => {
      const gff = this.#start(structure, (bytes) => readGff(bytes))
      const patcher = new FieldPatcher(gff.root, `The game's ${targetOf(structure)}`, memory, textOptions(options))
      for (const step of structure.steps) patcher.take(step)
      this.#put(structure, writeGff(gff))
    })
    each(scripts, (script) => this.#copy(script, () => this.#compile(script)))
    each(soundSets, (set) => {
      const { layout, sounds } = this.#start(set, readSoundSet)
      const given = new Map(set.steps.map((step) => [soundIndex(step.key), Number(valueIn(memory, step))]))
      const patched = sounds.map((sound, index) => ({ ...sound, strref: given.get(index) ?? sound.strref }))
      this.#put(set, writeSoundSet({ layout, sounds: patched }))
    })
  }

  #own(source: string): Bytes {
    const file = this.#variant.folder(source)
    if (file) return file.read
    throw new InputError('installer/missing-file', `${source} is neither in the game nor in the installer's folder`)
  }

  #copy(file: FileOperation, make: () => Bytes): void {
    if (!file.replaces && this.#game.get(file)) return
    this.#game.put(file, make(), false)
    this.#warnIfHidden(file)
  }

  /** Reads the file that a patch starts from. */
  #start<Value>(file: FileOperation, parse: (bytes: Buffer) => Value): Value {
    const theirs = file.replaces ? undefined : this.#game.get(file)
    const bytes = (theirs ?? this.#own(file.source))()
    return inFile(theirs ? targetOf(file) : file.source, () => parse(bytes))
  }

  #put(file: FileOperation, bytes: Buffer): void {
    this.#game.put(file, () => bytes, !file.replaces)
    this.#warnIfHidden(file)
  }

  #warnIfHidden({ destination, name, place }: FileOperation): void {
    if (!isArchive(destination) || !this.#game.get({ destination: OVERRIDE, name })) return
    this.#findings.warn(
      'installer/hidden',
      `The game loads ${name} from its override folder, and not from ${destination}`,
      place,
    )
  }

  #strings(): void {
    const operations = this.#variant.instructions.strings.flatMap((one) => ('source' in one ? one : []))
    if (operations.length === 0) return
    const entriesOf = memoize((source: string) => entriesById(this.#own(source)()))
    const feminine = this.#variant.folder(APPEND_FEMININE_FILE) ? APPEND_FEMININE_FILE : APPEND_FILE
    let first: number | undefined
    for (const [name, appended] of [
      ['dialog.tlk', APPEND_FILE],
      ['dialogf.tlk', feminine],
    ]) {
      const spot = { destination: '', name }
      const bytes = this.#game.get(spot)?.()
      const lacks = (what: string): InputError => new InputError('installer/not-in-game', `The game has ${what}`)
      if (!bytes && first === undefined) throw lacks('no dialog.tlk. Check that --user-dir names its folder')
      if (!bytes) return
      const size = inFile(name, () => tlkSize(bytes))
      first ??= size
      if (size !== first) throw lacks(`${first} strings in dialog.tlk, but ${size} in dialogf.tlk`)
      let next = size
      const old = once(() => entriesById(bytes))
      const entries = operations.map((one): TlkEntry => {
        const entry = entriesOf(one.source === APPEND_FILE ? appended : one.source).get(one.index)
        if (one.kind === 'append') this.#memory.set(`StrRef${one.token}`, String(next))
        else if (one.id >= size) throw lacks(`no string ${one.id} to replace. A new string needs a name, and no id`)
        if (one.kind === 'append') return { text: '', ...entry, id: next++ }
        // A string that is replaced keeps its voice, unless the new one names another.
        return { ...(entry?.sound ? entry : old().get(one.id)), text: entry?.text ?? '', id: one.id }
      })
      const extended = extendTlk(
        bytes,
        entries.sort((a, b) => a.id - b.id),
      )
      this.#game.put(spot, () => extended, true)
    }
  }

  readonly #compiler = once(() => {
    const { game, encoding, scripts } = this.#options
    const api = this.#variant.folder(API_FILE)?.read()
    return createCompiler({ game, encoding, api, optimize: scripts?.optimize, dialect: scripts?.dialect })
  })

  #compile({ source, place }: FileOperation): Bytes {
    const text = this.#own(source)().toString('latin1')
    const filled = text.replace(TOKEN_IN_SCRIPT, (_, value: string) => valueIn(this.#memory, { value, place }))
    const path = this.#variant.folder(source)?.path as string
    const { ncs = Buffer.alloc(0), diagnostics } = this.#compiler().compile(Buffer.from(filled, 'latin1'), path)
    for (const fault of diagnostics) if (fault.severity === 'error') this.#findings.add(fault)
    return () => ncs
  }
}
