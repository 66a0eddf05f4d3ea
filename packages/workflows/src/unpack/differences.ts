// A Saints Row mod is a set of whole files, most of which are the game's with a few edits.
import { posix } from 'node:path'
import { apply, compareFiles, type Difference } from '@modbuild/changes'
import {
  type ComparedFile,
  type Comparer,
  type Diagnostic,
  type Format,
  type FormatContext,
  fileNameOf,
  InputError,
  isInputError,
  type Location,
  type NearbyFiles,
  portableName,
  stemOf,
  type TaskContext,
  throwIfError,
} from '@modbuild/contract'
import { readLocation } from '@modbuild/files'
import type { TargetView } from '@modbuild/workspace'
import { unlessRefused } from './built-sources.ts'
import type { Item, Outcome } from './job.ts'
import { sameText, withLineEndsOf } from './line-ends.ts'
import { itemOf, type PlanParts } from './plan.ts'
import { failure, type Reconciler, type Revision } from './reconcile.ts'

export interface DifferenceParts extends PlanParts {
  readonly reconciler: Reconciler
  readonly formats: readonly Format[]
  readonly context: FormatContext
  /** All new files go into this folder, if the archive is another mod than the one that the target builds. */
  readonly folder?: string
  /** Says whether to compare with the game's files at all. */
  readonly usesBase: boolean
}

export interface Differences {
  readonly outcomes: Outcome[]
  /** Names the resources that need no source, because the game has the same. */
  readonly sameAsGame: string[]
  /** Holds the resources that are left to be unpacked as any others are. */
  readonly rest: Map<string, Location>
}

/** One resource of the archive, with what the target has beneath its own sources. */
interface Member {
  readonly name: string
  readonly from: Location
  readonly comparer?: Comparer
  readonly base?: ComparedFile
  readonly equalsBase: boolean
}

/** Unpacks tables as patches to the game's, and passes over all that the game has already. */
export async function unpackDifferences(parts: DifferenceParts): Promise<Differences> {
  const result: Differences = { outcomes: [], sameAsGame: [], rest: new Map() }
  const unpacker = new DifferenceUnpacker(parts)
  for (const member of await membersOf(parts)) {
    const { name, from, comparer, equalsBase } = member
    const hasSource = parts.view.scope.sources.has(name)
    if (!comparer && equalsBase && !hasSource) result.sameAsGame.push(name)
    else if (!comparer && parts.folder === undefined) result.rest.set(name, from)
    else {
      const outcome = await unpacker.unpack(member)
      if (outcome) result.outcomes.push(outcome)
      else result.sameAsGame.push(name)
    }
  }
  return result
}

/** String tables take their charlists and the names of their keys from the archive, and then from the game. */
export function nearbyFiles(locations: ReadonlyMap<string, Location>, { scope }: TargetView): NearbyFiles {
  const { libraries } = scope
  return {
    names: (): Iterable<string> => new Set([...locations.keys(), ...libraries.flatMap((each) => [...each.names()])]),
    read(name: string): ReturnType<NearbyFiles['read']> {
      const location = locations.get(name) ?? libraries.find((each) => each.locate(name))?.locate(name)
      return location && { path: name, bytes: readLocation(location, name) }
    },
  }
}

async function membersOf({ locations, view, formats, usesBase }: DifferenceParts): Promise<Member[]> {
  const members: Member[] = []
  const diagnostics = await view.runAsTask(async (context: TaskContext): Promise<void> => {
    for (const [name, from] of locations) {
      const comparer = await formats.find((format) => format.hasName(name))?.comparer?.(name, name)
      const beneath = (via?: string): Promise<ComparedFile | undefined> =>
        context.resource(name, { beneath: true, via })
      const base = usesBase ? ((await beneath(view.claim(name).name)) ?? (await beneath())) : undefined
      const equalsBase = base?.bytes.equals(readLocation(from, name)) ?? false
      members.push({ name, from, comparer, equalsBase, base: comparer && base && { path: name, bytes: base.bytes } })
    }
  })
  const fault = diagnostics.find(({ severity }) => severity === 'error')
  if (fault) throw new InputError(fault.code, fault.message, fault)
  return members
}

class DifferenceUnpacker {
  readonly #parts: DifferenceParts

  constructor(parts: DifferenceParts) {
    this.#parts = parts
  }

