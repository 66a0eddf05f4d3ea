import { InputError, type ResourceLookup, unlessFaulty } from '@modbuild/contract'
import { blame, inFile } from '@modbuild/games'
import { readGff } from '../convert.ts'
import { gffTreesEqual } from '../diff.ts'
import type { SourceOptions } from '../edit/edit-source.ts'
import type { Gff } from '../model.ts'
import { formOf, yamlBlueprintOf } from '../names.ts'
import type { TextOptions } from '../options.ts'
import type { Range, ReadListener } from '../text/value-reader.ts'
import { type BlueprintDocument, type Parent, parentOf, parseBlueprint, parseText } from './document.ts'
import { type Ground, readBlueprint } from './reader.ts'
import { Rows } from './rows.ts'
import { blueprintShape, SKILLS, startOf, tablesOf } from './shapes.ts'
import { updateBlueprint } from './update.ts'
import { printMembers, Statements } from './writer.ts'

/** A blueprint may have this many ancestors. */
const ANCESTOR_LIMIT = 50

/** Reads and writes one blueprint as YAML. It holds what that takes besides the text: a name, a parent and tables. */
export class Blueprint {
  readonly #resource: string
  readonly #rows = new Rows()
  readonly #isPartial: boolean
  #parent: Gff | undefined

  /** A blueprint that `isPartial` reads what a source states without its parent and its tables, to find places. */
  constructor(resource: string, isPartial: boolean = false) {
    this.#resource = resource
    this.#isPartial = isPartial
  }

