import { setTimeout as sleep } from 'node:timers/promises'
import type { Connection } from 'vscode-languageserver'
import { Findings } from './findings.ts'
import type { Mod } from './mod.ts'
import type { OpenFile } from './open-file.ts'
import type { Home, Session } from './session.ts'
import { refusal, Thread } from './threads/channel.ts'
import type { ModNames } from './threads/mod-names.ts'
import type { OpenFiles } from './threads/open-files.ts'
import type { Checked, News, WholeMod } from './threads/whole-mod.ts'

/** The whole mod is checked once the typing has paused for this long. */
const PAUSE_MS = 200
/** An editor asks for completion right after a key, and that request goes before the check of the file. */
const YIELD_MS = 2

/** How far the checks of one mod have come. */
interface Progress {
  /** Counts the changes to its buffers. */
  edits: number
  buffers: ReadonlyMap<string, Buffer>
  /** The thread of the whole mod has these. */
  sent?: ReadonlyMap<string, Buffer>
  /** The whole mod was last checked after this many edits. */
  checkedEdits: number
  users: Checked['users']
  timer?: NodeJS.Timeout
  /** Ends the editor's sign of work. */
  onFirstCheck?(): void
}

/** Decides when files and mods are checked, on two threads: an edited file at once, and its whole mod after a pause. */
export class Checks {
  readonly findings: Findings
  readonly #session: Session
  readonly #connection: Connection
  readonly #openFiles: Thread<OpenFiles>
  readonly #wholeMod: Thread<WholeMod, News>
  readonly #progress = new Map<Mod, Progress>()
  /** These files were opened, edited or closed since they were last checked. */
  readonly #due = new Set<string>()
  /** The projects of the editor's own folders are checked even while none of their files is open. */
  readonly #pinned = new Set<Mod>()
  /** Is called when a whole mod has been checked. */
  onChecked?: () => void
  #running: Promise<void> | undefined
  #hasStopped = false

  constructor(session: Session, connection: Connection) {
    this.#session = session
    this.#connection = connection
    this.findings = new Findings(session, connection)
    const common = { host: session.host, scratch: session.scratch, log: this.#log }
    this.#openFiles = new Thread({ ...common, job: { kind: 'open-files' } })
    this.#wholeMod = new Thread({ ...common, job: { kind: 'whole-mod' }, onNews: this.#onNews })
  }

  /** The mods that are being checked. */
  get mods(): Mod[] {
    return [...this.#progress.keys()]
  }

  /** Starts to check the project of a folder, if it has one. */
  follow(folder: string): void {
    const mod = this.#session.projectAt(folder)
    if (!mod) return
    this.#pinned.add(mod)
    this.#progressOf(mod)
  }

  /** Call it when a file has been opened, edited, saved or closed. */
  noteEdit({ path }: Pick<OpenFile, 'path'>): void {
    this.#due.add(path)
    this.#running ??= this.#checkDueFiles().finally((): void => {
      this.#running = undefined
    })
  }

