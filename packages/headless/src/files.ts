import { readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import {
  extensionOf,
  fileNameOf,
  hashOf,
  type InputError,
  isLibraryFile,
  type SourceFile,
  type TaskContext,
} from '@modbuild/contract'
import { type GameId, gameProfile } from '@modbuild/games'
import { yamlBlueprintOf } from '@modbuild/gff'
import { getEncoding, loadSqlite } from '@modbuild/io'
import type { CreateWorldOptions } from './create-world.ts'
import { isBinaryGff } from './mod-data.ts'
import { TALK_TABLE, talkTableOf } from './plugin.ts'

/** A world finds the mod and the game here. Names are in lower case, with their extensions. */
export interface Files {
  source(name: string): SourceFile | undefined
  /** Gives what the game would load for each name. A GFF file may still be in a text form, which its path shows. */
  resources(names: readonly string[]): (SourceFile | undefined)[]
  ownTalkTable?(): string | undefined
  /** Throws if SQLite is not loaded yet and can be. Files without this have loaded it already. */
  needSqlite?(): void
}

/** After this many restarts, a test gets all resources of the type that it asks for, and of those that are often read. */
const MAX_RESTARTS = 6
const OFTEN_READ = ['utc', 'utd', 'ute', 'uti', 'utm', 'utp', 'utt', 'utw', '2da', 'fac', 'jrl']
const SQLITE = 'SQLite'

class Pending extends Error {
  readonly names: readonly string[]

  constructor(names: readonly string[]) {
    super(`${names[0]} is not built yet.`)
    this.names = names
  }
}

/** Says whether an error only means that the work must start again once a resource has been built. */
export function isPending(error: unknown): boolean {
  return pendingOf(error) !== undefined
}

function pendingOf(error: unknown): Pending | undefined {
  return error instanceof Pending ? error : error instanceof Error ? pendingOf(error.cause) : undefined
}

function unlessFault(file: SourceFile | InputError | undefined): SourceFile | undefined {
  if (file instanceof Error) throw file
  return file
}

/** Gives scripts a task's view of its target. The task depends on just the files that they turn out to ask for. */
export class TaskFiles implements Files {
  readonly #context: TaskContext
  readonly #built = new Map<string, SourceFile | InputError | undefined>()
  #restarts = 0
  #ownTalkTables: readonly [string | undefined] | undefined
  #usedTalkTable: string | undefined
  #askedForSqlite = false

  constructor(context: TaskContext) {
    this.#context = context
  }

  source(name: string): SourceFile | undefined {
    const path = this.#context.find(name)
    return path === undefined ? undefined : this.#context.read(path)
  }

  resources(names: readonly string[]): (SourceFile | undefined)[] {
    const missing = names.filter((name) => this.#mustBeBuilt(name))
    if (missing.length > 0) throw new Pending(missing)
    return names.map((name) => unlessFault(this.#built.get(name)))
  }

  #mustBeBuilt(name: string): boolean {
    if (this.#built.has(name)) return false
    const path = this.#context.find(name)
    if (path !== undefined && !(isLibraryFile(path) && fileNameOf(path) === name)) return true
    this.#built.set(name, path === undefined ? undefined : this.#context.read(path))
    return false
  }

  needSqlite(): void {
    if (!this.#askedForSqlite) throw new Pending([SQLITE])
  }

  ownTalkTable(): string | undefined {
    // Each name in each area can ask, and listing a target's resources is slow.
    this.#ownTalkTables ??= [talkTableOf(this.#context)]
    return this.#ownTalkTables[0] ?? this.#usedTalkTable
  }

  /** A hak has no `module.ifo` to name its talk table, which is built by a target that it uses. */
  async findUsedTalkTable(): Promise<void> {
    for (const target of this.#context.setting<string[]>('uses') ?? []) {
      this.#usedTalkTable ??= (await this.#context.get(TALK_TABLE, '', target)) ?? undefined
    }
  }

  /** A script cannot wait for a resource to be built, so `work` is started again after each one that it asks for. */
  async attempt<Result>(work: () => Result): Promise<Result> {
    for (;;) {
      try {
        return work()
      } catch (error) {
        const pending = pendingOf(error)
        if (!pending) throw error
        await this.#fetch(pending.names)
      }
    }
  }

  async #fetch(names: readonly string[]): Promise<void> {
    if (names[0] === SQLITE) {
      this.#askedForSqlite = true
      return loadSqlite()
    }
    const types = ++this.#restarts > MAX_RESTARTS ? [extensionOf(names[0]), ...OFTEN_READ] : []
    for (const name of [...names, ...types.flatMap((type) => this.#context.list(type))]) {
      if (!this.#built.has(name)) this.#built.set(name, await this.#resource(name))
    }
  }

  /** `modbuild run` builds nothing, so there a resource can still be its source. */
  async #resource(name: string): Promise<SourceFile | InputError | undefined> {
    const context = this.#context
    const file = await context.resource(name)
    if (!file || !yamlBlueprintOf(file.path) || isBinaryGff(file.bytes)) return file
    const { binaryBlueprint } = await import('./yaml-blueprints.ts')
    const read = (other: string, beneath: boolean): Promise<SourceFile | undefined> =>
      context.resource(other, { beneath })
    return binaryBlueprint(name, file, read, context.setting<GameId>('game'))
  }
}

export interface FolderFiles extends Files {
  /** This must have ended before a script asks for a blueprint in YAML. */
  openBlueprints(): Promise<void>
}

/** Reads plain files from some folders, for a world that runs outside a build. */
export function folderFiles({ folders = [], sources = {}, game }: CreateWorldOptions): FolderFiles {
  const { gffExtensions, defaultEncoding } = gameProfile(game)
  const fileOf = (path: string, bytes: Buffer): SourceFile => ({ path, bytes, hash: hashOf(bytes) })
  const read = new Map<string, SourceFile>()
  for (const [name, text] of Object.entries(sources)) {
    read.set(`${name.toLowerCase()}.nss`, fileOf(`${name}.nss`, getEncoding(defaultEncoding).encode(text)))
  }
  const paths = new Map<string, string>()
  // A blueprint can extend the one of its own name that it hides.
  const hidden = new Map<string, string>()
  for (const folder of folders) {
    for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()) {
      const fileName = basename(path).toLowerCase()
      const [, resource, extension] = /^(.*\.(\w+))\.(?:json|xml|nwnt|talk|ya?ml)$/.exec(fileName) ?? []
      const name = gffExtensions.has(extension) ? resource : fileName
      if (!paths.has(name)) paths.set(name, join(folder, path))
      else if (!hidden.has(name)) hidden.set(name, join(folder, path))
    }
  }
  const source = (name: string): SourceFile | undefined => {
    const path = paths.get(name)
    if (path !== undefined && !read.has(name)) read.set(name, fileOf(path, readFileSync(path)))
    return read.get(name)
  }
  const opened = new Map<string, SourceFile | InputError>()
  const openBlueprints = async (): Promise<void> => {
    const lookUp = (name: string, isBeneath: boolean): SourceFile | undefined => {
      const path = isBeneath && hidden.get(name)
      return isBeneath ? (path ? fileOf(path, readFileSync(path)) : undefined) : source(name)
    }
    for (const [name, path] of paths) {
      if (!yamlBlueprintOf(path)) continue
      const { binaryBlueprint } = await import('./yaml-blueprints.ts')
      opened.set(name, await binaryBlueprint(name, source(name) as SourceFile, lookUp, game))
    }
  }
  const resources = (names: readonly string[]): (SourceFile | undefined)[] =>
    names.map((name) => unlessFault(opened.get(name) ?? source(name)))
  return { source, resources, openBlueprints }
}
