import { availableParallelism } from 'node:os'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { type Diagnostic, groupBy, isStale } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import type { RenamedFile, RenamePlan, RenameRequest } from '@modbuild/workflows/rename'
import type { BuiltProject, Host, ProjectView, Report, Watcher, Workspace } from '@modbuild/workspace'
import { type ModKey, unlessBroken, viewOf, workspaceOf } from '../mod-key.ts'
import { within } from '../patience.ts'
import { type BufferChanges, type ModService, serveMods } from './channel.ts'
import { ModNames } from './mod-names.ts'
import type { Generated } from './open-files.ts'
import { type SymbolChanges, SymbolIndex } from './symbol-index.ts'
import { type SymbolKey, type SymbolSearch, searchSymbol } from './symbol-search.ts'

export interface Finding extends Diagnostic {
  /** It takes more than the building of one file to find it. */
  readonly isLinked?: boolean
}

/** What a check of the whole mod has changed. */
export interface Checked {
  /** The check saw the buffers as they were after this many edits. */
  readonly edits: number
  /** All findings of each file for which they have changed. Those of no file have an empty path. */
  readonly findings: readonly (readonly [file: string, findings: readonly Finding[]])[]
  /** For each open file that others are built with, this names one of those. */
  readonly users: ReadonlyMap<string, string | undefined>
  readonly generated: Generated
}

type PlannedRename = Omit<RenamePlan, 'files'> & { readonly files: Pick<RenamedFile, 'file' | 'movedTo' | 'edits'>[] }

export type News =
  | { readonly checked: Checked }
  | { readonly symbols: SymbolChanges; readonly lacksLibraries: boolean }
  | { readonly fault: string }

/** A question about a name waits this long for the check of other files' edits, and then takes the check before. */
const PATIENCE_MS = 1500
const MAX_TRIES = 3

