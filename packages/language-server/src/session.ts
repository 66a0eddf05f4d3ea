import { basename, dirname, join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { hashOf, isLibraryFile, once, type Place } from '@modbuild/contract'
import { inDiskCase, makeFolder, replaceFile, ScratchFolder } from '@modbuild/files'
import type { Span, Unit } from '@modbuild/nwscript/editor'
import { findConfig, type Host, type Setup } from '@modbuild/workspace'
import type { Location, Range } from 'vscode-languageserver'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { type Lines, plainRange } from './lines.ts'
import { Mod, nameOf } from './mod.ts'
import { type Flags, flagsOf } from './mod-key.ts'
import { OpenFile } from './open-file.ts'

/** A file of a mod. It is given by its project path, or as a library's file. */
export interface Home {
  readonly mod: Mod
  readonly file: string
}

type Script = Pick<Unit, 'path' | 'bytes'>

/** The open documents, and the mods that they belong to. */
export class Session {
  readonly host: Host
  /** The keys are absolute paths. */
  readonly files: Map<string, OpenFile> = new Map()
  readonly mods: Map<string, Mod> = new Map()
  readonly scratch: () => string = once(() => new ScratchFolder().path)
  /** The last rename has asked the editor for these moves of files. */
  ownMoves: Set<string> = new Set()
  readonly #flags: Flags
  /** The files of libraries that the editor has been sent to, by their absolute paths. */
  readonly #libraryFiles = new Map<string, Home>()
  readonly #homes = new Map<string, Home | undefined>()
  #count = 0

  constructor(setup: Setup) {
    this.host = setup.host
    this.#flags = flagsOf(setup)
  }

  /** A script that has no file yet is given a place in a folder of its own. */
  pathOf(uri: string): string {
    try {
      return inDiskCase(fileURLToPath(uri))
    } catch {
      return join(this.scratch(), 'new', hashOf(uri).slice(0, 12), 'untitled.nss')
    }
  }

  open(document: TextDocument): OpenFile | undefined {
    if (!document.uri.startsWith('file:') && !/^(nwscript|nss)$/i.test(document.languageId)) return undefined
    const file = new OpenFile(document, this.pathOf(document.uri))
    this.files.set(file.path, file)
    return file
  }

  close(file: OpenFile): void {
    this.files.delete(file.path)
    this.#homes.delete(file.path)
  }

  /** The unsaved content of the open files, or of those that a mod has. */
  buffers(mod?: Mod): Map<string, Buffer> {
    const files = [...this.files.values()].filter(({ path }) => !mod || mod.has(path))
    return new Map(files.map(({ path, lines }) => [path, lines.bytes]))
  }

  /** The project that has its config in a folder, or in one above it. */
  projectAt(folder: string): Mod | undefined {
    const config = findConfig(folder)
    return config === undefined ? undefined : this.#mod(dirname(config))
  }

  /** Finds the mod of a file, and brings that up to date. A script that no project has makes one with its neighbours. */
  async homeOf(path: string): Promise<Home | undefined> {
    if (!this.#homes.has(path)) this.#homes.set(path, this.#libraryFiles.get(path) ?? (await this.#findHome(path)))
    const home = this.#homes.get(path)
    if (!this.files.has(path)) this.#homes.delete(path)
    await home?.mod.refresh(this.buffers())
    if (home && this.files.get(path)?.useEncoding(home.mod.encoding)) await home.mod.refresh(this.buffers())
    return home
  }

  /** Gives what {@link homeOf} last gave for an open file. */
  knownHomeOf(path: string): Home | undefined {
    return this.#homes.get(path)
  }

  /** Call it when files may have moved between mods. */
  forgetHomes(): void {
    this.#homes.clear()
  }

  /** A file that lies inside an archive is copied out, since every editor can open a plain file. */
  uriOf({ mod, file }: Home): string {
    let path = mod.pathOf(file)
    if (path === undefined) {
      const location = mod.scopeOf(file)?.locate(file)
      const source = mod.open(file)
      const isPlain = location?.offset === undefined && !location?.read && !file.startsWith('generated/')
      if (location && source && isPlain) path = inDiskCase(location.path)
      else {
        path = join(this.scratch(), 'library', source?.hash.slice(0, 12) ?? 'absent', basename(nameOf(file)))
        if (!this.#libraryFiles.has(path)) {
          makeFolder(dirname(path))
          replaceFile(path, source?.bytes ?? Buffer.alloc(0))
        }
      }
      this.#libraryFiles.set(path, { mod, file })
    }
    return this.files.get(path)?.document.uri ?? pathToFileURL(path).href
  }

  /** The lines of a script, as the editor has them or would read them. */
  linesOf(mod: Mod, { path, bytes }: Script): Lines {
    const open = isLibraryFile(path) ? undefined : this.files.get(mod.pathOf(path) ?? '')?.lines
    return open?.bytes.length === bytes.length ? open : mod.linesOf(bytes)
  }

  /** The text of a file that has these lines, whether it is open or not. */
  documentOf(path: string, lines: Lines): TextDocument {
    const open = this.files.get(path)
    return open?.lines === lines ? open.document : TextDocument.create('', '', 0, lines.text)
  }

  locationOf(mod: Mod, unit: Script, span: Span): Location {
    // The built-in part of `nwscript.nss` has no file.
    const uri = mod.open(unit.path) ? this.uriOf({ mod, file: unit.path }) : this.#copyOf(unit)
    return { uri, range: this.linesOf(mod, unit).rangeOf(span) }
  }

  rangeOfPlace(mod: Mod, place: Place): Range {
    const open = this.files.get(mod.pathOf(place.file ?? '') ?? '')
    return open ? open.lines.rangeOfPlace(place) : plainRange(place)
  }

  locationOfPlace(mod: Mod, place: Place & { readonly file: string }): Location {
    return { uri: this.uriOf({ mod, file: place.file }), range: this.rangeOfPlace(mod, place) }
  }

  #copyOf({ path: file, bytes }: Script): string {
    const path = join(this.scratch(), 'built-in', basename(nameOf(file)))
    makeFolder(dirname(path))
    replaceFile(path, bytes)
    return pathToFileURL(path).href
  }

  async #findHome(path: string): Promise<Home | undefined> {
    const around = this.projectAt(dirname(path))
    const projects = [...this.mods.values()].filter((mod) => mod !== around && mod.key.folder === undefined)
    for (const mod of around ? [around, ...projects] : projects) {
      await mod.refresh(this.buffers())
      if (mod.has(path)) return { mod, file: mod.fileOf(path) }
    }
    if (!/\.nss$/i.test(path)) return undefined
    const mod = this.#mod(around?.key.root ?? dirname(path), dirname(path))
    return { mod, file: mod.fileOf(path) }
  }

  #mod(root: string, folder?: string): Mod {
    const name = JSON.stringify([root, folder])
    const mod = this.mods.get(name) ?? new Mod({ id: ++this.#count, flags: this.#flags, root, folder }, this.host)
    this.mods.set(name, mod)
    return mod
  }
}