  /** Gives nothing if the resource needs no source. */
  async unpack(member: Member): Promise<Outcome | undefined> {
    const { view, placement, folder, reconciler, files } = this.#parts
    const { name, from } = member
    const source = view.scope.sources.get(view.claim(name).name)
    const all = source ? view.scope.sourcesOf(source.name) : []
    // One source may stand for a group of resources, such as all the languages of a string table.
    const related = source?.name === name ? all : all.filter((path) => fileNameOf(path).startsWith(stemOf(name)))
    const own = related.filter((path) => folder === undefined || path.startsWith(`${folder}/`))
    const path = folder === undefined ? placement.pathOf(name) : posix.join(folder, portableName(name))
    if (path === undefined) return undefined
    const item = itemOf(this.#parts, name, from, own[0] ?? path, related.length > 0)
    try {
      const resource = readLocation(from, name)
      const built = source && (await view.build({ ...source, name })).bytes
      if (built && (await this.#areSame(member, { path: name, bytes: built }, resource))) {
        const [same] = [...own, ...related, source.path]
        return reconciler.settle({ ...item, path: same }, resource, files.read(same), 'unchanged')
      }
      if (own.length > 0) return await this.#revise(member, item, resource, own.length === 1, built)
      // A sheet holds several languages, and a second source beside it would repeat its keys.
      if (built && folder === undefined) return { name, path: source.path, status: 'derived' }
      return await this.#create(member, item, resource, related)
    } catch (error) {
      return failure(item, error)
    }
  }

  async #create(member: Member, item: Item, resource: Buffer, others: readonly string[]): Promise<Outcome | undefined> {
    const { reconciler, files } = this.#parts
    const { name, comparer, base, equalsBase } = member
    if (equalsBase) return undefined
    let diagnostic: Diagnostic | undefined
    try {
      const difference = await this.#compare(member, base, { path: name, bytes: resource })
      if (difference?.changes.length === 0) return undefined
      // A patch would go on top of another mod's whole table, and not on the game's. Two whole tables are combined.
      if (difference && comparer?.patches && !others.some((path) => fileNameOf(path) === name)) {
        const path = posix.join(posix.dirname(item.path), portableName(comparer.patches.example))
        const patch = await difference.patch(path)
        const text = files.read(path)
        const revision = text && sameText(text, patch) ? 'unchanged' : patch
        return reconciler.settle(
          itemOf(this.#parts, name, item.from, path, others.length > 0),
          resource,
          text,
          revision,
        )
      }
    } catch (error) {
      if (!isInputError(error)) throw error
      const message = `${name} is unpacked whole, and not as a patch. ${error.message.replace(/\.?$/, '.')}`
      diagnostic = { severity: 'warning', code: 'unpack/kept-whole', message, file: item.path }
    }
    const outcome = reconciler.reconcile(item)
    return { diagnostic, ...outcome }
  }

  /** A patch is written anew only if it has nothing that an unpack would not write, such as a comment. */
  async #revise(member: Member, item: Item, resource: Buffer, isOnly: boolean, built?: Buffer): Promise<Outcome> {
    const { reconciler, files, folder } = this.#parts
    const { name, base } = member
    const text = files.read(item.path) as Buffer
    const patchFor = (edited: ComparedFile): Promise<Buffer | undefined> =>
      unlessRefused(async () => (await this.#compare(member, base, edited))?.patch(item.path))
    let revision: Revision = 'derived'
    if (isOnly && fileNameOf(item.path) === portableName(name)) {
      const isAsBuilt = !built || folder !== undefined || built.equals(text)
      if (await this.#areSame(member, { path: name, bytes: text }, resource)) revision = 'unchanged'
      else if (isAsBuilt) revision = resource
    } else if (isOnly) {
      const old = await this.#patched(member, item.path, text)
      if (old && (await this.#areSame(member, old, resource))) revision = 'unchanged'
      else if (old && sameText(text, (await patchFor(old)) ?? Buffer.alloc(0))) {
        const patch = await patchFor({ path: name, bytes: resource })
        if (patch) revision = withLineEndsOf(text, patch)
      }
    }
    return reconciler.settle(item, resource, text, revision)
  }

  /** Gives what one patch alone makes of the base, unless it is at fault. */
  async #patched({ comparer, base }: Member, path: string, bytes: Buffer): Promise<ComparedFile | undefined> {
    const patches = comparer?.patches
    if (!patches || !base) return undefined
    const context = { ...this.#parts.context, warn: throwIfError }
    return unlessRefused(async (): Promise<ComparedFile> => {
      const [tree] = await comparer.read([base], context)
      const changes = await patches.read({ path, bytes }, tree, context)
      return patches.build(apply(tree, changes).tree, context)
    })
  }

  async #compare(
    { comparer }: Member,
    base: ComparedFile | undefined,
    edited: ComparedFile,
  ): Promise<Difference | undefined> {
    return comparer && base && compareFiles(comparer, [base, edited], this.#parts.context)
  }

  async #areSame(member: Member, file: ComparedFile, resource: Buffer): Promise<boolean> {
    if (file.bytes.equals(resource)) return true
    const difference = await unlessRefused(() => this.#compare(member, file, { path: member.name, bytes: resource }))
    return difference?.changes.length === 0
  }
}