/** Checks a whole mod after each change to a buffer or to the disk, and answers the questions that need all of it. */
export class WholeMod implements ModService {
  readonly #workspace: Workspace
  readonly #tell: (news: News) => void
  readonly #index = new SymbolIndex()
  #watcher: Watcher | undefined
  /** Says after how many edits each buffer last changed. */
  readonly #changedAt = new Map<string, number>()
  #names: { readonly edits: number; readonly answers?: ModNames } | undefined
  #edits = 0
  #editsAtStart = 0
  #built: BuiltProject | undefined
  #generated: Generated = new Map()
  #told = new Map<string, string>()
  #view: ProjectView | undefined
  #indexing: Promise<void> = Promise.resolve()
  #onOwnSymbols = (): void => {}
  readonly #ownSymbols = new Promise<void>((resolve) => {
    this.#onOwnSymbols = resolve
  })
  #hasLibraries = false
  #isIndexDue = false
  #waiting: (() => void)[] = []
  #checkedEdits = -1

  constructor(key: ModKey, host: Host, tell: (news: News) => void) {
    // The editor, and the threads that answer it, need a core too.
    const jobs = key.flags.jobs ?? Math.max(1, Math.min(availableParallelism() - 2, 4))
    this.#workspace = workspaceOf({ ...key, flags: { ...key.flags, jobs } }, host)
    this.#tell = tell
  }

  update(changes: BufferChanges, edits: number): void {
    this.#edits = edits
    for (const [path, bytes] of changes) {
      this.#workspace.setBuffer(path, bytes)
      this.#changedAt.set(path, edits)
    }
    if (!this.#watcher) this.#start()
    else if (changes.length === 0) this.#workspace.checkAgain()
  }

  /** Ends when the findings of a check that began after this call have been told. */
  async settle(): Promise<void> {
    const edits = this.#edits
    this.#checkedEdits = -1
    this.#workspace.checkAgain()
    this.#editsAtStart = -1
    while (this.#checkedEdits < edits) await this.#nextCheck()
    await this.#indexing
  }

  /** Ends when the symbols of the scripts, as they are now, have been told. At the start, those of the mod's own may be enough. */
  indexed(isOwnEnough = false): Promise<void> {
    if (isOwnEnough && !this.#hasLibraries) return Promise.race([this.#ownSymbols, this.#indexing])
    this.#updateIndex()
    return this.#indexing
  }

  /** Asks {@link ModNames}. The edits of the file at `typedIn` need not have been checked, so typing there is not held up. */
  async names(typedIn: string | undefined, method: keyof ModNames, args: readonly unknown[]): Promise<unknown> {
    const edits = Math.max(0, ...Array.from(this.#changedAt, ([path, at]) => (path === typedIn ? 0 : at)))
    const checked = async (least: number): Promise<void> => {
      while (this.#watcher && (this.#names?.edits ?? -1) < least) await this.#nextCheck()
    }
    await checked(0)
    await (typedIn === undefined ? checked(edits) : within(PATIENCE_MS, checked(edits)))
    for (let tries = 1; ; tries++) {
      const names = this.#names
      try {
        return names?.answers && (await Reflect.apply(names.answers[method], names.answers, args))
      } catch (error) {
        if (!isStale(error) || tries === MAX_TRIES || !this.#watcher) throw error
        if (names === this.#names) this.#workspace.checkAgain()
        if (names === this.#names) await this.#nextCheck()
      }
    }
  }

  /** Finds a symbol in the scripts as they are now. It needs no check. */
  async search(key: SymbolKey, newName?: string): Promise<SymbolSearch | undefined> {
    for (let tries = 1; ; tries++) {
      await this.indexed()
      try {
        return this.#view && searchSymbol(this.#view, key, newName)
      } catch (error) {
        if (!isStale(error) || tries === MAX_TRIES) throw error
      }
    }
  }

  async planRename(request: RenameRequest): Promise<PlannedRename> {
    const plan = await (await import('@modbuild/workflows/rename')).planRename(this.#workspace, request)
    return { ...plan, files: plan.files.map(({ file, movedTo, edits }) => ({ file, movedTo, edits })) }
  }

  async close(): Promise<void> {
    await this.#workspace.close()
    this.#watcher = undefined
    this.#checkedEdits = this.#edits
    for (const resolve of this.#waiting.splice(0)) resolve()
    this.#built?.close()
  }

  #start(): void {
    const onStart = (): void => {
      this.#editsAtStart = this.#edits
    }
    // The symbols take a fraction of the time of a first check, which would hold them up until its end.
    this.#updateIndex()
    const indexed = this.#indexing
    void this.#workspace.inTurn((): Promise<void> => indexed)
    const options = { checkOnly: true, targets: ['all'], onStart }
    this.#watcher = this.#workspace.watch((report: Report) => this.#take(report), options)
    this.#watcher.done.catch((error: unknown): Promise<void> => this.#take(this.#workspace.failure(error), true))
  }

  #nextCheck(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve))
  }

  async #take({ diagnostics, root }: Report, hasEnded = false): Promise<void> {
    const edits = hasEnded ? this.#edits : this.#editsAtStart
    if (hasEnded) this.#watcher = undefined
    const built = await unlessBroken(() => this.#workspace.lastBuilt())
    this.#built?.close()
    this.#built = built
    this.#names = { edits: Math.max(0, edits), answers: built && new ModNames(built) }
    for (const [path, at] of this.#changedAt) if (at <= edits) this.#changedAt.delete(path)
    const isFromTask = built?.isFromTask()
    const marked = diagnostics.map((one): Finding => ({ ...one, frame: undefined, isLinked: !isFromTask?.(one) }))
    const byFile = groupBy(marked, ({ file = '' }) => file)
    const told = new Map(Array.from(byFile, ([file, findings]) => [file, JSON.stringify(findings)]))
    const changed = [...new Set([...told.keys(), ...this.#told.keys()])].filter(
      (file) => told.get(file) !== this.#told.get(file),
    )
    this.#told = told
    const open = Array.from(this.#workspace.buffers.keys(), (path) => projectPath(root, path))
    this.#generated = new Map(built?.sources.map(({ target, generated }) => [target, new Map(generated)]))
    const findings = changed.map((file) => [file, byFile.get(file) ?? []] as const)
    const users = new Map(open.map((file) => [file, built?.userOf(file)]))
    this.#tell({ checked: { edits, findings, users, generated: this.#generated } })
    this.#checkedEdits = edits
    this.#updateIndex()
    for (const resolve of this.#waiting.splice(0)) resolve()
  }

  #updateIndex(): void {
    if (this.#isIndexDue) return
    this.#isIndexDue = true
    const update = async (): Promise<void> => {
      this.#isIndexDue = false
      const view = await viewOf(this.#workspace, this.#view)
      this.#view = view
      for (const [name, scope] of view?.scopes ?? []) scope.generated = this.#generated.get(name) ?? new Map()
      for (const withLibraries of this.#hasLibraries ? [true] : [false, true]) {
        const symbols = (view && (await unlessBroken(() => this.#index.changes(view, withLibraries)))) ?? []
        this.#tell({ symbols, lacksLibraries: !withLibraries })
        this.#onOwnSymbols()
        await nextTurn()
      }
      this.#hasLibraries = true
    }
    this.#indexing = this.#indexing.then(update).catch((error: Error): void => this.#tell({ fault: error.message }))
  }
}

export function serveWholeMod(host: Host): void {
  serveMods((key: ModKey, tell: (news: News) => void): ModService => new WholeMod(key, host, tell))
}