  /** Fetches the parent that a source names. `heirs` are the blueprints that have led to this one. */
  async fetchParent(
    bytes: Uint8Array,
    options: TextOptions,
    lookup: ResourceLookup,
    heirs: readonly string[] = [],
  ): Promise<void> {
    const parent = this.parentIn(bytes)
    if (!parent) return
    const isBeneath = parent.resource === this.#resource
    const line = [...heirs, this.#resource]
    if (!isBeneath) checkAncestry([...line, parent.resource], parent)
    const atExtends = (error: unknown): never => {
      if (!(error instanceof InputError) || error.code !== 'gff/bad-parent') throw error
      throw new InputError(error.code, error.message, parent.place)
    }
    const file = await lookup.resource(parent.resource, isBeneath).catch(atExtends)
    if (!file) throw noParent(parent)
    const own = formOf(file.path) === 'yaml' ? new Blueprint(parent.resource) : undefined
    await own?.fetchParent(file.bytes, options, lookup, line).catch(blame(file.path))
    await own?.fetchTables(options, lookup, file.bytes).catch(blame(file.path))
    this.#parent = inFile(file.path, (): Gff => readGff(file.bytes, formOf(file.path), { ...options, blueprint: own }))
  }

  /** Fetches the tables whose labels a source uses. Without a source, it fetches all that a writer could use. */
  async fetchTables(options: TextOptions, lookup: ResourceLookup, bytes?: Uint8Array): Promise<void> {
    const rows = this.#rows
    const missing = (): string[] => {
      if (!bytes) return tablesOf(blueprintShape(this.#resource)).filter((table: string): boolean => !rows.has(table))
      unlessFaulty(() => this.read(bytes, options, { resolve: (): number => 0 }))
      return [...rows.unknown]
    }
    // A statement is given up at its first unknown label, so each reading can bring more tables to light.
    for (let tables = missing(); tables.length > 0; tables = missing()) {
      for (const table of tables) rows.add(table, await lookup.rowLabels(table))
    }
  }

  read(bytes: Uint8Array, options: TextOptions, listener: ReadListener): Gff {
    const document = parseBlueprint(bytes)
    return readBlueprint(document, this.#ground(options, document), options, listener)
  }

  parentIn(bytes: Uint8Array): Parent | undefined {
    return parentOf(parseBlueprint(bytes), this.#resource)
  }

  /** Finds the keys of a source that are rows of a table, which are those of its map of skills. */
  rowKeysIn(bytes: Uint8Array): (Required<Range> & { readonly kind: string })[] {
    const skills = parseBlueprint(bytes).members.find(({ key }) => key.value === 'SkillList')?.value
    return (skills?.kind === 'object' ? skills.members : []).map(({ key: { offset, length, value } }) => ({
      kind: SKILLS,
      offset: length > value.length ? offset + 1 : offset,
      length: value.length,
    }))
  }

  /** Writes a blueprint that extends none. */
  write(gff: Gff, options: TextOptions): Buffer {
    const ground = this.#ground(options)
    const text = printMembers(new Statements(gff, { ground, hasParent: false, options }).all())
    if (unlessFaulty(() => gffTreesEqual(readBlueprint(parseText(text), ground, options, {}), gff)))
      return Buffer.from(text)
    throw new InputError('gff/cannot-hold', 'YAML cannot hold all values of this file', { hint: 'Use XML.' })
  }

  /** Makes a source say `wanted`, with as few changes to its text as that takes. */
  update(bytes: Buffer, wanted: Gff, { options, resolve, names }: Omit<SourceOptions, 'form'>): Buffer {
    const document = parseBlueprint(bytes)
    const writing = { ground: this.#ground(options, document), hasParent: !!document.extended, options, resolve }
    return updateBlueprint(bytes, wanted, writing, names)
  }

  #ground({ hasFieldSchemas, version }: TextOptions, document?: BlueprintDocument): Ground {
    if (!hasFieldSchemas) {
      const message = 'A blueprint can be YAML only for Neverwinter Nights, whose fields modbuild knows'
      throw new InputError('gff/cannot-hold', message, { hint: 'Use XML or JSON.' })
    }
    const parent = document && parentOf(document, this.#resource)
    if (parent && !this.#parent && !this.#isPartial) {
      const hint = 'Build it in a project, or use "modbuild convert".'
      throw new InputError('gff/needs-project', `This blueprint needs ${parent.resource}`, { ...parent.place, hint })
    }
    const start = startOf(this.#resource, parent && this.#parent, version)
    return { shape: blueprintShape(this.#resource), start, rows: this.#rows, isPartial: this.#isPartial }
  }
}

export interface BlueprintRequest {
  readonly resource: string
  /** This is the source, if there is one yet. */
  readonly bytes?: Uint8Array
  /** New values are going to be written, which may name any table. */
  readonly willWrite?: boolean
}

/** Gives the options with which the codecs can read and write one blueprint as YAML. */
export async function openBlueprint(
  { resource, bytes, willWrite }: BlueprintRequest,
  options: TextOptions,
  lookup: ResourceLookup | undefined,
): Promise<TextOptions> {
  const blueprint = new Blueprint(resource)
  if (lookup && bytes) await blueprint.fetchParent(bytes, options, lookup)
  if (lookup) await blueprint.fetchTables(options, lookup, willWrite ? undefined : bytes)
  return { ...options, nasherDecimals: undefined, blueprint }
}

/** Gives the options for a file of any form. A blueprint can then have no parent and no labels of rows. */
export function withLoneBlueprint(path: string, options: TextOptions): TextOptions {
  const resource = yamlBlueprintOf(path)
  return resource === undefined ? options : { ...options, blueprint: new Blueprint(resource) }
}

/** `line` leads from a blueprint through its ancestors. The fault is placed at `parent`. */
export function checkAncestry(line: readonly string[], { place }: Parent): void {
  const start = line.indexOf(line.at(-1) as string)
  if (start < line.length - 1) {
    const message = `Blueprints extend each other in a circle: ${line.slice(start).join(' → ')}`
    throw new InputError('gff/extends-cycle', message, { ...place, hint: 'Take "extends" out of one of them.' })
  }
  if (line.length > ANCESTOR_LIMIT + 1) {
    throw new InputError('gff/too-deep', `This blueprint has more than ${ANCESTOR_LIMIT} ancestors`, place)
  }
}

export function noParent({ resource, place }: Parent, advice: { readonly hint?: string } = {}): InputError {
  const message = `There is no ${resource} to extend: not in the mod, a hak or the game's data`
  const hint = 'If it is a blueprint of the game, point --game-data at the game.'
  return new InputError('gff/no-parent', message, { ...place, hint, fromGame: resource, ...advice })
}