  /** Ends when each edited file has been checked by itself. */
  async filesChecked(): Promise<void> {
    while (this.#running) await this.#running
  }

  /** Ends when all findings are those of the buffers and the disk as they are now. */
  async settle(): Promise<void> {
    await this.filesChecked()
    for (const mod of this.#progress.keys()) await this.askWholeMod(mod, 'settle')
    await this.filesChecked()
  }

  readonly askWholeMod = ((mod: Mod, method: 'settle', ...args: []) => {
    this.#sendToWholeMod(mod)
    return this.#wholeMod.call(mod.key, method, ...args)
  }) as Asker<WholeMod>

  readonly askOpenFiles = ((mod: Mod, method: 'check', ...args: [string]) => {
    const { buffers, edits } = this.#progressOf(mod)
    this.#openFiles.update(mod.key, buffers, edits)
    return this.#openFiles.call(mod.key, method, ...args)
  }) as Asker<OpenFiles>

  /** Asks about a name in a file. The answer does not wait for the check of that file's own edits, unless `isExact`. */
  readonly askNames = (async (about: Asking, method: keyof ModNames, ...args: unknown[]) => {
    const { mod, file, path, isExact } = about
    const { buffers, sent } = this.#progressOf(mod)
    const isSent = (each: string): boolean => each === path || buffers.get(each) === sent?.get(each)
    if (isExact || !sent || ![...buffers.keys(), ...sent.keys()].every(isSent)) this.#sendToWholeMod(mod)
    return this.#wholeMod.call(mod.key, 'names', isExact ? undefined : path, method, [file, ...args])
  }) as NameAsker

  /** Starts the check of a whole mod without waiting for a pause. */
  hurry(mod: Mod): void {
    this.#sendToWholeMod(mod)
  }

  async stop(): Promise<void> {
    this.#hasStopped = true
    for (const { timer } of this.#progress.values()) clearTimeout(timer)
    await Promise.all([this.#openFiles.stop(), this.#wholeMod.stop()])
  }

  /** Edits that come while a file is being checked are all answered by one more check. */
  async #checkDueFiles(): Promise<void> {
    await sleep(YIELD_MS)
    for (const path of this.#due) {
      this.#due.delete(path)
      try {
        if (!this.#hasStopped) await this.#checkFile(path)
      } catch (error) {
        this.#log(refusal(error).message)
      }
    }
  }

  async #checkFile(path: string): Promise<void> {
    const session = this.#session
    const open = session.files.get(path)
    const home = open && (await session.homeOf(path))
    for (const mod of session.mods.values()) {
      if (mod !== home?.mod) await mod.refresh(session.buffers())
      // A project whose config is broken has no files, and is checked to say what is wrong with it.
      if (this.#progress.has(mod) || mod === home?.mod || !mod.view) this.#progressOf(mod)
    }
    if (!open) return this.#afterClose(path)
    if (!home?.mod.has(path)) return
    const { mod, file } = home
    const [{ lines }, progress] = [open, this.#progressOf(mod)]
    const result = await this.askOpenFiles(mod, 'check', file, progress.users.get(file))
    if (result) mod.takeGenerated(result.generated)
    await mod.refresh(session.buffers())
    if (session.files.get(path)?.lines !== lines) return
    const isCovered = mod.key.folder === undefined && progress.checkedEdits === this.#progressOf(mod).edits
    this.findings.showOpen(open, home, isCovered ? undefined : (result?.findings ?? []))
  }

  #afterClose(path: string): void {
    this.findings.noteClose(path)
    for (const [name, mod] of this.#session.mods) {
      const progress = this.#progress.get(mod)
      if (!progress || !mod.view || progress.buffers.size > 0 || this.#pinned.has(mod)) continue
      clearTimeout(progress.timer)
      progress.onFirstCheck?.()
      this.#progress.delete(mod)
      this.#session.mods.delete(name)
      this.#session.forgetHomes()
      this.findings.drop(mod)
      for (const thread of [this.#openFiles, this.#wholeMod]) thread.drop(mod.key)
    }
  }

  /** Takes note of any change to the mod's buffers. */
  #progressOf(mod: Mod): Progress {
    const buffers = this.#session.buffers(mod)
    let progress = this.#progress.get(mod)
    const earlier = progress?.buffers
    if (
      progress &&
      earlier?.size === buffers.size &&
      [...buffers].every(([path, bytes]) => earlier.get(path) === bytes)
    )
      return progress
    progress ??= { edits: 0, buffers, checkedEdits: -1, users: new Map(), onFirstCheck: this.#showWork(mod) }
    this.#progress.set(mod, progress)
    progress.edits++
    progress.buffers = buffers
    clearTimeout(progress.timer)
    if (!this.#hasStopped) progress.timer = setTimeout((): void => this.#sendToWholeMod(mod), PAUSE_MS)
    return progress
  }

  #sendToWholeMod(mod: Mod): void {
    const progress = this.#progressOf(mod)
    clearTimeout(progress.timer)
    progress.sent = progress.buffers
    this.#wholeMod.update(mod.key, progress.buffers, progress.edits)
  }

  #showWork(mod: Mod): (() => void) | undefined {
    if (mod.key.folder !== undefined) return undefined
    const sign = this.#connection.window.createWorkDoneProgress().catch((): undefined => undefined)
    void sign.then((begun) => begun?.begin('modbuild', undefined, 'Checking the mod'))
    return (): void => void sign.then((begun) => begun?.done())
  }

  readonly #onNews = (id: number, news: News): void => {
    const mod = [...this.#progress.keys()].find(({ key }) => key.id === id)
    if (!mod) return
    if ('symbols' in news) mod.takeSymbols(news.symbols, news.lacksLibraries)
    else if ('fault' in news) this.#log(news.fault)
    else this.#take(mod, news.checked)
  }

  #take(mod: Mod, { edits, findings, users, generated }: Checked): void {
    const progress = this.#progressOf(mod)
    progress.onFirstCheck?.()
    Object.assign(progress, { checkedEdits: edits, users, onFirstCheck: undefined })
    mod.takeGenerated(generated)
    mod.noteChange()
    this.#session.forgetHomes()
    if (mod.key.folder === undefined) this.findings.take(mod, findings)
    if (edits !== progress.edits) return
    this.findings.showWholeMod(mod)
    this.onChecked?.()
    // A change on the disk may have moved open files to another mod. Loose scripts have only their own findings.
    for (const path of this.#session.files.keys()) {
      if (mod.key.folder === undefined ? !mod.has(path) : mod.has(path)) this.noteEdit({ path })
    }
  }

  readonly #log = (text: string): void => {
    if (!this.#hasStopped) this.#connection.console.error(text)
  }
}

type Asking = Home & { readonly path: string; readonly isExact?: boolean }

/** There is no answer while the mod's config cannot be used. */
type NameAsker = <Name extends keyof ModNames>(
  about: Asking,
  method: Name,
  ...args: ModNames[Name] extends (file: string, ...args: infer Args) => unknown ? Args : never
) => Promise<Awaited<ReturnType<ModNames[Name]>> | undefined>

/** Calls a method of the service that a thread has for a mod, once that has the buffers. */
type Asker<Service> = <Name extends keyof Service>(
  mod: Mod,
  method: Name,
  ...args: Service[Name] extends (...args: infer Args) => unknown ? Args : never
) => Promise<Service[Name] extends (...args: never[]) => infer Result ? Awaited<Result> : never>
