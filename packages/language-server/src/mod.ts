import { isUtf8 } from 'node:buffer'
import { resolve } from 'node:path'
import { fileNameOf, isLibraryFile, type SourceFile, stemOf } from '@modbuild/contract'
import { type Buffers, projectPath } from '@modbuild/files'
import { profileOf } from '@modbuild/games'
import { type FileSymbols, OpenScript, type Outsider } from '@modbuild/nwscript/editor'
import { type Host, mainTarget, type ProjectView, type TargetScope, type Workspace } from '@modbuild/workspace'
import { codePage, Lines, UTF_8 } from './lines.ts'
import { type ModKey, viewOf, workspaceOf } from './mod-key.ts'
import type { Generated } from './threads/open-files.ts'
import type { SymbolChanges } from './threads/symbol-index.ts'

/** Requests come in bursts, and the disk is looked at once for each. */
const BURST_MS = 100
const NEVER = Number.NEGATIVE_INFINITY
const MAX_SCRIPTS = 20
/** While a word is being typed, the files that its script includes are taken to stay the same for this long. */
const RECENT_MS = 1500

/** A script, and the look at the disk and the buffers at which it was last found to hold. */
interface ReadScript {
  readonly script: OpenScript
  readonly look: number
  readAt: number
  readonly buffers: Buffers
}

/** What the thread that answers knows of a mod. It builds nothing: it finds files, and reads the scripts that are asked about. */
export class Mod {
  readonly key: ModKey
  /** There is none while the config cannot be used. */
  view: ProjectView | undefined
  readonly symbols: Map<string, FileSymbols> = new Map()
  /** Settles when the symbols have come for the first time. */
  readonly indexed: Promise<void>
  isIndexed = false
  readonly #workspace: Workspace
  readonly #scripts = new Map<string, ReadScript>()
  readonly #lines = new WeakMap<Buffer, Lines>()
  #outsiders = new WeakMap<TargetScope, readonly Outsider[]>()
  #generated: Generated = new Map()
  #buffers: Buffers = new Map()
  #onIndexed = (): void => {}
  #looks = 0
  #lookedAt = NEVER
  #looking: Promise<unknown> = Promise.resolve()

  constructor(key: ModKey, host: Host) {
    this.key = key
    this.#workspace = workspaceOf(key, host)
    this.indexed = new Promise((resolve) => {
      this.#onIndexed = resolve
    })
  }

  get encoding(): string {
    const settings = this.view?.project.settings ?? {}
    return (settings.encoding as string | undefined) ?? profileOf(settings).defaultEncoding
  }

  /** Takes in the buffers, and looks at the config and the disk if that is due. */
  async refresh(buffers: Buffers): Promise<void> {
    for (const path of new Set([...buffers.keys(), ...this.#buffers.keys()])) {
      if (buffers.get(path) === this.#buffers.get(path)) continue
      this.#workspace.setBuffer(path, buffers.get(path))
      this.#lookedAt = NEVER
    }
    this.#buffers = buffers
    if (performance.now() - this.#lookedAt > BURST_MS) {
      this.#lookedAt = performance.now()
      this.#looking = this.#workspace.inTurn(async (): Promise<void> => {
        this.view = await viewOf(this.#workspace, this.view)
        for (const [name, scope] of this.view?.scopes ?? []) scope.generated = this.#generated.get(name) ?? new Map()
        this.#looks++
      })
    }
    await this.#looking
  }

  /** Makes the next {@link refresh} look at the disk. */
  noteChange(): void {
    this.#lookedAt = NEVER
    for (const known of this.#scripts.values()) known.readAt = NEVER
  }

  takeGenerated(generated: Generated): void {
    if (![...generated.values(), ...this.#generated.values()].some(({ size }) => size > 0)) return
    this.#generated = generated
    this.#lookedAt = NEVER
  }

  takeSymbols(changes: SymbolChanges, lacksLibraries: boolean): void {
    for (const [file, symbols] of changes) {
      if (symbols) this.symbols.set(file, symbols)
      else this.symbols.delete(file)
      if (symbols?.isInclude !== false) this.#outsiders = new WeakMap()
    }
    if (lacksLibraries) return
    this.isIndexed = true
    this.#onIndexed()
  }

  fileOf(path: string): string {
    return projectPath(this.key.root, path)
  }

  /** The absolute path of a project path. A file of a library has none. */
  pathOf(file: string): string | undefined {
    return isLibraryFile(file) ? undefined : resolve(this.key.root, file)
  }

  has(path: string): boolean {
    return !!this.view?.scopesOf(this.fileOf(path)).length
  }

  /** The target in which the names of a file are looked up. */
  scopeOf(file: string): TargetScope | undefined {
    const { view } = this
    if (!view) return undefined
    const maker = /^generated\/(.*):/.exec(file)?.[1]
    return view.scopesOf(file)[0] ?? view.scopes.get(maker ?? mainTarget(view.project.targets).name)
  }

  open(file: string): SourceFile | undefined {
    const scope = this.scopeOf(file)
    return scope && this.view?.open(scope, file)
  }

  script(file: string): OpenScript | undefined {
    const known = this.#scripts.get(file)
    if (known?.look === this.#looks) return known.script
    const [scope, source] = [this.scopeOf(file), this.open(file)]
    if (!scope || !source) return undefined
    const files = (this.view as ProjectView).filesOf(scope)
    const script = known?.script.holds(source, files) ? known.script : new OpenScript(source, files)
    this.#scripts.delete(file)
    this.#scripts.set(file, { script, look: this.#looks, readAt: performance.now(), buffers: this.#buffers })
    for (const old of [...this.#scripts.keys()].slice(0, -MAX_SCRIPTS)) this.#scripts.delete(old)
    return script
  }

  /** Gives the last version of a script without a look at the disk, if it is recent and no other buffer has changed. */
  recentScript(file: string, buffers: Buffers): OpenScript | undefined {
    const known = this.#scripts.get(file)
    if (!known || performance.now() - known.readAt > RECENT_MS || known.buffers.size !== buffers.size) return undefined
    const own = this.pathOf(file)
    return [...buffers].every(([path, bytes]) => path === own || known.buffers.get(path) === bytes)
      ? known.script
      : undefined
  }

  /** The includes that a script could name. The mod's own come first. */
  outsiders(file: string): readonly Outsider[] {
    const scope = this.scopeOf(file)
    if (!scope) return []
    const isFound = ([path, { isInclude }]: [string, FileSymbols]): boolean =>
      isInclude && scope.find(nameOf(path), '') === path
    const list = (): Outsider[] =>
      [...this.symbols]
        .filter(isFound)
        .sort(([a], [b]) => Number(isLibraryFile(a)) - Number(isLibraryFile(b)))
        .map(([path, { symbols }]) => ({ name: stemOf(nameOf(path)), symbols }))
    const found = this.#outsiders.get(scope) ?? list()
    this.#outsiders.set(scope, found)
    return found
  }

  /** The lines of a file that is not open, as an editor would most likely read it. */
  linesOf(bytes: Buffer): Lines {
    const lines = this.#lines.get(bytes) ?? new Lines(bytes, isUtf8(bytes) ? UTF_8 : codePage(this.encoding))
    this.#lines.set(bytes, lines)
    return lines
  }
}

export function nameOf(file: string): string {
  return fileNameOf(file.slice(file.lastIndexOf(':') + 1))
}
